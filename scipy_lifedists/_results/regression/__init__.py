"""`regress`, its result and its summary."""
