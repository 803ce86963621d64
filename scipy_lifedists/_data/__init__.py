"""Lifetime data: validation, the bundled data sets and the file reader."""
