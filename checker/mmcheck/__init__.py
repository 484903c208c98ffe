"""The trusted checker. Data flows one way: bytes, records, rules, verified bounds, report."""
