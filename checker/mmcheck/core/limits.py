"""What a certificate may ask for. The limits bound time and memory, and rule out overflow."""

import time
from collections.abc import Iterator

from mmcheck.core.errors import Declined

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
Deadline = int | None  # a reading of `time.monotonic_ns`
BATCH_ENTRIES = 2**21  # bulk work runs in batches of about this many array entries


def within(limit: str, amount: int) -> None:
    if amount > LIMITS[limit]:
        shown = amount if amount < 2**64 else "over 2^64"
        raise Declined(f"the {limit} is {shown}, past the limit of {LIMITS[limit]}")


def in_time(deadline: Deadline) -> None:
    if deadline is not None and time.monotonic_ns() > deadline:
        raise Declined("the time limit ran out")


def batches(count: int, entries_each: int) -> Iterator[slice]:
    """Cuts `count` items into runs that fit in memory. No result depends on where it cuts."""
    run = BATCH_ENTRIES // (entries_each + 1) + 1
    return (slice(start, min(start + run, count)) for start in range(0, count, run))
