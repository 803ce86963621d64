"""Intervals, resampling and goodness of fit, for plain batches of fits."""
