"""Each law's mathematics in standard form, and the registry that finds it."""
