"""Local searches from many starts, and the diagnosis of where they ended."""
