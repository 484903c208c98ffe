"""The plan for one orbit: raise its bound, a step at a time, while the budget allows."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from mmcheck.limits import LIMITS
from mmprove.algebra.linear import Array
from mmprove.algebra.tensor import Scheme
from mmprove.bounds.table import Proof, key_of
from mmprove.certificate.arrays import Record
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.numbering import count_subspaces
from mmprove.proving.results import Blocked, Grown, Sampled
from mmprove.proving.runner import Plan, result_of, results_of
from mmprove.proving.tasks import (
    Climb,
    Construct,
    Estimate,
    Flips,
    Forced,
    Grow,
    Pencil,
    RuleTask,
    Span,
)
from mmprove.search.transport import by_transport
from mmprove.search.tree.arena import MANY_POINTS, Goal

# Work is in the searches' own units, of about a tenth of a microsecond.
FIRST_QUOTA = 10**6  # most trees end within it, and the others are sampled before they go on
QUOTA = 2 * 10**7
WORK_FOR_A_MICROSECOND, SPARE_WORK = 40, 10**9  # what finding a tree may take
WIDEST_WAVE = 256
CHEAP_FORCED_COST, CHEAP_TREE_COST = 30_000, 400_000  # microseconds of checking
# A tree over this many subspaces has slow nodes, and few other trees to share the workers with.
# So its jobs are shorter, each leaves more of them, and it is sampled during its first stretch.
HUGE_SUBSPACES, HUGE_QUOTA, HUGE_WAYS = 10**6, 5 * 10**6, 4
FLATTENING_WORK, FORCING_WORK = 10**6, 25_000  # for an orbit, and for each of its points


@dataclass
class Raising:
    """`lowers` holds the bounds of the smaller orbits; what is found collects here."""

    atlas: Atlas
    orbit: int
    lowers: Array
    upper: int
    ceiling: int  # no use in going past it
    seed: int
    may_span: bool = True  # not in a table that sets vectors aside
    proofs: list[Proof] = field(default_factory=list)
    scheme: Scheme | None = None
    stuck: str | None = None  # why the last tree was given up

    @property
    def lower(self) -> int:
        return self.proofs[-1].lower if self.proofs else int(self.lowers[self.orbit])

    @property
    def is_open(self) -> bool:
        return self.lower < min(self.upper, self.ceiling, LIMITS["bound of a tree"])

    @property
    def is_small(self) -> bool:
        return self.atlas.dimensions[self.orbit] <= 4

    @property
    def is_huge(self) -> bool:
        dimension = int(self.atlas.dimensions[self.orbit])
        return count_subspaces(self.atlas.q, dimension) >= HUGE_SUBSPACES

    @property
    def is_wide(self) -> bool:
        """Whether its tree has too many points to list all rows, and so must find them."""
        is_live = self.lowers[self.atlas.kernels[self.orbit]] < self.lower
        return int(is_live.sum()) > MANY_POINTS

    @property
    def goal(self) -> Goal:
        return Goal.of(self.atlas, self.orbit, self.lower, self.lowers)

    def accept_scheme(self, scheme: Scheme | None) -> None:
        if scheme is not None and len(scheme) < self.upper:
            self.upper, self.scheme = len(scheme), scheme

    def transport(self) -> None:
        if self.lowers[self.atlas.below[self.orbit]].max(initial=-1) > self.lower:
            self.proofs += filter(None, [by_transport(self.atlas, self.orbit, self.lowers)])

    def attempt(self, task: RuleTask) -> Plan[None]:
        if proof := (yield from result_of(task)).proof:
            self.proofs.append(proof)

    def flatten(self) -> Plan[None]:
        yield from self.attempt(Pencil(self.atlas.problem, self.orbit, self.lower))

    def force(self, most_cost: int) -> Plan[None]:
        yield from self.attempt(Forced(self.atlas.problem, self.orbit, self.lower, most_cost))

    def bound_above(self, steps: int, enough: int = 0) -> Plan[None]:
        """The walk stops at `enough` terms, or at the lower bound."""
        basis, goal = tuple(self.atlas.codes(self.orbit)), max(self.lower, enough)
        found = yield from result_of(Flips(self.atlas.problem, basis, steps, self.seed, goal))
        self.accept_scheme(found.scheme)

    def construct(self, effort: int) -> Plan[None]:
        found = yield from result_of(Construct(self.atlas.problem, effort, self.seed, self.lower))
        self.accept_scheme(found.scheme)

    def raise_within(self, budget: int, flip_steps: int) -> Plan[None]:
        """`budget` is what each proof may cost to check, in microseconds."""
        if self.is_open:
            yield from self.force(min(budget, CHEAP_FORCED_COST))
        if self.is_open:
            yield from self.bound_above(flip_steps)
        while self.is_open and self.stuck is None:
            before = self.lower
            # A few orbits fall to forced products with many cases, where a tree costs far more.
            cheap = min(budget, CHEAP_TREE_COST) if self.is_small else budget
            yield from self.grow_tree(cheap)
            if self.is_open and self.lower == before:
                yield from self.force(budget)
            if self.is_open and self.lower == before and cheap < budget:
                yield from self.grow_tree(budget)
            if self.is_open and self.lower == before and self.may_span:
                yield from self.attempt(Span(self.atlas.problem, self.orbit, self.lower))
            if self.lower > before:
                self.stuck = None

    def climb(self, most_work: int) -> Plan[None]:
        """As `raise_within`, but each rule gets about this much work, and a tree is one task."""
        points = len(self.atlas.kernels[self.orbit])
        if self.is_open and most_work >= FLATTENING_WORK:
            yield from self.flatten()
        if self.is_open and most_work >= FORCING_WORK * points:
            yield from self.force(most_work // WORK_FOR_A_MICROSECOND)
        while self.is_open and self.stuck is None:
            yield from self.climb_tree(most_work)

    def climb_tree(self, most_work: int) -> Plan[None]:
        lowers = self.lowers[self.atlas.inner(self.orbit)].astype(np.uint8).tobytes()
        task = Climb(self.atlas.problem, self.orbit, self.lower, lowers, most_work)
        found = yield from result_of(task)
        self.proofs += [found.proof] if found.proof else []
        self.accept_scheme(found.scheme)
        self.stuck = found.obstacle

    def estimate_task(self, budget: int, blame: bool = False) -> Estimate:
        goal = self.goal
        lowers = tuple(goal.lowers)
        return Estimate(goal.problem, goal.orbit, goal.terms, lowers, budget, self.seed, blame)

    def estimate(self, budget: int, blame: bool = False) -> Plan[Sampled]:
        found = yield from result_of(self.estimate_task(budget, blame))
        self.accept_scheme(found.scheme)
        return found

    def grow_task(self, job: Record | None, budget: int) -> Grow:
        quota = FIRST_QUOTA if job is None else HUGE_QUOTA if self.is_huge else QUOTA
        goal, ways = self.goal, HUGE_WAYS if self.is_huge else None
        lowers = tuple(goal.lowers)
        return Grow(goal.problem, goal.orbit, goal.terms, lowers, job, quota, budget, ways)

    def grow_tree(self, budget: int) -> Plan[None]:
        """Runs the tree's jobs in waves. `pieces` holds what is done and what is not, in order."""
        if self.is_wide:
            yield from self.climb_tree(WORK_FOR_A_MICROSECOND * budget)
            return
        cost, nodes, work = 0, 0, 0
        most_work = WORK_FOR_A_MICROSECOND * budget + SPARE_WORK
        pieces: list[Grow | Grown] = [self.grow_task(None, budget)]
        while pending := [piece for piece in pieces if isinstance(piece, Grow)][:WIDEST_WAVE]:
            is_first = pending[0].job is None
            ahead = [self.estimate_task(budget)] if is_first and self.is_huge else []
            results, sampled = yield from results_of(pending, ahead)
            for result in (*results, *sampled):
                if isinstance(result, Blocked | Sampled):
                    self.accept_scheme(result.scheme)
            grown = [result for result in results if isinstance(result, Grown)]
            if len(grown) < len(results):
                self.stuck = "completion could not refute one of its profiles"
                return
            pieces = list(self.advanced(pieces, grown, budget))
            unfinished = any(isinstance(piece, Grow) for piece in pieces)
            cost += sum(result.cost for result in grown)
            nodes += sum(result.nodes for result in grown)
            work += sum(result.work for result in grown)
            if unfinished and (cost > budget or work > most_work):
                self.stuck = f"its tree was unfinished after {nodes:,} nodes"
                return
            if unfinished and is_first:
                found = sampled[0] if sampled else (yield from self.estimate(budget))
                # The last tree sheds most of its rows as it goes, so it is quicker than it starts.
                too_slow = self.orbit != self.atlas.top and found.nodes * work > most_work * nodes
                if found.cost > budget or too_slow or not self.is_open:
                    self.stuck = describe(found)
                    return
        records = [piece.record for piece in pieces if isinstance(piece, Grown)]
        self.proofs.append(Proof(int(key_of(self.orbit, self.lower + 1)), records))

    def advanced(
        self, pieces: list[Grow | Grown], grown: list[Grown], budget: int
    ) -> Iterator[Grow | Grown]:
        """The first tasks give way to their results, each followed by the jobs that it left."""
        results = iter(grown)
        for piece in pieces:
            if isinstance(piece, Grow) and (result := next(results, None)):
                yield result
                yield from (self.grow_task(job, budget) for job in result.left)
            else:
                yield piece


def describe(found: Sampled) -> str:
    return f"its tree is estimated at {found.nodes:,} nodes and {found.profiles:,} full profiles"
