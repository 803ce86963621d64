"""What `ScipyLaw` needs to get right answers from hooks that are missing, or wrong far out."""
