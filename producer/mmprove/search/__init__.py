"""One module for each search."""
