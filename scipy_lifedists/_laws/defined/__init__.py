"""A law from a user's formula.

The formula is a tail (`traced_law`, or `called_law` if it cannot be traced), or else a density or a
hazard (`integrated_law`). What they share is in `defined_law`.
"""
