"""When one value of an objective is higher than another."""

# A gain below this is rounding, and no reason to prefer one point to another.
ROUNDING = 1e-9
# Values closer than this are equal. It is the precision promised for a limit.
EQUAL = 1e-6
# Two searches that end further apart than this have found different maxima.
DISTINCT = 1e-4
