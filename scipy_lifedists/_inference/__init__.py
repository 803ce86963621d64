"""Fit results, intervals, goodness of fit, comparison and simulation."""
