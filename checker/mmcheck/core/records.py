"""From bytes to records: the msgpack stream, the schemas, and the packed arrays inside a record."""

import hashlib
import itertools
import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, BinaryIO

import msgpack
import numpy as np

from mmcheck.core.errors import Declined, Rejected, declining, located, require
from mmcheck.core.field import Array
from mmcheck.core.limits import LIMITS, Deadline, in_time, within

Record = dict[str, Any]
RECORD_TYPES = ("header", "part", "decomposition", "end")
BOUND_RULES = ("transport", "pencil", "forced", "span", "tree", "cited")
LONGEST = LIMITS["length of a list, map or string"]
IMPOSTORS = {
    b"version https://git-lfs": "a Git LFS pointer (run `git lfs pull`)",
    b"<": "an HTML page (download the raw file)",
    b"\x1f\x8b": "a gzip file (run `gunzip` on it)",
    b"pk\x03\x04": "a zip archive (unpack it)",
}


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


class Reader:
    """Yields the header and the proof records; finishes only if the envelope is whole."""

    def __init__(self, stream: BinaryIO, deadline: Deadline = None) -> None:
        self.stream, self.deadline = stream, deadline
        self.digest = hashlib.sha256()  # of every record yielded so far
        self.unhashed = bytearray()

    def __iter__(self) -> Iterator[Record]:
        self.stream.seek(0)
        check_opening(self.read(256))
        self.unhashed.clear()
        self.stream.seek(0)
        unpacker = msgpack.Unpacker(
            self,
            read_size=2**20,
            object_pairs_hook=self.build_map,
            list_hook=self.count_container,
            strict_map_key=False,  # `build_map` is stricter
            max_buffer_size=2 * LIMITS["record size"],
            **{f"max_{kind}_len": LONGEST for kind in ("array", "map", "str")},
        )
        for index in itertools.count():
            within("number of records", index)
            in_time(self.deadline)
            digest_before = self.digest.digest()
            with located(f"record {index}", index):
                record = self.next_record(unpacker)
                if index == 0:
                    check_format(record)
            if record.get("type") == "end":
                break
            yield record
        with located(f"record {index} (end)", index):
            validate(record)
            require(record["records"] == index, f"it counts {record['records']} records before it")
            require(record["sha256"] == digest_before, "the digest differs: the file is damaged")
            require(not self.unhashed and not self.read(1), "bytes follow the end record")

    def next_record(self, unpacker: msgpack.Unpacker) -> Record:
        start, self.containers, self.entries = unpacker.tell(), 0, 0
        try:
            record = unpacker.unpack()
        except msgpack.OutOfData:
            raise Rejected("the file is cut short: it stops before its end record") from None
        except msgpack.StackError:
            raise Declined(f"the nesting is past the limit of {LIMITS['nesting']}") from None
        except Declined:  # a limit, noticed by one of the methods below
            raise
        except ValueError as error:
            if "exceeds max_" in str(error):
                raise Declined("a list, map or string is longer than the limit") from None
            raise Rejected("the bytes are not valid msgpack") from None
        size = unpacker.tell() - start
        within("record size", size)
        self.digest.update(self.unhashed[:size])
        del self.unhashed[:size]
        require(type(record) is dict, "a record must be a map")
        return record

    def read(self, size: int) -> bytes:
        within("record size", len(self.unhashed))
        with declining("cannot read it"):
            chunk = self.stream.read(size)
        self.unhashed += chunk
        return chunk

    def count_container(self, container: Any) -> Any:
        self.containers += 1
        within("number of lists and maps", self.containers)
        return container

    def build_map(self, pairs: list[tuple[Any, Any]]) -> Record:
        require(all(type(key) is str for key, _ in pairs), "a key is not a string")
        built = dict(pairs)
        require(len(built) == len(pairs), "a key is repeated")
        self.entries += built["count"] if type(built.get("count")) is int else 0
        within("number of array entries", self.entries)
        return self.count_container(built)


def check_opening(opening: bytes) -> None:
    require(opening, "the file is empty")
    text = opening.removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    for signature, kind in IMPOSTORS.items():
        require(not text.startswith(signature), f"this is {kind}, not a certificate")
    begins_map = opening[0] >> 4 == 8 or opening[0] in (0xDE, 0xDF)
    require(begins_map, "this is not a certificate: it does not begin with a msgpack map")


def check_format(record: Record) -> None:
    is_header = record.get("type") == "header" and record.get("format") == "mmcert"
    require(is_header, "this is not a certificate: it does not begin with an mmcert header")
    version = record.get("version")
    if type(version) is int and version not in (1, 2, 3):
        raise Declined(f"unknown format version {version}: this mmcheck reads 1 to 3")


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
