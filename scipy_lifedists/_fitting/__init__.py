"""Objectives, information, and the search over starts and limits."""
