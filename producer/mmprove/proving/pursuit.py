"""The attempts on one goal: a bound higher by one on one orbit. After a success, it goes on."""

from dataclasses import dataclass, field, replace
from math import inf

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.algebra.tensor import Scheme
from mmprove.bounds.table import Proof, key_of
from mmprove.orbits.atlas import Atlas
from mmprove.proving import tuning
from mmprove.proving.trees import Tree
from mmprove.running.results import Surveyed
from mmprove.running.runner import Plan, result_of
from mmprove.running.tasks import STRETCH, Extend, Flips, Forced, Pencil, RuleTask, Span, Survey
from mmprove.search.tree.lean import FULL_OUTLAY


@dataclass
class Pursuit:
    atlas: Atlas
    orbit: int
    terms: int  # the bound that it has
    upper: int
    seed: int
    work: int = 0  # since it was last collected, as are the next two
    proofs: list[tuple[Proof, int]] = field(default_factory=list)  # each with its cost
    scheme: Scheme | None = None
    is_flattened: bool = False
    forced_cost: int = 0  # the most that has been allowed
    flip_steps: int = 0
    surveying: int = 0  # work on this bound, as the rest is about this bound alone
    asked: Survey | None = None
    found: Surveyed = field(default_factory=lambda: Surveyed(0))
    tree: Tree | None = None

    def move_to(self, terms: int) -> None:
        if terms != self.terms:
            self.terms, self.surveying = terms, 0
            self.asked, self.found, self.tree = None, Surveyed(0), None

    @property
    def can_grow(self) -> bool:
        """Whether a survey has had the rows, the symmetries and the work of a stretch."""
        wanted = self.found.wanted_outlay
        outlay = self.asked.outlay if self.asked and wanted is not None else 0
        return outlay >= min(max(wanted or 0, STRETCH // 2), FULL_OUTLAY)

    @property
    def price(self) -> float:
        """The allowance with which another try is worth making, on the same bounds below."""
        if self.asked is None:
            return 0
        if self.found.wanted_outlay is None:
            return inf
        estimate = self.found.size + tuning.WORK_FOR_CHECKING * self.found.cost
        if not self.can_grow:
            is_fair = self.asked.outlay >= self.found.wanted_outlay
            return max(min(tuning.GROWTH * self.asked.outlay, FULL_OUTLAY), estimate * is_fair)
        # Estimates err low, so the work so far must count.
        so_far = 2 * max(self.tree.price, self.tree.patience) if self.tree else 0
        return max(estimate, so_far, 2 * self.found.work, STRETCH)

    @property
    def stale_price(self) -> float:
        """The same, once a bound below has risen."""
        return min(self.price, tuning.GROWTH * self.surveying)

    def footing(self, lowers: Array) -> bytes:
        """The bounds that its tree may cite."""
        return lowers[self.atlas.inner(self.orbit)].astype(np.uint8).tobytes()

    def pursue(self, lowers: Array, allowance: float, ceiling: int, left: float) -> Plan[None]:
        """`left` is what remains of the budget. It stops a tree, but changes no task."""
        footing = self.footing(lowers)
        if self.atlas.dimensions[self.orbit] <= 2:  # there they often give the rank
            yield from self.try_rules(allowance * tuning.GROWTH, tuning.CHEAP_FORCED_COST)
        before = None
        while before != self.terms < min(ceiling, self.upper):
            before = self.terms
            yield from self.attempt(footing, allowance, left)

    def attempt(self, footing: bytes, allowance: float, left: float) -> Plan[None]:
        terms, is_stale = self.terms, not self.asked or self.asked.lowers != footing
        is_due = allowance >= (self.stale_price if is_stale else self.price)
        if is_due and (is_stale or not self.can_grow):
            yield from self.survey(footing, allowance)
            if self.terms == terms and self.found.work:
                yield from self.doubt(min(allowance, self.price, tuning.GROWTH * self.surveying))
            if self.terms > terms or self.price > tuning.LARGE_PRICE:
                return
        if self.can_grow and self.price <= allowance:
            yield from self.doubt(self.price)
            if terms == self.terms < self.upper:
                yield from self.grow(min(allowance, left + (self.tree.price if self.tree else 0)))

    def survey(self, footing: bytes, allowance: float) -> Plan[None]:
        outlay = min(2 ** int(allowance).bit_length() // 2, FULL_OUTLAY)  # so that tasks recur
        task = Survey(self.atlas.problem, self.orbit, self.terms, footing, outlay, self.seed)
        self.found, self.asked = (yield from result_of(task)), task
        self.work += self.found.work
        self.surveying += max(self.found.work, tuning.LEAST_ALLOWANCE // tuning.GROWTH)
        self.accept_scheme(self.found.scheme)
        if self.found.records:
            key = int(key_of(self.orbit, self.terms + 1))
            self.accept(Proof(key, self.found.records), self.found.cost)
        elif self.tree:
            self.tree = self.continued(self.tree, footing)

    def continued(self, tree: Tree, footing: bytes) -> Tree | None:
        """On higher bounds, unless it would be better to start again."""
        hyperplanes = np.isin(self.atlas.inner(self.orbit), self.atlas.below[self.orbit])
        old, new = (
            np.frombuffer(each, np.uint8)[hyperplanes] for each in (tree.task.lowers, footing)
        )
        if not np.array_equal(old, new) or 0 < self.found.size < tree.work:
            return None
        tree.task = replace(tree.task, lowers=footing)
        return tree

    def grow(self, allowance: float) -> Plan[None]:
        assert self.asked is not None
        root = Extend(self.atlas.problem, self.orbit, self.terms, self.asked.lowers, None, 0)
        tree = self.tree = self.tree or Tree(root)
        before = tree.work
        try:
            yield from tree.grow(allowance)
        finally:
            self.work += tree.work - before
        self.accept_scheme(tree.scheme)
        if proof := tree.proof():
            self.accept(proof, tree.cost)
        elif not tree.pending:  # its saved stretches were forged
            self.tree = None

    def doubt(self, price: float) -> Plan[None]:
        """Before more goes on a tree: is the goal false, or will another rule do?"""
        terms = self.terms
        fewest, most = tuning.DOUBT_STEPS
        steps = int(min(price * tuning.DOUBT / tuning.FLIP_WORK, most))
        is_longer = steps >= max(2 * self.flip_steps, fewest)
        if terms < self.upper and is_longer and self.orbit != self.atlas.top:
            basis = tuple(self.atlas.codes(self.orbit))
            found = yield from result_of(Flips(self.atlas.problem, basis, steps, self.seed, terms))
            self.flip_steps, self.work = steps, self.work + int(steps * tuning.FLIP_WORK)
            self.accept_scheme(found.scheme)
        if terms < self.upper:
            yield from self.try_rules(price, int(price * tuning.DOUBT / tuning.WORK_FOR_CHECKING))

    def try_rules(self, allowance: float, cost: int) -> Plan[None]:
        problem, orbit = self.atlas.problem, self.orbit
        if not self.is_flattened and allowance >= tuning.GROWTH * tuning.PENCIL_WORK:
            yield from self.try_rule(Pencil(problem, orbit, self.terms), tuning.PENCIL_WORK)
            self.is_flattened = True
        forcing = tuning.FORCING_WORK * len(self.atlas.kernels[orbit])
        if allowance >= tuning.GROWTH * forcing and cost >= tuning.GROWTH * self.forced_cost:
            cost = max(cost, tuning.CHEAP_FORCED_COST)
            yield from self.try_rule(Forced(problem, orbit, self.terms, cost), forcing)
            self.forced_cost = cost
        # With copies, a span record cannot stand in a table that sets vectors aside.
        if problem.copies == 1 and allowance >= tuning.GROWTH * tuning.SPAN_WORK:
            yield from self.try_rule(Span(problem, orbit, self.terms), 0)

    def try_rule(self, task: RuleTask, work: int) -> Plan[None]:
        if self.terms < self.upper:
            proof = (yield from result_of(task)).proof
            self.work += work
            if proof:
                self.accept(proof, 0)

    def accept(self, proof: Proof, cost: int) -> None:
        self.proofs.append((proof, cost))
        self.move_to(proof.lower)

    def accept_scheme(self, scheme: Scheme | None) -> None:
        if scheme is not None and len(scheme) < self.upper:
            self.upper, self.scheme = len(scheme), scheme
