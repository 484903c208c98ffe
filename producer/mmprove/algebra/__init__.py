"""Linear algebra over prime fields, and the multiplication tensor."""
