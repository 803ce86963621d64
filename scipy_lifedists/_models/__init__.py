"""The mathematics of each law in standard form, and the generators that wrap a baseline."""
