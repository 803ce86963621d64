"""Estimands, tests, residuals and resamples of a model with covariates."""
