"""A second checker, written from docs/format.md alone. It is plain and slow, and has no numpy."""
