"""What `mmprove profiles` does: an enumeration, its report, and its certificate."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mmprove.algebra.linear import Array, point_index
from mmprove.bounds.table import Table
from mmprove.certificate.publishing import publish
from mmprove.paper import blocks
from mmprove.paper.classes import orbits_of
from mmprove.paper.enumeration import Enumeration, Plan, enumerate_profiles
from mmprove.paper.instance import Instance, whole_arena
from mmprove.paper.recorder import Recorder
from mmprove.paper.weakening import before_last_step
from mmprove.support.errors import Refused, UserError
from mmprove.support.wording import counted


@dataclass(frozen=True)
class Request:
    terms: int
    plan: Plan
    candidates: list[int] | None = None  # as codes; by default, every point
    fixed: tuple[int, ...] = ()
    repeats: bool = True
    symmetric: bool = True
    common_block: bool = False
    trace: Path | None = None


class Survey:
    def __init__(self, table: Table, request: Request, say: Callable[[str], None]) -> None:
        self.table = before_last_step(table, request.terms)
        self.request, self.say = request, say
        self.arena = whole_arena(self.table, request.terms)
        proved = self.table.lowers[self.table.atlas.top]
        if request.trace and proved < request.terms:
            raise UserError(
                f"--trace: the table proves only {proved}, and a trace at {request.terms} terms "
                f"must start from a bound of {request.terms}"
            )
        self.recorder = Recorder(self.arena) if request.trace else None

    def run(self) -> bool:
        """Returns whether the search ran to its end."""
        request = self.request
        search = self.by_cases() if request.common_block else self.directly()
        if search.stopped:
            self.say(f"INCOMPLETE: {search.stopped}. Other profiles may exist; nothing is proved.")
            if request.trace:
                self.say(f"{request.trace} was not written.")
            return False
        total = f" ({effort(search)} in all)" if request.common_block else ""
        self.say(f"The search is complete{total}.")
        if self.recorder and request.trace:
            self.table.add(self.recorder.proof())
            steps, nodes = self.recorder.steps, self.recorder.completion_nodes
            self.say(f"trace: {counted(steps, 'step')} and {counted(nodes, 'completion node')}")
            records = self.table.certificate()
            outcome = publish(request.trace, records, request.plan.threads, say=self.say)
            self.say(f"{request.trace}: verified: {outcome.theorem}")
        return True

    def points(self, codes: list[int] | tuple[int, ...]) -> Array:
        problem = self.table.problem
        return point_index(problem.q, problem.dimension)[list(codes)]

    def directly(self) -> Enumeration:
        request = self.request
        instance = Instance(
            self.arena,
            None if request.candidates is None else np.unique(self.points(request.candidates)),
            self.points(request.fixed),
            symmetric=request.symmetric,
            repeats=request.repeats,
        )
        if request.trace and not instance.is_exhaustive:
            raise UserError("--trace: a proof must cover every profile, and this search does not")
        candidates = counted(len(np.unique(instance.slots)), "candidate")
        group = counted(len(instance.group), "symmetry", "symmetries")
        group += "" if instance.has_whole_group else " (of a group too large to list)"
        self.say(f"{self.table.problem}, {counted(request.terms, 'term')}: {candidates}, {group}")
        search = enumerate_profiles(instance, request.plan, self.recorder)
        self.report("", instance, search)
        return search

    def by_cases(self) -> Enumeration:
        request, total = self.request, Enumeration()
        dichotomy = blocks.Dichotomy.of(self.table.lowers)
        self.say(f"L(ker U): {histogram(dichotomy.points)}")
        self.say(f"L on lines with no rank one: {histogram(dichotomy.lines_without_rank_one)}")
        self.say(f"L on lines with a rank one: {histogram(dichotomy.lines_with_rank_one)}")
        if not dichotomy.forces_a_block(request.terms):
            raise Refused(
                f"the table does not force a common block at {request.terms} terms: the first two "
                f"of these lines would need {request.terms - 1} throughout"
            )
        results = blocks.search_cases(self.arena, request.plan, symmetric=request.symmetric)
        for number, result in enumerate(results):
            name = f"case {number}, W = {{{spaced(result.case)}}}"
            if result.instance is None or result.search is None:
                self.say(f"{name}: the plane {spaced(result.plane or ())} is past its capacity")
                continue
            self.report(f"{name}: ", result.instance, result.search)
            total.absorb(result.search)
        if self.recorder and not total.stopped:
            total.stopped = blocks.trace_cases(self.recorder, request.plan).stopped
        return total

    def report(self, heading: str, instance: Instance, search: Enumeration) -> None:
        if instance.has_whole_group:
            orbits = orbits_of(instance, search.profiles)
            count = sum(orbit.size for orbit in orbits)
            found = f"{counted(count, 'profile')} in {counted(len(orbits), 'orbit')}"
            lines = [f"orbit of {o.size:,}: {spaced(instance.codes(o.least))}" for o in orbits]
        else:
            found = f"{counted(len(search.profiles), 'profile')}, not sorted into orbits"
            lines = [spaced(instance.codes(profile)) for profile in search.profiles]
        found = found if lines else "no profile"
        self.say(f"{heading}{found}{' so far' if search.stopped else ''} ({effort(search)})")
        for line in lines:
            self.say(f"  {line}")


def effort(search: Enumeration) -> str:
    return f"{counted(search.jobs, 'job')}, {counted(search.nodes, 'node')}"


def spaced(codes: list[int] | tuple[int, ...]) -> str:
    return " ".join(map(str, codes))


def histogram(counts: dict[int, int]) -> str:
    return ", ".join(f"{value} ({count:,})" for value, count in counts.items())
