"""Hand-summed likelihoods of the one- and two-parameter laws, for complete samples.

They give what the general search gives, many times faster: their coordinates put each limit at a
finite bound, and their starts come from the sample's moments.
"""
