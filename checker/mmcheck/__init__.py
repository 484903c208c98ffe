"""The trusted checker. Data flows one way: bytes, records, rules, verified bounds, report."""

__version__ = "1.2.0"
