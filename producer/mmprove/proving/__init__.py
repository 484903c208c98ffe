"""Steers the searches toward a target: what to try, where to run it, and what to keep."""
