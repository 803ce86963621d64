"""The papers' laws, one a file."""
