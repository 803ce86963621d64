"""Plots and the command line."""
