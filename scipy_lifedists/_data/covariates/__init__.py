"""Covariates: the user's table, and the columns that formulas make of it."""
