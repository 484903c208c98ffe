"""The units of work. A task is a small value, and its result depends on nothing else.

So a task can run in any process on any machine, and a saved result is as good as a new one. A
checkpoint holds a task under its `kind`, with its fields in their order: both are released.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import ClassVar, Generic, TypeVar

import numpy as np

from mmprove.bounds.table import Proof
from mmprove.certificate.arrays import Record, pack_array, unpack_array
from mmprove.certificate.records import scheme_of
from mmprove.constructions.choosing import construction_of
from mmprove.families.problem import Problem
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.choosing import atlas_of
from mmprove.running.results import (
    Decomposed,
    Grown,
    Proved,
    Result,
    Surveyed,
    checked_proof,
    checked_scheme,
    checked_stretch,
    restriction,
)
from mmprove.search.flips import flip_search
from mmprove.search.forced import by_forced_products
from mmprove.search.pencil import by_pencil
from mmprove.search.span import by_span
from mmprove.search.tree.arena import Arena, Goal
from mmprove.search.tree.climbing import Climber, written
from mmprove.search.tree.growing import Job, all_highs
from mmprove.search.tree.lean import MOST_LIVE_POINTS, LeanArena
from mmprove.search.tree.sampling import blamed_orbits, estimate_tree, leaves_of_climb

R = TypeVar("R", bound=Result, covariant=True)

# Work is in the searches' own units, of about a tenth of a microsecond.
STRETCH = 10**7  # long enough to repay its record, and short enough to share out and to lose
GLANCE = 10**6  # most trees end within it, and the others are sampled before they go on
LEAST_SAMPLED = GLANCE // 4  # with less, a sample would cost more than the try
WAYS = 3  # into which a stretch splits what it leaves
LARGEST_ESTIMATE = 2**58  # so that msgpack holds it


@dataclass(frozen=True)
class Task(ABC, Generic[R]):
    kind: ClassVar[str]
    problem: Problem

    @abstractmethod
    def perform(self) -> R: ...

    @abstractmethod
    def result_from(self, saved: Record) -> R:
        """Raises one of `MALFORMED` if this is no result of such a task."""

    @property
    def subject(self) -> Record:
        return self.problem.fingerprint

    def saved(self) -> Record:
        values = {field.name: getattr(self, field.name) for field in fields(self)[1:]}
        plain = {
            k: list(value) if isinstance(value, tuple) else value for k, value in values.items()
        }
        return {"task": self.kind, **self.subject, **plain}


@dataclass(frozen=True)
class Shorten(Task[Decomposed]):
    """A short scheme for the array: by its family's construction, or else by `effort` flips."""

    kind = "shorten"
    effort: int
    seed: int
    goal: int
    start: Record | None

    @property
    def subject(self) -> Record:
        """Without the group, which may be too large to list."""
        return {"field": self.problem.q, "name": self.problem.name}

    def perform(self) -> Decomposed:
        problem, seed, goal = self.problem, self.seed, self.goal
        if construction := construction_of(problem):
            return Decomposed(construction(effort=self.effort, seed=seed, goal=goal))
        start = scheme_of(self.start) if self.start else None
        return Decomposed(
            flip_search(
                problem.array, problem.q, steps=self.effort, seed=seed, goal=goal, start=start
            )
        )

    def result_from(self, saved: Record) -> Decomposed:
        return Decomposed(checked_scheme(saved, self.problem.array, self.problem.q))


@dataclass(frozen=True)
class Flips(Task[Decomposed]):
    """A short decomposition of a restriction."""

    kind = "flips"
    basis: tuple[int, ...]
    steps: int
    seed: int
    goal: int

    def perform(self) -> Decomposed:
        tensor, q = restriction(self.problem, self.basis), self.problem.q
        return Decomposed(flip_search(tensor, q, steps=self.steps, seed=self.seed, goal=self.goal))

    def result_from(self, saved: Record) -> Decomposed:
        tensor = restriction(self.problem, self.basis)
        return Decomposed(checked_scheme(saved, tensor, self.problem.q))


@dataclass(frozen=True)
class RuleTask(Task[Proved]):
    """A bound on an orbit above `beaten`, by a rule that cites no other bound."""

    orbit: int
    beaten: int

    @abstractmethod
    def search(self, atlas: Atlas) -> Proof | None: ...

    def perform(self) -> Proved:
        return Proved(self.search(atlas_of(self.problem)))

    def result_from(self, saved: Record) -> Proved:
        if not saved["records"]:
            return Proved(None)
        return Proved(checked_proof(saved["records"], atlas_of(self.problem), self.orbit))


@dataclass(frozen=True)
class Pencil(RuleTask):
    kind = "pencil"

    def search(self, atlas: Atlas) -> Proof | None:
        return by_pencil(atlas, self.orbit, self.beaten)


@dataclass(frozen=True)
class Forced(RuleTask):
    kind = "forced"
    most_cost: int

    def search(self, atlas: Atlas) -> Proof | None:
        return by_forced_products(atlas, self.orbit, self.beaten, self.most_cost)


@dataclass(frozen=True)
class Span(RuleTask):
    kind = "span"

    def search(self, atlas: Atlas) -> Proof | None:
        return by_span(atlas, self.orbit, self.beaten)


@dataclass(frozen=True)
class TreeTask(Task[R]):
    """About the tree that shows an orbit to need more than `terms` terms."""

    orbit: int
    terms: int
    lowers: bytes  # one for each of the `Atlas.inner`

    @property
    def goal(self) -> Goal:
        return goal_of(self.problem, self.orbit, self.terms, self.lowers)


@dataclass(frozen=True)
class Survey(TreeTask[Surveyed]):
    """A try at the whole tree, with about `outlay` work. Failing that, what a sample shows."""

    kind = "survey"
    outlay: int
    seed: int

    def perform(self) -> Surveyed:
        arena, quota = LeanArena(self.goal, self.outlay), min(self.outlay, STRETCH)
        if len(arena.live) > MOST_LIVE_POINTS:
            return Surveyed(0)
        if not arena.is_affordable:
            return Surveyed(0, wanted_outlay=max(arena.wanted_outlay, 2 * self.outlay))
        climber, rows, patience = Climber(arena), arena.listed_rows, quota // 4
        samples = rows is not None and quota >= LEAST_SAMPLED
        climber.climb(min(quota // 4, GLANCE) if samples else quota, patience)
        size, cost, work, leaves, wanted = 0, 0, arena.setup_work, None, arena.wanted_outlay
        if rows and samples and not climber.is_done and not climber.scheme:
            listed = rows.subspaces, rows.masks, rows.limits
            found = estimate_tree(arena, listed, self.outlay, self.seed)
            size, cost = (min(each, LARGEST_ESTIMATE) for each in (found.work, found.cost))
            work, leaves, climber.scheme = work + found.spent, found.leaves, found.scheme
            wanted = wanted if found.nodes else max(wanted, 2 * self.outlay)
            if found.nodes and size < quota and not found.scheme:
                climber.climb(quota, patience)
        work += climber.work
        if climber.scheme:
            return Surveyed(work, scheme=climber.scheme)
        if climber.is_done:
            return Surveyed(work, climber.checking_cost, written(climber) or [])
        leaves = (leaves or leaves_of_climb(climber)) if quota >= LEAST_SAMPLED else []
        blamed, blaming = blamed_orbits(arena, leaves, quota // 4)
        return Surveyed(work + blaming, cost, size=size, wanted_outlay=wanted, blamed=blamed)

    def result_from(self, saved: Record) -> Surveyed:
        found = Surveyed(**checked_stretch(saved, self.goal))
        is_whole = not found.records or found.records[-1]["type"] == "bound"
        if not is_whole or not all(0 <= orbit < self.orbit for orbit in found.blamed):
            raise ValueError("the survey is of something else")
        return found


@dataclass(frozen=True)
class Extend(TreeTask[Grown]):
    """A stretch of the tree, from the root if there is no `job`."""

    kind = "stretch"
    job: Record | None
    patience: int  # the work that completion may spend on one profile

    def perform(self) -> Grown:
        arena = arena_of(self.problem, self.orbit, self.terms, self.lowers)
        climber = Climber(arena, job_from(arena, self.job) if self.job else None)
        climber.climb(STRETCH, self.patience)
        if climber.obstacle is not None or not (records := written(climber)):
            return Grown(climber.work, scheme=climber.scheme)
        left = [job_record(arena, job) for job in climber.left(WAYS)]
        return Grown(climber.work, climber.checking_cost, records, left=left)

    def result_from(self, saved: Record) -> Grown:
        return Grown(**checked_stretch(saved, self.goal))


def goal_of(problem: Problem, orbit: int, terms: int, inner_lowers: bytes) -> Goal:
    atlas = atlas_of(problem)
    lowers = np.zeros(len(atlas), dtype=np.int64)
    lowers[atlas.inner(orbit)] = np.frombuffer(inner_lowers, dtype=np.uint8)
    return Goal(problem, orbit, terms, lowers.data)  # a tuple is slow to make


@lru_cache(maxsize=2)
def arena_of(problem: Problem, orbit: int, terms: int, inner_lowers: bytes) -> LeanArena:
    return LeanArena(goal_of(problem, orbit, terms, inner_lowers))


def job_record(arena: Arena, job: Job) -> Record:
    path = pack_array(arena.live[job.path])
    return {"path": path, "highs": pack_array(all_highs(arena, job)), "stop": job.stop}


def job_from(arena: Arena, record: Record) -> Job:
    path = np.searchsorted(arena.live, unpack_array(record["path"]))
    highs = unpack_array(record["highs"]).reshape(len(path) + 1, -1)
    return Job(path, highs[:, arena.live], record["stop"])
