"""What the search does besides for a law that was typed as a formula."""
