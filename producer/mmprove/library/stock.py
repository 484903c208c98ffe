"""What the headers of a library claim. Any of it may be false, until mmcheck has seen the file."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from mmcheck.core.errors import CheckFailure, require
from mmcheck.core.limits import within
from mmcheck.core.records import Reader, unpack
from mmprove.algebra.tensor import Scheme
from mmprove.certificate.citations import Entry, Shelf, premises_of
from mmprove.certificate.header import CITING_FORMAT
from mmprove.certificate.joining import shortest_scheme
from mmprove.certificate.reading import read_records
from mmprove.families.matrix import MatrixProduct
from mmprove.families.naming import recognised
from mmprove.families.problem import Problem
from mmprove.library.arrays import guise_of
from mmprove.library.matrices import sides_of
from mmprove.library.recognising import Guise
from mmprove.search.flips import without_zero_terms
from mmprove.support.errors import UserError

UNREADABLE = (
    CheckFailure,
    UserError,
    OSError,
    ValueError,
    TypeError,
    LookupError,
    OverflowError,
    zlib.error,
)


class Unusable(Exception):
    def __init__(self, fact: "Fact", reason: object) -> None:
        super().__init__(str(reason).removeprefix(f"{fact.path}: "))
        self.fact = fact


def whole_problem(entry: Entry) -> Problem:
    """The array that the theorem is about."""
    header = entry.header
    q, sides = header["field"], header.get("sides") or sides_of(header["shape"])
    require(min(sides) >= 1, "each side must be at least 1")
    within("side of an array", max(sides))
    if "shape" in header:
        return MatrixProduct(q, tuple(header["shape"]))
    entries = unpack(header, "entries", sides[0] * sides[1] * sides[2])
    require(entries.max() < q, "an entry is no field element")
    return recognised(q, entries.reshape(sides))


@dataclass(frozen=True, eq=False)
class Fact:
    entry: Entry
    shelf: Shelf  # where its own premises should be
    problem: Problem
    guise: Guise

    @property
    def path(self) -> Path:
        return self.entry.path

    @property
    def lower(self) -> int:
        return self.entry.claim.lower or 0

    @cached_property
    def weight(self) -> int:
        """Roughly what it costs to check, with its premises: a unit for each byte, and for each
        pair that a completion may try."""
        entries, seen, pairs = [self.entry], {self.path}, 0
        for entry in entries:
            with suppress(*UNREADABLE), entry.path.open("rb") as stream:
                records = list(Reader(stream))
                trees = (record["completion"] for record in records if "completion" in record)
                pairs += sum(
                    int((2 ** unpack(tree, "efforts").clip(0, 32)).sum()) for tree in trees
                )
                cites = entry.header["version"] >= CITING_FORMAT
                for premise in premises_of(read_records(entry.path)).values() if cites else ():
                    offers = [e for e in self.shelf.offering(premise)[:1] if e.path not in seen]
                    entries += offers
                    seen.update(offer.path for offer in offers)
        return pairs + sum(entry.size for entry in entries)

    @cached_property
    def scheme(self) -> Scheme:
        """Adding its terms up is enough to trust it: the proof beside it is not replayed."""
        q = self.problem.q
        try:
            scheme = shortest_scheme(read_records(self.path), 0)
            is_right = scheme is not None and np.array_equal(scheme.total(q), self.problem.array)
        except UNREADABLE as error:
            raise Unusable(self, error) from None
        if scheme is None or not is_right or len(scheme) > (self.entry.claim.upper or 0):
            raise Unusable(self, "it does not hold the scheme that its header claims")
        return without_zero_terms(scheme, q)


class Stock:
    """The files over one field that have not been found wanting."""

    def __init__(self, q: int, say: Callable[[str], None]) -> None:
        self.q, self.say = q, say
        self.facts: list[Fact] = []

    def add_shelf(self, shelf: Shelf) -> None:
        for entry in shelf.entries:
            self.add(entry, shelf)
        for path, reason in shelf.skipped.items():
            self.say(f"skipped {path}: {reason}")

    def add(self, entry: Entry, shelf: Shelf) -> None:
        """It takes the place of what was known of that path."""
        if entry.header["field"] != self.q:
            return
        try:
            problem = whole_problem(entry)
        except CheckFailure as error:
            self.say(f"skipped {entry.path}: {error}")
            return
        if (guise := guise_of(problem)) is None:
            return
        self.facts = [fact for fact in self.facts if fact.path != entry.path]
        self.facts.append(Fact(entry, shelf, problem, guise))

    def discard(self, failure: Unusable) -> None:
        self.say(f"skipped {failure.fact.path}: {failure}")
        self.facts.remove(failure.fact)
