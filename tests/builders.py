"""Builds certificates from records whose arrays are plain lists, as docs/format.md writes them."""

import hashlib
import json
import re
from pathlib import Path

import msgpack

from mmprove.certificate.arrays import pack_array
from mmprove.certificate.records import sealed

ROOT = Path(__file__).parent.parent
PLAIN_LISTS = {"axes", "basis", "shape", "sides"}


def empty_tree():
    completion = "terms children efforts pencils pencil_counts pencil_uses maps map_counts map_uses"
    tree = "sources carriers pencils mirrors steps points mirror_uses levels"
    return {name: [] for name in tree.split()} | {
        "combinations": {name: [] for name in ("sizes", "gaps", "multipliers", "floors")},
        "completion": {name: [] for name in completion.split()},
    }


def filled(record):
    """A tree or part with the fields that it leaves out set to empty."""
    if record.get("rule") != "tree" and record.get("type") != "part":
        return record
    empty = empty_tree()
    nested = {name: empty[name] | record.get(name, {}) for name in ("combinations", "completion")}
    return empty | record | nested


def packed(value, name=None):
    if isinstance(value, dict):
        return {key: packed(item, key) for key, item in value.items()}
    if isinstance(value, list) and name == "pencils":
        return [packed(family) for family in value]
    if isinstance(value, list) and name not in PLAIN_LISTS:
        return pack_array(value)
    return value


def certificate_bytes(records):
    return b"".join(sealed(packed(filled(record)) for record in records))


def worked_example():
    """The records of the example in the specification, read from the page itself."""
    page = (ROOT / "docs" / "format.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```json\n(.*?)```", page.partition("## A worked example")[2], re.DOTALL)
    return [filled(json.loads(block)) for block in blocks]


def record_bytes(records):
    return [msgpack.packb(packed(filled(record))) for record in records]


def with_end(chunks, **changes):
    """Any bytes, one chunk for each record, followed by the end record that fits them."""
    body = b"".join(chunks)
    end = {"type": "end", "records": len(chunks), "sha256": hashlib.sha256(body).digest()}
    return body + msgpack.packb(end | changes)
