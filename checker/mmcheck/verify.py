"""Checks one certificate: every record against its rule, and the header against the result.

A record is checked from what the records that it cites state. So records can be checked side by
side, and nothing counts as proved until all of them have passed.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import BinaryIO, NoReturn

import numpy as np

from mmcheck.claims import Theorem
from mmcheck.errors import CheckFailure, Declined, located, require
from mmcheck.facts import Bound, Facts, Progress
from mmcheck.limits import within
from mmcheck.reader import Reader
from mmcheck.records import Record, kind_of, unpack, validate
from mmcheck.rules.decomposition import check_decomposition
from mmcheck.rules.forced import check_forced
from mmcheck.rules.pencil import check_pencil
from mmcheck.rules.span import check_span
from mmcheck.rules.transport import check_transport
from mmcheck.rules.tree import check_part, check_tree
from mmcheck.tensor import Problem, Subspace
from mmcheck.workers import Task, run_in_order

RULES = {
    "transport": check_transport,
    "pencil": check_pencil,
    "forced": check_forced,
    "span": check_span,
    "tree": check_tree,
}

OnProgress = Callable[[int, int], None]


@dataclass
class Outcome:
    """The verdict on one file. It holds a theorem and bounds only if `status` is "verified"."""

    path: Path
    status: str = "declined"
    error: str | None = None
    theorem: Theorem | None = None
    bounds: list[Bound] = field(default_factory=list)
    sha256: str | None = None
    size: int = 0
    nanoseconds: int = 0
    record_nanoseconds: list[int] = field(default_factory=list)  # for records 1, 2, ...


def check_file(path: Path | str, jobs: int = 1, on_progress: OnProgress | None = None) -> Outcome:
    outcome, started = Outcome(Path(path)), time.monotonic_ns()
    try:
        outcome.size = outcome.path.stat().st_size
        if not outcome.path.is_file():
            raise Declined("it is not a regular file")
        within("file size", outcome.size)
        with outcome.path.open("rb") as stream:
            check_stream(stream, outcome, jobs, on_progress)
    except OSError as error:
        outcome.error = f"cannot read it: {error.strerror or error}"
    except CheckFailure as failure:
        outcome.status, outcome.error = failure.status, str(failure)
    outcome.nanoseconds = time.monotonic_ns() - started
    return outcome


def check_stream(
    stream: BinaryIO, outcome: Outcome, jobs: int = 1, on_progress: OnProgress | None = None
) -> None:
    # A first, quick pass reports a damaged file before any long work.
    total = sum(1 for _ in Reader(stream)) - 1
    reader = Reader(stream)
    records = iter(reader)
    header = next(records)
    with located("record 0 (header)"):
        ledger = Ledger(header)
    for nanoseconds in run_in_order(ledger.tasks(records), min(jobs, total)):
        outcome.record_nanoseconds.append(nanoseconds)
        if on_progress:
            on_progress(len(outcome.record_nanoseconds), total)
    outcome.theorem = ledger.theorem()
    outcome.bounds = ledger.bounds()
    outcome.sha256 = reader.digest.hexdigest()
    outcome.status = "verified"


class Ledger:
    """What the records read so far state."""

    def __init__(self, header: Record) -> None:
        validate(header)
        q, shape, claim = header["field"], tuple(header["shape"]), header["claim"]
        self.problem = Problem(q, shape)
        require(claim != {"lower": None, "upper": None}, "the header claims nothing")
        self.claim = Theorem(q, shape, claim["lower"], claim["upper"])
        self.facts: Facts = {}
        self.uppers: list[int] = []

    def tasks(self, records: Iterator[Record]) -> Iterator[Task]:
        """A check for each record. One that cannot be entered fails in its turn, like any other."""
        try:
            for index, record in enumerate(records, start=1):
                with located(f"record {index}"):
                    kind = kind_of(record)
                with located(f"record {index} ({kind})"):
                    validate(record)
                    # Taken before the record is entered, so that it can cite only earlier ones.
                    premises = {i: self.facts[i] for i in cited(record) if i in self.facts}
                    self.enter(index, record)
                yield partial(check_record, self.problem, index, record, premises)
        except CheckFailure as failure:
            yield partial(fail, failure)

    def enter(self, index: int, record: Record) -> None:
        require(record["type"] != "header", "only the first record may be a header")
        if record["type"] == "decomposition":
            self.uppers.append(record["upper"])
        elif record["type"] == "part":
            self.facts[index] = Progress(tuple(record["basis"]), record["goal"], record["stack"])
        else:
            within("number of terms", record["lower"])
            self.facts[index] = Bound(tuple(record["basis"]), record["lower"])

    def bounds(self) -> list[Bound]:
        return [fact for fact in self.facts.values() if isinstance(fact, Bound)]

    def theorem(self) -> Theorem:
        """The best bounds on T itself: a basis of full length spans all of A."""
        full = self.problem.dimension
        lowers = [bound.lower for bound in self.bounds() if len(bound.basis) == full]
        lower, upper = max(lowers, default=None), min(self.uppers, default=None)
        proved = Theorem(self.claim.field, self.claim.shape, lower, upper)
        message = f"the header claims {self.claim}, but the records prove only that {proved}"
        require(proved.implies(self.claim), message)
        return proved


def cited(record: Record) -> list[int]:
    indices = [record[name] for name in ("source", "previous") if name in record]
    return indices + (np.unique(unpack(record, "sources")).tolist() if "sources" in record else [])


def check_record(problem: Problem, index: int, record: Record, premises: Facts) -> int:
    """Raises unless the record follows from its premises. Returns the time that it took."""
    started, kind = time.monotonic_ns(), kind_of(record)
    with located(f"record {index} ({kind})"):
        if kind == "decomposition":
            check_decomposition(record, problem)
        elif kind == "part":
            check_part(record, Subspace(problem, record["basis"]), premises)
        else:
            proved = RULES[kind](record, Subspace(problem, record["basis"]), premises)
            require(proved >= record["lower"], f"the rule gives {proved}, not {record['lower']}")
    return time.monotonic_ns() - started


def fail(failure: CheckFailure) -> NoReturn:
    raise failure
