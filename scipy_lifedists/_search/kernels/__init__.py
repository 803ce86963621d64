"""Hand-summed likelihoods: what the general route gives, several times faster.

For the one- and two-parameter laws on complete samples they also have coordinates that put each
limit at a finite bound, and starts from the sample's moments.
"""
