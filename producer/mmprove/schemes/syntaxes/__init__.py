"""One module for each syntax. Its reader gives drafts, and its writer takes a scheme."""
