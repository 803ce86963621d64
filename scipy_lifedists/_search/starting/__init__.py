"""What the search knows of a sample before it begins, and where it begins."""
