"""Published schemes: reading them in any syntax, certifying them, and writing them out."""
