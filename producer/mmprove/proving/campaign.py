"""Works toward a target in rounds of growing effort.

A round goes up through the dimensions, and allows each proof four times the checking cost that
the round before did. The first round raises every orbit. Later ones work back from the target, and
raise only the orbits whose rows would shrink a tree that is stuck.

Most of a first round's time goes on failing to raise orbits that are high enough already. So a
*shortcut* comes before it, which leaves an orbit of codimension k alone once it is at the target
less k. That often reaches the target, and then there are no rounds.

From effort 1 on, a transport may set vectors aside; if that gains anything, the round raises every
orbit again. It needs format 2, and so a matrix product that is proved sooner stays in format 1,
which every release of mmcheck reads.

Checking costs come from a fixed model, never from a clock. A tree that does not end at once is
sampled by Knuth's estimator, and dropped if the estimate is over budget.
"""

from collections.abc import Callable

import numpy as np

from mmprove.algebra.tensor import Scheme
from mmprove.bounds.table import Table
from mmprove.proving.constructing import construction_of
from mmprove.proving.raising import Raising
from mmprove.proving.runner import Plan, Runner
from mmprove.search.aside import set_aside_in
from mmprove.search.flips import restrict

FIRST_BUDGET = 50_000  # microseconds of checking, for each proof in the most crowded dimension
FIRST_FLIP_STEPS, MOST_FLIP_STEPS = 250_000, 1_000_000
SHORTCUT_FLIP_STEPS = 50  # times the cube of the terms: a small scheme is found sooner
CROWD = 160  # a dimension with fewer orbits than this gives each a larger share
LARGEST_SHARE = 16
WORTHWHILE_CUTS = 1 / 4  # of the sampled leaves


class Campaign:
    def __init__(
        self, table: Table, target: int, seed: int, runner: Runner, announce: Callable[[str], None]
    ) -> None:
        self.table, self.atlas, self.target = table, table.atlas, target
        self.seed, self.runner, self.announce = seed, runner, announce
        self.dimensions = range(table.problem.dimension + 1)
        self.uppers = np.array([table.problem.schoolbook_terms + 1] * len(self.atlas))
        self.uppers[0] = 0
        self.stuck: dict[int, str] = {}
        self.wanted = set(range(len(self.atlas)))
        self.is_on_shortcut = False
        self.may_set_aside = False
        self.given_up: dict[int, int] = {}  # the orbits that it left stuck, and their footing

    @property
    def lower(self) -> int:
        return int(self.table.lowers[self.atlas.top])

    def raising(self, orbit: int, effort: int) -> Raising:
        upper, seed = int(self.uppers[orbit]), self.seed * 1000 + effort
        ceiling = self.ceiling(orbit)
        lowers, may_span = self.table.lowers.copy(), not self.table.sets_aside
        return Raising(self.atlas, orbit, lowers, upper, ceiling, seed, may_span=may_span)

    def ceiling(self, orbit: int) -> int:
        """The bound past which the orbit is left alone."""
        codimension = self.table.problem.dimension - int(self.atlas.dimensions[orbit])
        return self.target - codimension if self.is_on_shortcut else self.target

    def is_open(self, orbit: int) -> bool:
        return self.table.lowers[orbit] < min(self.uppers[orbit], self.ceiling(orbit))

    def budget(self, dimension: int, effort: int) -> int:
        share = np.clip(CROWD // len(self.atlas.of_dimension(dimension)), 1, LARGEST_SHARE)
        return FIRST_BUDGET * 4**effort * int(share)

    def carry_out(self, raisings: list[Raising], plans: list[Plan[None]]) -> None:
        """Whatever stops the plans, the table keeps what they had proved."""
        try:
            self.runner.run(plans)
        finally:
            for raising in raisings:
                self.keep(raising)

    def keep(self, raising: Raising) -> None:
        for proof in raising.proofs:
            self.table.add(proof)
        if raising.stuck:
            self.stuck[raising.orbit] = f"toward {raising.lower + 1}, {raising.stuck}"
        if raising.scheme is not None:
            self.keep_scheme(raising.orbit, raising.scheme)

    def keep_scheme(self, orbit: int, scheme: Scheme) -> None:
        self.uppers[orbit] = min(self.uppers[orbit], len(scheme))
        if orbit == self.atlas.top:
            self.table.add_scheme(scheme)

    def transport(self, dimension: int) -> None:
        for orbit in self.atlas.of_dimension(dimension):
            if dimension > 0 and self.table.lowers[self.atlas.below[orbit]].max() >= 0:
                raising = self.raising(orbit, 0)
                raising.transport()
                self.keep(raising)
            if self.may_set_aside and self.is_open(orbit):
                set_aside_in(self.table, orbit)

    def start_setting_aside(self) -> bool:
        """Returns whether that raised an orbit. Then every tree above it is worth another try."""
        before, self.may_set_aside = self.table.lowers.copy(), True
        self.settle()
        return not np.array_equal(before, self.table.lowers)

    def lay_foundation(self) -> None:
        """Gives every orbit a bound, so that there is a certificate to write from here on."""
        for dimension in self.dimensions:
            self.announce(f"flattening, dimension {dimension}")
            self.transport(dimension)
            raisings = [self.raising(orbit, 0) for orbit in self.atlas.of_dimension(dimension)]
            self.carry_out(raisings, [raising.flatten() for raising in raisings])

    def take_shortcut(self) -> None:
        """The first round, but with no bound, above or below, better than the target asks for."""
        self.is_on_shortcut = True
        try:
            self.bound_above(0)
            if self.uppers[self.atlas.top] < self.target:
                return
            for dimension in self.dimensions[:-1]:
                self.raise_dimension(dimension, 0)
            # A huge tree is slow to fail, as it will if every hyperplane is stuck.
            is_stuck = all(map(self.is_open, self.atlas.below[self.atlas.top]))
            if not (is_stuck and self.raising(self.atlas.top, 0).is_huge):
                self.raise_dimension(self.dimensions[-1], 0)
        finally:
            self.is_on_shortcut = False
        self.given_up = {orbit: self.footing(orbit) for orbit in self.stuck}

    def footing(self, orbit: int) -> int:
        """It grows whenever a bound that the orbit's tree may cite does."""
        return int(self.table.lowers[self.atlas.within[orbit]].sum())

    def was_tried(self, orbit: int, effort: int) -> bool:
        """Whether the shortcut failed on this very tree, with this very budget."""
        return (
            effort == 0 and orbit in self.given_up and self.given_up[orbit] == self.footing(orbit)
        )

    def bound_above(self, effort: int) -> None:
        """Searches for a scheme of T itself. Its restrictions bound every orbit."""
        problem = self.table.problem
        if construction_of(problem):
            self.construct(1)
        else:
            self.announce("flip graph")
            steps = min(500 * problem.schoolbook_terms**3, 10**7) * (1 if problem.q == 2 else 4)
            raisings = [self.raising(self.atlas.top, effort * 10 + n) for n in range(4)]
            enough = self.target if self.is_on_shortcut else 0
            self.carry_out(raisings, [raising.bound_above(steps, enough) for raising in raisings])
        if self.table.scheme is not None:
            restricted = [len(restrict(self.table.scheme, b, problem.q)) for b in self.atlas.bases]
            self.uppers = np.minimum(self.uppers, restricted)

    def construct(self, effort: int) -> None:
        """Nothing, if the family has no construction or the rank is known."""
        if construction_of(self.table.problem) and self.lower < self.uppers[self.atlas.top]:
            self.announce("constructing a scheme")
            raising = self.raising(self.atlas.top, 0)
            self.carry_out([raising], [raising.construct(effort)])

    def choose_orbits(self, effort: int) -> None:
        """From the target down: an orbit is wanted if raising it would shrink a stuck tree."""
        self.wanted = {self.atlas.top}

        def blame(raising: Raising, budget: int) -> Plan[None]:
            found = yield from raising.estimate(budget, blame=True)
            if found.cuts is not None:
                enough = max(WORTHWHILE_CUTS * found.leaves, 1)
                self.wanted.update(np.flatnonzero(np.array(found.cuts) >= enough).tolist())

        for dimension in reversed(self.dimensions):
            self.announce(f"effort {effort}, sampling dimension {dimension}")
            raisings, budget = self.open_raisings(dimension, effort), self.budget(dimension, effort)
            self.carry_out(raisings, [blame(each, budget) for each in raisings if not each.is_wide])

    def open_raisings(self, dimension: int, effort: int) -> list[Raising]:
        orbits = [o for o in self.atlas.of_dimension(dimension) if not self.was_tried(o, effort)]
        return [self.raising(o, effort) for o in orbits if o in self.wanted and self.is_open(o)]

    def raise_dimension(self, dimension: int, effort: int) -> None:
        self.announce(f"effort {effort}, dimension {dimension}")
        self.transport(dimension)
        raisings, budget = self.open_raisings(dimension, effort), self.budget(dimension, effort)
        plans = [each.raise_within(budget, self.flip_steps(each, effort)) for each in raisings]
        self.carry_out(raisings, plans)

    def flip_steps(self, raising: Raising, effort: int) -> int:
        most = SHORTCUT_FLIP_STEPS * raising.upper**3 if self.is_on_shortcut else MOST_FLIP_STEPS
        return min(FIRST_FLIP_STEPS * 4**effort, most)

    def settle(self) -> None:
        """Carries every bound up to the orbits above it, as an interrupted round has not."""
        for dimension in self.dimensions:
            self.transport(dimension)
