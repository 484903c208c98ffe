"""From bytes to records: the msgpack stream, its header and its end record."""

import hashlib
from collections.abc import Iterator
from itertools import count
from typing import Any, BinaryIO

import msgpack

from mmcheck.core.errors import Declined, Rejected, declining, located, require
from mmcheck.core.limits import LIMITS, Deadline, in_time, within
from mmcheck.core.records import Record, validate

LONGEST = LIMITS["length of a list, map or string"]
IMPOSTORS = {
    b"version https://git-lfs": "a Git LFS pointer (run `git lfs pull`)",
    b"<!doctype html": "an HTML page (download the raw file)",
    b"<html": "an HTML page (download the raw file)",
    b"\x1f\x8b": "a gzip file (run `gunzip` on it)",
    b"pk\x03\x04": "a zip archive (unpack it)",
}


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
        for index in count():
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
