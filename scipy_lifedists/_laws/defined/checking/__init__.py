"""The search for misprints, on a `trial` of ages and shapes."""
