"""The goals on the orbits of one posing: which are in demand, and which of those are due.

Demand flows down from the whole tensor, and gives each orbit an *allowance*: its share of the
level. A goal is *due* once that covers its price. The lowest dimension goes first, since its bounds
make every tree above it smaller.
"""

from dataclasses import dataclass

import numpy as np

from mmprove.algebra.tensor import Scheme
from mmprove.bounds.table import KEYS_PER_ORBIT
from mmprove.proving import tuning
from mmprove.proving.pursuit import Pursuit
from mmprove.proving.request import MOST_SEARCHED, Request
from mmprove.proving.trees import saved_trees
from mmprove.running.findings import Findings
from mmprove.running.runner import Plan
from mmprove.running.tasks import STRETCH
from mmprove.search.closure import Closure


@dataclass(frozen=True)
class Epoch:
    """Goals of one dimension, which are pursued side by side."""

    orbits: list[int]
    allowances: list[float]
    ceilings: list[int]  # the bounds past which nobody asks for them
    price: float  # expected


class Front:
    def __init__(self, closure: Closure, request: Request) -> None:
        self.closure, self.atlas, self.request = closure, closure.atlas, request
        self.lowers, self.top, orbits = closure.lowers, self.atlas.top, len(self.atlas)
        self.uppers = np.full(orbits, self.atlas.problem.schoolbook_terms)
        self.scheme: Scheme | None = None  # of the whole, with the restricted axis first
        self.level, self.work = tuning.FIRST_LEVEL, 0
        self.pursuits: dict[int, Pursuit] = {}
        self.costs: dict[int, int] = {}  # of the trees, by key
        self.prices, self.stale_prices = np.zeros(orbits), np.zeros(orbits)
        self.is_stale = np.zeros(orbits, dtype=bool)  # a bound below it may have risen
        self.settled = self.lowers.copy()

    @property
    def lower(self) -> int:
        return int(self.lowers[self.top])

    def take_scheme(self, scheme: Scheme) -> None:
        """Its restrictions bound every orbit."""
        if self.scheme is None or len(scheme) < len(self.scheme):
            self.scheme = scheme
            for start, stop in self.atlas.ranges:
                seen = np.array(self.atlas.bases[start:stop]) @ scheme.first.T % self.atlas.q
                terms = seen.any(axis=1).sum(axis=1)
                self.uppers[start:stop] = np.minimum(self.uppers[start:stop], terms)

    def blamed_by(self, root: Pursuit | None, is_open: np.ndarray) -> np.ndarray:
        """The open orbits that its tree blames, and those that theirs do."""
        is_blamed, waiting = np.zeros(len(self.atlas), dtype=bool), [root] if root else []
        while waiting:
            for orbit in waiting.pop().found.blamed:
                if is_open[orbit] and not is_blamed[orbit]:
                    is_blamed[orbit] = True
                    waiting += [self.pursuits[orbit]] if orbit in self.pursuits else []
        return is_blamed

    def shares(self, members: np.ndarray, levels: float, fewest: int) -> np.ndarray:
        dimensions = self.atlas.dimensions
        crowds = np.bincount(dimensions, weights=members)
        return members * (levels / np.maximum(crowds, fewest))[dimensions]

    def demand(self, aim: int, is_open: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each orbit's share of the level, and its ceiling."""
        codimensions = self.atlas.problem.dimension - self.atlas.dimensions
        reach = self.lowers + codimensions  # by substitution, if every orbit were like it
        off_course = self.shares(is_open & (reach < aim), *tuning.OFF_COURSE)
        chain = self.shares(is_open & (reach == self.lower), *tuning.CHAIN)
        blamed = self.shares(self.blamed_by(self.pursuits.get(self.top), is_open), *tuning.BLAMED)
        shares = np.max(
            [
                off_course,
                chain * (tuning.GROWTH if self.request.ascent else 1),
                blamed,
                self.shares(is_open, *tuning.IDLE),
            ],
            axis=0,
        )
        shares[self.top] = is_open[self.top]
        return shares, np.maximum(aim - codimensions, self.lowers + 1)

    def open_orbits(self, aim: int) -> np.ndarray:
        return self.lowers < np.minimum(self.uppers, min(aim, MOST_SEARCHED))

    def next_epoch(self, aim: int, last_level: int) -> Epoch | None:
        is_open = self.open_orbits(aim)
        if effort := self.request.table_effort:
            shares = self.shares(is_open, *tuning.TABLE).clip(tuning.TABLE[0] / tuning.TABLE_CROWD)
            allowances = is_open * shares * tuning.LEVEL_OF_EFFORT * 4**effort
            if epoch := self.due(allowances, np.full(len(shares), aim)):
                return epoch
        while is_open[self.top] and self.level <= last_level:
            shares, ceilings = self.demand(aim, is_open)
            if epoch := self.due(np.ceil(shares * self.level), ceilings):
                return epoch
            self.level *= 2
        return None

    def due(self, allowances: np.ndarray, ceilings: np.ndarray) -> Epoch | None:
        prices = np.where(self.is_stale, self.stale_prices, self.prices)
        orbits = np.flatnonzero(allowances >= np.maximum(prices, tuning.LEAST_ALLOWANCE))
        if not len(orbits):
            return None
        dimensions = self.atlas.dimensions[orbits]
        orbits = orbits[dimensions == dimensions[0]][: tuning.EPOCH_GOALS]
        is_growing = ~self.is_stale[orbits] & (prices[orbits] > 0)
        first_tries = np.minimum(allowances[orbits], STRETCH) / tuning.GROWTH
        totals = np.cumsum(np.where(is_growing, prices[orbits], first_tries))
        orbits = orbits[: max(np.searchsorted(totals, tuning.EPOCH_PRICE), 1)]
        limits = allowances[orbits].tolist(), ceilings[orbits].tolist()
        return Epoch(orbits.tolist(), *limits, totals[len(orbits) - 1])

    def new_pursuit(self, orbit: int, terms: int) -> Pursuit:
        return Pursuit(self.atlas, orbit, terms, int(self.uppers[orbit]), self.request.seed)

    def pursuit(self, orbit: int) -> Pursuit:
        if orbit not in self.pursuits:
            self.pursuits[orbit] = self.new_pursuit(orbit, int(self.lowers[orbit]))
        self.pursuits[orbit].upper = int(self.uppers[orbit])
        return self.pursuits[orbit]

    def plans(self, epoch: Epoch, left: float) -> list[Plan[None]]:
        goals = zip(epoch.orbits, epoch.allowances, epoch.ceilings, strict=True)
        return [
            self.pursuit(o).pursue(self.lowers, most, ceiling, left) for o, most, ceiling in goals
        ]

    def collect(self, epoch: Epoch) -> None:
        """Takes what its plans have found, whether or not they have ended."""
        for orbit, allowance in zip(epoch.orbits, epoch.allowances, strict=True):
            pursuit = self.pursuits[orbit]
            for proof, cost in pursuit.proofs:
                self.closure.add(proof)
                self.costs[proof.key] = cost
            if pursuit.scheme is not None and orbit == self.top:
                self.take_scheme(pursuit.scheme)
            self.uppers[orbit] = min(self.uppers[orbit], pursuit.upper)
            # A goal that could do nothing waits for more, or it would be due for ever.
            least = 0 if pursuit.work or pursuit.proofs else allowance + 1
            self.work, pursuit.work, pursuit.proofs = self.work + pursuit.work, 0, []
            self.is_stale[orbit] = False
            self.prices[orbit], self.stale_prices[orbit] = (
                max(pursuit.price, least),
                pursuit.stale_price,
            )
        self.settle()

    def settle(self) -> None:
        """Carries the new bounds up, and marks the goals that they may have changed."""
        if self.work >= tuning.ASIDE_WORK:
            self.closure.start_setting_aside()
        if self.closure.waiting or not np.array_equal(self.lowers, self.settled):
            self.closure.close()
        risen = np.flatnonzero(self.lowers > self.settled).tolist()
        for orbit in risen:
            if (pursuit := self.pursuits.get(orbit)) and pursuit.terms < self.lowers[orbit]:
                pursuit.move_to(int(self.lowers[orbit]))
                self.prices[orbit] = self.stale_prices[orbit] = 0
        if risen:
            self.is_stale |= self.atlas.dimensions > self.atlas.dimensions[risen[0]]
        self.settled = self.lowers.copy()

    def absorb(self, findings: Findings) -> int:
        """Returns how many of the saved proofs it has taken."""
        trees = {key: list(saved_trees(stretches)) for key, stretches in findings.trees.items()}
        whole = [
            (proof, tree.cost)
            for each in trees.values()
            for tree in each
            if (proof := tree.proof())
        ]
        self.costs |= findings.costs | {proof.key: cost for proof, cost in whole}
        known = len(self.closure.found)
        for proof in (*findings.proofs, *(proof for proof, _ in whole)):
            self.closure.offer(proof)
        for orbit, terms in findings.uppers:
            self.uppers[orbit] = min(self.uppers[orbit], terms)
        self.settle()
        if self.closure.waiting:
            self.closure.start_setting_aside()
            self.settle()
        for key, options in trees.items():
            orbit, lower = divmod(key, KEYS_PER_ORBIT)
            if options and lower == self.lowers[orbit] + 1:
                pursuit = self.pursuit(orbit)
                pursuit.tree = max(options, key=lambda tree: tree.work)
                pursuit.asked, self.prices[orbit], self.stale_prices[orbit] = None, 0, 0
        return len(self.closure.found) - known
