"""Confidence intervals, behind one table of methods."""
