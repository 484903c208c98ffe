"""A record: its JSON schema, the packed arrays inside it, and what it states."""

import json
import zlib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from mmcheck.core.errors import Rejected, located, require
from mmcheck.core.field import Array
from mmcheck.core.limits import within

Record = dict[str, Any]

RECORD_TYPES = ("header", "part", "decomposition", "end")
BOUND_RULES = ("transport", "pencil", "forced", "span", "tree", "cited")


@dataclass(frozen=True)
class Bound:
    """R(T_S) >= lower, for the subspace S with these basis codes."""

    basis: tuple[int, ...]
    lower: int


# What earlier records state, by number. For a part, which is no bound: its basis, goal and stack.
Facts = dict[int, Bound | Record]


def earlier_bound(facts: Facts, index: int) -> Bound:
    fact = facts.get(index)
    if not isinstance(fact, Bound):
        raise Rejected(f"record {index} is not an earlier bound")
    return fact


def kind_of(record: Record) -> str:
    """The name of the record's schema: its type, or for a bound its rule."""
    key, kinds = ("rule", BOUND_RULES) if record.get("type") == "bound" else ("type", RECORD_TYPES)
    require(record.get(key) in kinds, f"the {key} is missing or unknown")
    return record[key]


@cache
def validator(kind: str) -> Any:
    import jsonschema  # here, so that a worker starts without it

    folder = files("mmcheck.core") / "schema"
    schema = json.loads((folder / f"{kind}.json").read_bytes())
    definitions = json.loads((folder / "common.json").read_bytes())["$defs"]

    def inlined(part: Any) -> Any:
        """Each reference replaced by what it names, so that the validator looks nothing up."""
        if isinstance(part, dict) and "$ref" in part:
            part = definitions[part["$ref"].removeprefix("common.json#/$defs/")]
        return {key: inlined(part[key]) for key in part} if isinstance(part, dict) else part

    return jsonschema.Draft202012Validator(inlined(schema))


def as_json(value: Any, depth: int = 1) -> Any:
    """A record as the schema sees it: each `bin` becomes {"$bin": its length}."""
    if type(value) is bytes:
        return {"$bin": len(value)}
    if type(value) in (dict, list):
        within("nesting", depth)
        if type(value) is list:
            return [as_json(item, depth + 1) for item in value]
        require("$bin" not in value, "the key $bin is reserved")
        return {key: as_json(item, depth + 1) for key, item in value.items()}
    # The rules count on these two, so they do not rest on the schema.
    if value is not None and type(value) not in (int, str):
        raise Rejected(f"a value of type {type(value).__name__} is not allowed")
    require(type(value) is not int or value >= 0, "an integer is negative")
    return value


def validate(record: Record) -> None:
    plain, kind = as_json(record), kind_of(record)
    schema = "header2" if kind == "header" and record.get("version") in (2, 3) else kind
    for error in validator(schema).iter_errors(plain):
        raise Rejected(f"it breaks the schema at {error.json_path}: {error.message[:200]}")


def unpack(record: Record, name: str, length: int | None = None) -> Array:
    """The array in a field, as non-negative int64, checked to have `length` entries if given."""
    width, count = record[name]["width"], record[name]["count"]
    with located(name):
        require(width in (1, 2, 4), "the width must be 1, 2 or 4")
        require(length in (None, count), f"it has {count} entries, not {length}")
        inflater = zlib.decompressobj()
        try:
            data = inflater.decompress(record[name]["data"], width * count + 1)
        except zlib.error:
            raise Rejected("the data is not a zlib stream") from None
        require(len(data) == width * count, "the data does not have the stated length")
        require(inflater.eof and not inflater.unused_data, "the data is not one whole zlib stream")
    planes = np.frombuffer(data, dtype=np.uint8).reshape(width, count)
    return planes.T.copy().view(f"<u{width}").ravel().astype(np.int64)


def unpack_table(record: Record, name: str, columns: int, rows: int | None = None) -> Array:
    """The array in a field, as rows of `columns` entries: so many, or else any number."""
    if rows is not None:
        return unpack(record, name, rows * columns).reshape(rows, columns)
    values = unpack(record, name)
    require(columns and len(values) % columns == 0, f"{name}: it is not rows of {columns} entries")
    return values.reshape(-1, columns)


def unpack_indices(record: Record, name: str, length: int, below: int) -> Array:
    indices = unpack(record, name, length)
    require((indices < below).all(), f"{name}: an index is not below {below}")
    return indices
