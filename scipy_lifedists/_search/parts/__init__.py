"""What the search needs for laws of several parts."""
