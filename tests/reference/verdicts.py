"""The two ways to refuse a file, and the table of limits."""


class Refusal(Exception):
    status: str


class Rejected(Refusal):
    """The file breaks a "must"."""

    status = "rejected"


class Declined(Refusal):
    """The file is past a limit, or of another version, or has a premise that is not met."""

    status = "declined"


LIMITS = {
    "file size": 2**32,
    "record size": 2**26,
    "number of records": 2**16,
    "nesting": 8,
    "length of a list, map or string": 64,
    "number of lists and maps": 2**10,
    "number of array entries": 2**25,
    "field": 251,
    "side of the shape": 16,
    "side of an array": 64,
    "number of symmetries": 2**14,
    "length of a word": 16,
    "number of terms": 2**13,
    "number of vectors in a space": 2**62,
    "number of points": 2**15,
    "side of a pencil": 16,
    "side of a flattening": 2**9,
    "pencil work": 2**26,
    "forced-product work": 2**30,
    "span table": 2**26,
    "number of span candidates": 2**25,
    "span work": 2**33,
    "bound of a tree": 2**7,
    "number of rows": 2**18,
    "tree table": 2**26,
    "tree work": 2**37,
    "size of a combination": 2**12,
    "multiplier": 2**20,
    "effort": 21,
    "number of pencils or maps at a node": 2**10,
    "size of a completion node": 2**26,
    "completion work": 2**37,
}


def must(condition, reason):
    if not condition:
        raise Rejected(reason)


def limit(name, *amounts):
    if any(amount > LIMITS[name] for amount in amounts):
        raise Declined(f"past the limit on {name}")
