"""Drawing, from plain fits and tables."""
