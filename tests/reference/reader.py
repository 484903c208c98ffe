"""From bytes to records whose arrays are plain lists: the section "The file"."""

import hashlib
import zlib

import msgpack

from tests.reference.verdicts import Declined, Rejected, limit, must

ARRAY = {"width": int, "count": int, "data": bytes}
FAMILY = {"rows": int, "columns": int, "entries": ARRAY}
INT_OR_NIL = (int, type(None))


def arrays(names):
    return dict.fromkeys(names.split(), ARRAY)


BOUND = {"type": str, "basis": [int], "lower": int, "rule": str}
TREE = arrays("sources carriers mirrors steps points mirror_uses levels") | {
    "previous": int,
    "pencils": [FAMILY],
    "combinations": arrays("sizes gaps multipliers floors"),
    "completion": {"pencils": [FAMILY]}
    | arrays("terms children efforts pencil_counts pencil_uses maps map_counts map_uses"),
}
RULES = {
    "transport": BOUND | {"source": int, "symmetry": ARRAY},
    "pencil": BOUND | {"pencil": FAMILY, "weight": int},
    "forced": BOUND | {"axis": int, "slices": ARRAY, "forced": int},
    "span": BOUND | {"axis": int},
    "tree": BOUND | TREE,
    "cited": BOUND | {"axes": [int]} | arrays("first second third"),
}
HEADER = {
    "type": str,
    "format": str,
    "version": int,
    "field": int,
    "claim": {"lower": INT_OR_NIL, "upper": INT_OR_NIL},
}
ARRAY_HEADER = HEADER | {"sides": [int], "name": str, "axis": int, "word_length": int}
TYPES = {
    "header": HEADER | {"shape": [int]},
    "part": TREE | {"type": str, "basis": [int], "goal": int, "stack": arrays("path highs")},
    "decomposition": {"type": str, "upper": int} | arrays("first second third"),
    "end": {"type": str, "records": int, "sha256": bytes},
}


def read_records(data):
    """The header and the records after it, without the end record."""
    limit("file size", len(data))
    records = []
    for start, stop, value in split(data):
        must(type(value) is dict, "a record must be a map")
        if not records:
            check_version(value)
        limit("record size", stop - start)
        record = unpacked(value)
        must((record["type"] == "header") == (not records), "only the first record is a header")
        if record["type"] == "end":
            must(stop == len(data), "no byte may follow the end record")
            must(record["records"] == len(records), "the count of records is wrong")
            must(record["sha256"] == hashlib.sha256(data[:start]).digest(), "the digest is wrong")
            return records
        records.append(record)
        limit("number of records", len(records))
    raise Rejected("the end record is missing")


def split(data):
    unpacker = msgpack.Unpacker(object_pairs_hook=strict_map, max_buffer_size=max(len(data), 64))
    unpacker.feed(data)
    while (start := unpacker.tell()) < len(data):
        try:
            value = unpacker.unpack()
        except msgpack.StackError:
            raise Declined("past the limit on nesting") from None
        except (ValueError, OverflowError, msgpack.UnpackException) as error:
            if "exceeds max_" in str(error):
                raise Declined("past the limit on length") from None
            raise Rejected(f"not a whole msgpack value ({type(error).__name__})") from None
        yield start, unpacker.tell(), value


def strict_map(pairs):
    must(all(type(key) is str for key, _ in pairs), "keys must be strings")
    must(len(dict(pairs)) == len(pairs), "a map repeats a key")
    return dict(pairs)


def check_version(header):
    must(header.get("type") == "header", "the first record must be the header")
    must(header.get("format") == "mmcert", "the format must be mmcert")
    if type(header.get("version")) is int and header["version"] not in (1, 2, 3):
        raise Declined("unknown version")


def containers(value, depth=1):
    """Every list and map in the value."""
    if type(value) in (str, list, dict):
        limit("length of a list, map or string", len(value))
    if type(value) in (list, dict):
        limit("nesting", depth)
        yield value
        for item in value.values() if type(value) is dict else value:
            yield from containers(item, depth + 1)


def unpacked(record):
    nested = list(containers(record))
    limit("number of lists and maps", len(nested))
    name, layouts = ("rule", RULES) if record.get("type") == "bound" else ("type", TYPES)
    must(type(record.get(name)) is str and record[name] in layouts, f"unknown {name}")
    layout = layouts[record[name]]
    if record["type"] == "header" and record.get("version") in (2, 3):
        layout = ARRAY_HEADER | arrays("entries symmetries")
        if "quotient" in record:
            layout |= {"quotient": arrays("first second outputs")}
    if record.get("rule") == "transport" and "aside" in record:
        layout = layout | {"aside": arrays("second third")}
    check_layout(record, layout)
    counts = [item["count"] for item in nested if type(item) is dict and "count" in item]
    limit("number of array entries", sum(counts))
    return with_lists(record)


def check_layout(value, layout):
    if type(layout) is dict:
        must(type(value) is dict and value.keys() == layout.keys(), "the fields are wrong")
        for name in layout:
            check_layout(value[name], layout[name])
    elif type(layout) is list:
        must(type(value) is list, "a list is expected")
        for item in value:
            check_layout(item, layout[0])
    else:
        must(type(value) in (layout if type(layout) is tuple else (layout,)), "a type is wrong")
        must(type(value) is not int or value >= 0, "no integer may be negative")


def with_lists(value):
    if type(value) is list:
        return [with_lists(item) for item in value]
    if type(value) is not dict:
        return value
    if value.keys() == ARRAY.keys():
        return array_entries(**value)
    return {name: with_lists(item) for name, item in value.items()}


def array_entries(width, count, data):
    must(width in (1, 2, 4), "the width must be 1, 2 or 4")
    stream = zlib.decompressobj()
    try:
        planes = stream.decompress(data, width * count + 1)
    except zlib.error:
        raise Rejected("the data is no zlib stream") from None
    must(stream.eof and not stream.unused_data, "the data must be exactly one zlib stream")
    must(len(planes) == width * count, "the data has the wrong length")
    return [int.from_bytes(planes[i::count], "little") for i in range(count)]
