"""What a file of format 3 rests on, and where in a folder to find it."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from mmcheck.core.errors import CheckFailure
from mmcheck.core.records import Reader, validate
from mmcheck.core.theorems import Outcome, Theorem, about, meet_premises
from mmcheck.verify import check_file
from mmprove.algebra.linear import Array, decode
from mmprove.certificate.arrays import Record, unpack_array
from mmprove.certificate.header import LONGEST_NAME, problem_of
from mmprove.families.naming import recognised
from mmprove.families.problem import Problem

MAPS = ("first", "second", "third")

Check = Callable[[Path, int], Outcome]  # mmcheck on one file, with so many jobs


def turned_tensor(record: Record, problem: Problem) -> Array:
    """T_S, with its axes in the order that a `cited` record gives."""
    basis = decode(record["basis"], problem.q, problem.dimension)
    return problem.tensor(basis).transpose(record["axes"])


def cited_array(record: Record, problem: Problem) -> Array:
    """The array about which a `cited` record needs a theorem."""
    image = turned_tensor(record, problem)
    for name in MAPS:
        matrix = unpack_array(record[name]).reshape(-1, len(image))
        image = np.tensordot(image, matrix, (0, 1)) % problem.q
    return image


def premise_of(record: Record, problem: Problem) -> Theorem:
    name = recognised(problem.q, cited_array(record, problem)).name
    return about(problem.q, name, record["lower"], None)


def premises_of(records: list[Record]) -> dict[int, Theorem]:
    """By the number of each `cited` record of a file, whose header comes first."""
    citing = {n: record for n, record in enumerate(records) if record.get("rule") == "cited"}
    problem = problem_of(records[0]) if citing else None
    return {n: premise_of(record, problem) for n, record in citing.items() if problem}


def meets(theorem: Theorem | None, premise: Theorem) -> bool:
    return theorem is not None and theorem.tensor == premise.tensor and theorem.implies(premise)


@dataclass(frozen=True)
class Entry:
    """A file and its header, which nobody has checked."""

    path: Path
    size: int
    header: Record

    @property
    def claim(self) -> Theorem:
        """A name is cut to the length that a header holds."""
        header, claim = self.header, self.header["claim"]
        if header["version"] == 1:
            return Theorem(header["field"], tuple(header["shape"]), claim["lower"], claim["upper"])
        return Theorem(header["field"], None, claim["lower"], claim["upper"], header["name"])


class Shelf:
    """The certificates in a folder and below it, by their headers alone. It reads when asked."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.skipped: dict[Path, str] = {}  # the files with no readable header, and why

    @cached_property
    def entries(self) -> list[Entry]:
        entries = []
        for path in sorted(certificates_below(self.folder)):
            try:
                entries.append(entry_of(path))
            except (CheckFailure, OSError) as error:
                self.skipped[path] = getattr(error, "strerror", None) or str(error)
        return entries

    @cached_property
    def by_name(self) -> dict[tuple[int, str], list[Entry]]:
        found = defaultdict(list)
        for entry in self.entries:
            found[entry.claim.field, entry.claim.tensor].append(entry)
        return found

    def offering(self, premise: Theorem) -> list[Entry]:
        """The files that may meet it: first those that claim to, and of those the smallest."""
        alike = self.by_name.get((premise.field, premise.tensor[:LONGEST_NAME]), [])
        return sorted(alike, key=lambda e: ((e.claim.lower or 0) < (premise.lower or 0), e.size))


def certificates_below(folder: Path) -> Iterator[Path]:
    for parent, _, names in os.walk(folder):
        yield from (Path(parent, name) for name in names if name.lower().endswith(".mmcert"))


def entry_of(path: Path) -> Entry:
    if not path.is_file():
        raise OSError("it is not a regular file")
    with path.open("rb") as stream:
        header = next(iter(Reader(stream)))
    validate(header)
    return Entry(path, path.stat().st_size, header)


def check_with_cited(
    path: Path, shelf: Shelf, jobs: int = 1, check: Check = check_file
) -> list[Outcome]:
    """The outcome of the file, and then of those from the shelf that were tried as its premises."""
    first = check(path, jobs)
    outcomes = {path.resolve(): first}
    while first.needs:
        needs = (need for outcome in reversed(outcomes.values()) for need in outcome.needs)
        offers = (entry.path for need in needs for entry in shelf.offering(need))
        untried = next((offer for offer in offers if offer.resolve() not in outcomes), None)
        if untried is None:
            break
        outcomes[untried.resolve()] = check(untried, jobs)
        meet_premises(list(outcomes.values()))
    return list(outcomes.values())
