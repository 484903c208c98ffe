"""A figure of the paper beside ours, and what the sections share."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from mmprove.bounds.distribution import Distribution, distribution
from mmprove.bounds.monotone import monotonicity
from mmprove.bounds.table import Table
from mmprove.certificate.publishing import Manner, publish
from mmprove.certificate.records import certificate_name
from mmprove.families.problem import Problem
from mmprove.paper.blocks import BINARY, paper_ceilings
from mmprove.paper.enumeration import Plan
from mmprove.paper.loading import read_table
from mmprove.paper.recorder import Recorder
from mmprove.paper.weakening import weakened
from mmprove.support.errors import UserError

Value = bool | int | str | list[int] | list[str] | dict[int, int]
STATEMENT_WIDTH, VALUE_WIDTH = 52, 19


@dataclass(frozen=True)
class Figure:
    statement: str
    paper: Value
    ours: Value
    may_differ: bool = False  # as it depends on the exact table, or on the order of a search

    @property
    def is_wrong(self) -> bool:
        return self.paper != self.ours and not self.may_differ

    def __str__(self) -> str:
        verdict = "WRONG" if self.is_wrong else "same" if self.paper == self.ours else "differs"
        return row(verdict, self.statement, shown(self.paper), shown(self.ours))


def row(verdict: str, statement: str, paper: str, ours: str) -> str:
    if max(len(paper), len(ours)) < VALUE_WIDTH:
        return f"{verdict:9}{statement:{STATEMENT_WIDTH - 1}} {paper:{VALUE_WIDTH}}{ours}"
    return f"{verdict:9}{statement}\n{'':11}paper: {paper}\n{'':11}ours:  {ours}"


def shown(value: Value) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return ", ".join(f"{bound} ({count:,})" for bound, count in value.items())
    if isinstance(value, list):
        return ", ".join(map(shown, value)) or "none"
    return f"{value:,}" if isinstance(value, int) else value


@dataclass
class Bench:
    """Where the sections find their tables and leave their traces."""

    certificates: Path
    out: Path
    jobs: int
    trusted: bool = False

    @property
    def plan(self) -> Plan:
        return Plan(threads=self.jobs)

    def path_of(self, problem: Problem, lower: int) -> Path:
        return self.certificates / certificate_name(problem, lower)

    def table(self, problem: Problem, lower: int) -> Table:
        table = read_table(path := self.path_of(problem, lower), self.jobs, self.trusted)
        if table.problem != problem:
            raise UserError(f"{path}: its table is for {table.problem}, not {problem}")
        return table

    @cached_property
    def strong_table(self) -> Table:
        return self.table(BINARY, 22)

    @cached_property
    def binary_table(self) -> Table:
        return weakened(self.strong_table, paper_ceilings())

    def checked_bound(self, table: Table, recorder: Recorder) -> int | str:
        """What mmcheck makes of the table and the recorded tree."""
        if recorder.failure:
            return "no trace"
        whole = Table(table.problem)
        for proof in [*table.proofs.values(), recorder.proof()]:
            whole.add(proof)
        whole.scheme = table.scheme
        path = self.out / certificate_name(table.problem, recorder.arena.terms + 1)
        theorem = publish(path, whole.certificate(), self.jobs, Manner.JOIN_SCHEMES).theorem
        return (theorem and theorem.lower) or "no bound"


def table_figures(
    name: str, paper: Distribution, table: Table, *, may_differ: bool
) -> Iterator[Figure]:
    for dimension, ours in distribution(table).items():
        yield Figure(f"{name}, dim S = {dimension}", paper[dimension], ours, may_differ)


def covering_figures(pairs: int, table: Table) -> Iterator[Figure]:
    result = monotonicity(table)
    yield Figure("covering pairs", pairs, result.pairs)
    yield Figure("covering pairs that are not monotone", 0, result.failures)
