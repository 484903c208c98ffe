"""`mmprove reproduce`: one module for each section, which yields the figures to compare."""
