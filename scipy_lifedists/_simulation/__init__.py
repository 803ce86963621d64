"""Batches of fits, and Monte Carlo studies."""
