"""Compiled hot loops. The code that steers them lives elsewhere."""
