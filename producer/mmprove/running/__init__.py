"""Tasks, and what runs and saves them. Nothing here decides which task comes next."""
