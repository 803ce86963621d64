"""Exact formulas behind the most used of scipy's laws, one a file."""
