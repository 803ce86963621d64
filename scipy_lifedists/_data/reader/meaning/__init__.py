"""Decide which column plays which role, or say which option decides it."""
