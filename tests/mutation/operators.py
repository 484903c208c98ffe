"""Random edits of records as msgpack holds them. Each edits in place, or does nothing."""

import copy
import zlib
from math import prod

import msgpack

from mmprove.certificate.arrays import is_array, pack_array, unpack_array
from tests.reference.names import name_of

EDGES = (0, 1, 2, 3, 5, 127, 128, 255, 256, 2**15, 2**16, 2**20, 2**20 + 1, 2**31, 2**32 - 1)
WIDE_EDGES = (-1, -(2**63), 2**32, 2**62, 2**63 - 1, 2**63, 2**64 - 1)
WORDS = ("header", "bound", "part", "decomposition", "end")
WORDS += ("transport", "pencil", "forced", "span", "tree", "cited", "", "$bin", "\x1b[2J")
WORDS += ("1x1x1", "2x2x1", "poly2", "trunc2", "cyclic2", "ext2", "mod(x^2+x)")
STRANGERS = (None, True, False, 1.0, float("nan"), 0, "1", b"", b"\x01", [], [[]], {}, {"$bin": 32})
STRANGERS += (msgpack.ExtType(1, b"x"), msgpack.Timestamp(1))


class RepeatedKey(str):
    """Equal to no other key, so that a dict can hold it beside its twin."""

    __hash__ = object.__hash__
    __eq__ = object.__eq__


def slots(value, into_arrays=False):
    """Each (container, key) below the value."""
    if isinstance(value, list | dict) and (into_arrays or not is_array(value)):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from slots(value[key], into_arrays)


def pick_slot(rng, record, wanted=lambda value: True, into_arrays=False):
    found = [(owner, key) for owner, key in slots(record, into_arrays) if wanted(owner[key])]
    return rng.choice(found) if found else (None, None)


def nearby(rng, number, others):
    near = (number + 1, number + 1, number - 1, number ^ 1 << rng.randrange(4), rng.choice(others))
    return rng.choice(near) if rng.random() < 0.85 else rng.choice(EDGES)


def rearrange(rng, items):
    """Drops, repeats or swaps items, singly or in runs, which may be whole rows."""
    run = rng.choice([1, 1, 1] + [n for n in range(1, len(items) + 1) if len(items) % n == 0])
    i, j = (rng.randrange(len(items) // run) * run for _ in range(2))
    first, second = items[i : i + run], items[j : j + run]
    action = rng.choice(("drop", "repeat", "swap", "swap"))
    if action == "swap":
        items[i : i + run], items[j : j + run] = second, first
    else:
        items[i : i + run] = [] if action == "drop" else first + copy.deepcopy(first)


def change_number(rng, record, records):
    owner, key = pick_slot(rng, record, lambda value: type(value) is int, rng.random() < 0.2)
    if owner is not None:
        wide = rng.random() < 0.08
        number = rng.choice(WIDE_EDGES) if wide else nearby(rng, owner[key], range(len(records)))
        owner[key] = min(max(number, -(2**63)), 2**64 - 1)


def raise_claim(rng, record, records):
    """Makes the record state more than it did."""
    for owner in (record, record.get("claim")):
        for name, change in (("lower", 1), ("goal", 1), ("upper", -1)):
            if isinstance(owner, dict) and type(owner.get(name)) is int and abs(owner[name]) < 999:
                owner[name] += change


def change_type(rng, record, records):
    owner, key = pick_slot(rng, record, into_arrays=rng.random() < 0.3)
    if owner is not None:
        owner[key] = copy.deepcopy(rng.choice(WORDS if type(owner[key]) is str else STRANGERS))


def change_fields(rng, record, records):
    owner, key = pick_slot(rng, record, into_arrays=rng.random() < 0.2)
    if isinstance(owner, list):
        rearrange(rng, owner)
    elif owner is not None:
        action = rng.choice(("drop", "repeat", "add", "swap", "swap"))
        if action == "drop":
            del owner[key]
        elif action == "swap":
            other = rng.choice([name for name in owner if type(owner[name]) is type(owner[key])])
            owner[key], owner[other] = owner[other], owner[key]
        else:
            name = RepeatedKey(key) if action == "repeat" else rng.choice((*WORDS, b"lower", 7))
            owner[name] = copy.deepcopy(owner[key])


def borrow_field(rng, record, records):
    donor = rng.choice(records)
    if shared := [name for name in record if name in donor and donor[name] != record[name]]:
        name = rng.choice(shared)
        record[name] = copy.deepcopy(donor[name])


def is_intact(array):
    """Whether earlier edits have left the array readable."""
    try:
        return array["width"] in (1, 2, 4) and len(unpack_array(array)) == array["count"]
    except (ValueError, TypeError, OverflowError, zlib.error):
        return False


def pick_array(rng, record):
    filled = rng.random() < 0.93
    owner, key = pick_slot(rng, record, lambda v: is_array(v) and (v["count"] or not filled))
    return owner[key] if owner is not None and is_intact(owner[key]) else None


def change_entry(rng, record, records):
    if array := pick_array(rng, record):
        entries = unpack_array(array).tolist() or [0]
        i = rng.randrange(len(entries))
        entries[i] = nearby(rng, entries[i], entries) % 2**32
        array.update(pack_array(entries))


def rearrange_entries(rng, record, records):
    if (array := pick_array(rng, record)) and (entries := unpack_array(array).tolist()):
        rearrange(rng, entries)
        array.update(pack_array(entries))


def change_stream(rng, record, records):
    if array := pick_array(rng, record):
        data, width, count = array["data"], array["width"], array["count"]
        planes, i, wider = zlib.decompress(data), rng.randrange(len(data)), rng.choice((2, 3, 4, 8))
        streams = (
            data[:i],
            data + b"\0",
            data + zlib.compress(b""),
            data[:i] + bytes([data[i] ^ 1 << rng.randrange(8)]) + data[i + 1 :],
            zlib.compress(planes + b"\0"),
            zlib.compress(planes, 0),
            zlib.compress(planes, wbits=rng.choice((-15, 9, 31))),
        )
        widened = {
            "width": wider,
            "data": zlib.compress(planes.ljust(max(wider, width) * count, b"\0")),
        }
        array.update(rng.choice([widened, *({"data": stream} for stream in streams)]))


def fitting_name(header, entries):
    """The name that a header of format 2 needs with these entries, if they are a small array."""
    q, sides = header.get("field"), header.get("sides")
    numbers = [q, *sides, *entries] if type(sides) is list and len(sides) == 3 else [None]
    if not all(type(number) is int and 0 <= number <= 64 for number in numbers):
        return None
    is_whole = q in (2, 3, 5, 7) and prod(sides) == len(entries) > 0
    return name_of(q, sides, entries)[:64] if is_whole else None


def rename(header):
    """So that an edit of the array gets past the check of its name."""
    if is_array(array := header.get("entries")) and is_intact(array):
        name = fitting_name(header, unpack_array(array).tolist())
        header.update({"name": name} if name else {})


def change_records(rng, record, records):
    rearrange(rng, records)
