"""Reading and writing certificates."""
