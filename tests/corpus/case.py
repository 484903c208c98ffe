"""A case of the corpus, and short ways to write its records."""

import os
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from tests.builders import certificate_bytes
from tests.corpus.plain import identity, units

# The ways in which proof checkers have failed, and the traps that this format adds.
FAULTS = (
    "empty justification",
    "truncated proof",
    "local fact escapes",
    "cases do not cover",
    "second encoding",
    "wrong index",
    "compared with itself",
    "bit mask",
    "trusted size",
    "valid proof refused",
    "checker searches",
    "singular symmetry",
    "symmetry moves the subspace",
    "transposed rectangle",
    "dependent basis",
    "field is not prime",
    "negative multiplier",
    "missing premise",
    "repeated first factor",
    "zero factor",
    "lost scalar",
    "library trap",
    "false symmetry",
    "misnamed tensor",
    "wrong axis",
)


@dataclass(frozen=True)
class Case:
    name: str
    source: list | bytes | Callable[[], bytes]  # records, bytes, or what makes a large file
    status: str
    record: int | None = None  # the record at fault, unless it is the file as a whole
    reason: str | None = None
    fault: str | None = None  # one of FAULTS
    padded_size: int | None = None
    tensor: str | None = None  # the whole name, where the header may hold only its start
    cites: tuple = ()  # the records of each valid file that must be in the same run

    @property
    def large(self):
        return callable(self.source)

    @property
    def records(self):
        return self.source if isinstance(self.source, list) else None

    @cached_property
    def packed_records(self):
        return certificate_bytes(self.records)

    @cached_property
    def cited_contents(self):
        return tuple(map(certificate_bytes, self.cites))

    def content(self):
        if self.records is not None:
            return self.packed_records
        return self.source() if self.large else self.source

    def write(self, path):
        path.write_bytes(self.content())
        if self.padded_size:
            os.truncate(path, self.padded_size)
        return path

    def cited_paths(self, path):
        return [path.with_suffix(f".lemma{i + 1}.mmcert") for i in range(len(self.cites))]

    def write_run(self, path):
        """Writes the case, and beside it the files that it cites. Returns all their paths."""
        for cited, content in zip(self.cited_paths(path), self.cited_contents, strict=True):
            cited.write_bytes(content)
        return [self.write(path), *self.cited_paths(path)]

    def within(self, group):
        return replace(self, name=f"{group}/{self.name}")


def valid(name, source, fault=None, tensor=None):
    """A file whose theorem is exactly the claim in its header."""
    return Case(name, source, "verified", fault=fault, tensor=tensor)


def rejected(name, source, record, reason, fault=None):
    return Case(name, source, "rejected", record, reason, fault)


def declined(name, source, record, reason, fault=None):
    return Case(name, source, "declined", record, reason, fault)


def header(q, shape, lower=None, upper=None):
    return {
        "type": "header",
        "format": "mmcert",
        "version": 1,
        "field": q,
        "shape": list(shape),
        "claim": {"lower": lower, "upper": upper},
    }


def bound(basis, lower, rule, **fields):
    return {"type": "bound", "basis": list(basis), "lower": lower, "rule": rule, **fields}


def flat(basis, lower, length, axis=0):
    """A bound by flattening, where `length` is the number of slices along the axis."""
    return bound(basis, lower, "forced", axis=axis, slices=identity(length), forced=0)


def claim_of(records, na):
    lowers = [r["lower"] for r in records if r["type"] == "bound" and len(r["basis"]) == na]
    uppers = [r["upper"] for r in records if r["type"] == "decomposition"]
    return max(lowers, default=None), min(uppers, default=None)


def proof(q, shape, *records):
    """These records under a header that claims what they state, so that only they can be wrong."""
    whole = units(q, shape)
    claim = claim_of(records, len(whole))
    if claim == (None, None):
        return proof(q, shape, *records, flat(whole, 0, 0))
    return [header(q, shape, *claim), *records]


def family(rows, columns, *pencils):
    return {"rows": rows, "columns": columns, "entries": [x for p in pencils for x in p]}


def repeated(value, count):
    """A packed array of one byte many times."""
    return {"width": 1, "count": count, "data": zlib.compress(bytes([value]) * count, 1)}


def sums(*combinations):
    """The arrays for combinations, each given as its μ and then (row, λ) pairs."""
    arrays = {"sizes": [], "gaps": [], "multipliers": [], "floors": []}
    for floor, *pairs in combinations:
        rows = [row for row, _ in pairs]
        arrays["sizes"].append(len(pairs))
        arrays["gaps"] += [row - before for row, before in zip(rows, [0, *rows], strict=False)]
        arrays["multipliers"] += [multiplier for _, multiplier in pairs]
        arrays["floors"].append(floor)
    return arrays
