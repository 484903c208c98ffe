"""Bounds that follow from a folder of certificates. See docs/citing.md."""
