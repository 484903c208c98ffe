"""Replays one certificate: every record against its rule, and the header against the result.

A record rests only on what earlier ones state, so nothing is proved until all of them have passed.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO, NoReturn

import numpy as np

from mmcheck.core.errors import CheckFailure, Declined, declining, located, require
from mmcheck.core.limits import Deadline, within
from mmcheck.core.names import digest_name
from mmcheck.core.records import Bound, Facts, Reader, Record, as_json, kind_of, unpack, validate
from mmcheck.core.rules import cited, decomposition, forced, pencil, span, transport, tree
from mmcheck.core.tensor import ArrayProblem, MatrixProblem, Problem, Subspace
from mmcheck.core.theorems import Outcome, Theorem, about

RULES = {
    "transport": transport.check_transport,
    "pencil": pencil.check_pencil,
    "forced": forced.check_forced,
    "span": span.check_span,
    "tree": tree.check_tree,
}

Task = Callable[[], int]  # checks a record, and returns the nanoseconds that it took
Runner = Callable[[Iterator[Task]], Iterator[int]]  # must run every task, and pass on a failure
Tell = Callable[[int, int], None] | None  # is told how many records are done, and of how many


def replay_file(path: Path, run: Runner, tell: Tell = None, deadline: Deadline = None) -> Outcome:
    """A fault raises, and is never an outcome."""
    outcome, started = Outcome(path), time.monotonic_ns()
    try:
        with declining("cannot read it"):
            outcome.size = path.stat().st_size
            if not path.is_file():
                raise Declined("it is not a regular file")
            within("file size", outcome.size)
            stream = path.open("rb")
        with stream:
            replay(stream, outcome, run, tell, deadline)
    except CheckFailure as failure:
        outcome.status, outcome.error, outcome.record = failure.status, str(failure), failure.record
    outcome.nanoseconds = time.monotonic_ns() - started
    return outcome


def replay(stream: BinaryIO, outcome: Outcome, run: Runner, tell: Tell, deadline: Deadline) -> None:
    # A first, quick pass reports a damaged file before any long work.
    total = sum(1 for _ in Reader(stream, deadline)) - 1
    reader = Reader(stream)
    records = iter(reader)
    with located("record 0 (header)", 0):
        ledger = Ledger(next(records), deadline)
    for nanoseconds in run(ledger.tasks(records)):
        outcome.record_nanoseconds.append(nanoseconds)
        if tell:
            tell(len(outcome.record_nanoseconds), total)
    bounds = [fact for fact in ledger.facts.values() if isinstance(fact, Bound)]
    outcome.withheld = ledger.theorem(bounds), bounds, reader.digest.hexdigest()
    outcome.needs = ledger.premises
    outcome.decide()
    if outcome.needs:
        raise Declined(outcome.error)  # for now: `meet_premises` may yet verify it


class Ledger:
    """What the records read so far state, and on which premises."""

    def __init__(self, header: Record, deadline: Deadline = None) -> None:
        validate(header)
        self.version = header["version"]
        if self.version == 1:
            self.problem: Problem = MatrixProblem(header["field"], header["shape"])
        else:
            self.problem = ArrayProblem(header, deadline)
        claim = header["claim"]
        require(claim != {"lower": None, "upper": None}, "the header claims nothing")
        self.claim = about(header["field"], self.problem.name, claim["lower"], claim["upper"])
        self.facts: Facts = {}
        self.uppers: list[int] = []
        self.premises: dict[Theorem, int] = {}

    def tasks(self, records: Iterator[Record]) -> Iterator[Task]:
        """A check for each record. One that cannot be entered fails in its turn, like any other."""
        try:
            for index, record in enumerate(records, start=1):
                with located(f"record {index}", index):
                    kind = kind_of(as_json(record))
                with located(f"record {index} ({kind})", index):
                    validate(record)
                    earlier = self.facts_for(record)
                    self.enter(index, record)
                yield partial(check_record, self.problem, index, record, earlier)
        except CheckFailure as failure:
            yield partial(fail, failure)

    def facts_for(self, record: Record) -> Facts:
        """Those that it names. It is not yet entered, so they are all earlier."""
        named = [record[key] for key in ("source", "previous") if key in record]
        if "sources" in record:
            named += np.unique(unpack(record, "sources")).tolist()
        return {index: self.facts[index] for index in named if index in self.facts}

    def enter(self, index: int, record: Record) -> None:
        require(record["type"] != "header", "only the first record may be a header")
        if record["type"] == "decomposition":
            self.uppers.append(record["upper"])
        elif record["type"] == "part":
            self.facts[index] = {key: record[key] for key in ("basis", "goal", "stack")}
        else:
            within("number of terms", record["lower"])
            self.facts[index] = Bound(tuple(record["basis"]), record["lower"])
            if record["rule"] == "cited":
                require(self.version >= 3, f"format {self.version} cites no other file")
                premise = cited.premise_of(record, Subspace(self.problem, record["basis"]))
                self.premises[premise] = index

    def theorem(self, bounds: list[Bound]) -> Theorem:
        """The best bounds on the header's array."""
        na = len(self.problem.tensor)  # a basis of that length spans all of A
        on_all = [bound.lower for bound in bounds if len(bound.basis) == na]
        lower = max(on_all) + self.problem.set_aside if on_all else None
        upper = min(self.uppers, default=None)
        digest = digest_name(self.problem.field, self.problem.array)
        proved = replace(self.claim, lower=lower, upper=upper, digests=frozenset([digest]))
        message = f"the header claims {self.claim}, but the records prove only that {proved}"
        require(proved.implies(self.claim), message)
        return proved


def check_record(problem: Problem, index: int, record: Record, facts: Facts) -> int:
    """Raises unless a record that the ledger has entered follows from the facts. Times it."""
    started, kind = time.monotonic_ns(), kind_of(record)
    with located(f"record {index} ({kind})", index):
        if kind == "decomposition":
            decomposition.check_decomposition(record, problem)
        elif kind == "part":
            tree.check_part(record, Subspace(problem, record["basis"]), facts)
        elif kind != "cited":  # `Ledger.enter` has checked that rule, and holds its premise
            proved = RULES[kind](record, Subspace(problem, record["basis"]), facts)
            require(proved >= record["lower"], f"the rule gives {proved}, not {record['lower']}")
    return time.monotonic_ns() - started


def fail(failure: CheckFailure) -> NoReturn:
    raise failure
