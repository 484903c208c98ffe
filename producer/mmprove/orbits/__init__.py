"""Orbits of subspaces under the symmetries of matrix multiplication, and their bounds."""
