"""All that turns bytes into a theorem. Data flows one way: bytes, records, rules, theorems."""
