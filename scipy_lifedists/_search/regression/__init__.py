"""From the user's design matrices to an optimum, through the one engine."""
