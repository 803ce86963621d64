"""From columns to lifetimes: which column says what, and what its cells mean."""
