"""Maps that make a new law from any baseline."""
