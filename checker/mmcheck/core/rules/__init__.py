"""One module for each rule, under the name of its section in docs/format.md."""
