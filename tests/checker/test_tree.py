import numpy as np
import pytest

from mmcheck.core.rules.tree import Stack
from mmcheck.errors import Rejected
from tests.checker.harness import assert_case, each_case

TERMS, POINTS, ROWS = 4, 5, 6


@each_case("tree", "part")
def test_corpus(case):
    assert_case(case)


class Model:
    """The stack in the words of docs/format.md. A step returns whether its condition holds."""

    def __init__(self, loads, limits):
        self.rows = list(zip(loads.tolist(), limits.tolist(), strict=True))
        self.path, self.highs = [], [[TERMS] * POINTS]
        self.saturate()

    def low(self, level=TERMS):
        return [self.path[:level].count(p) for p in range(POINTS)]

    def lower(self, point, value):
        self.highs[-1][point] = min(self.highs[-1][point], value)

    def saturate(self):
        for loads, limit in self.rows:
            if np.dot(loads, self.low()) >= limit:
                for point in np.flatnonzero(loads):
                    self.lower(point, self.low()[point])

    def discharge_if(self, condition):
        if condition:
            self.highs.pop()
        if condition and self.highs:
            point = self.path.pop()
            self.lower(point, self.low()[point])
        return condition

    def assume(self, point):
        if len(self.path) == TERMS:
            return False
        self.path.append(point)
        self.highs.append(list(self.highs[-1]))
        self.saturate()
        return True

    def mirror(self, permutation, level):
        covered = all(self.low()[permutation[p]] >= self.low(level)[p] for p in range(POINTS))
        if level >= len(self.highs) or not covered:
            return False
        for point, high in enumerate(list(self.highs[level])):
            self.lower(permutation[point], high)
        return True

    def slack(self, costs, budget):
        ends = zip(costs, self.low(), self.highs[-1], strict=True)
        return budget - sum(cost * (low if cost > 0 else high) for cost, low, high in ends)

    def tighten(self, costs, budget):
        slack = self.slack(costs, budget)
        for point in (p for p in range(POINTS) if costs[p] > 0):
            self.lower(point, max(-1, self.low()[point] + slack // costs[point]))
        return True

    def refute(self, costs, budget):
        return self.discharge_if(self.slack(costs, budget) < 0)

    def close(self):
        return self.discharge_if(np.less(self.highs[-1], self.low()).any())


@pytest.mark.parametrize("seed", range(30))
def test_random_steps_act_as_specified(seed):
    rng = np.random.default_rng(seed)
    loads = rng.choice([0, 0, 1, 1, 2], size=(ROWS, POINTS)).astype(np.uint8)
    limits = rng.integers(seed % 3 - 1, 8, size=ROWS)
    stack, model = Stack(TERMS, loads, limits), Model(loads, limits)
    for _ in range(30):
        assert stack.path == model.path
        assert [frame.high.tolist() for frame in stack.frames] == model.highs
        if not model.highs:
            break
        rows, multipliers, floor = (
            rng.integers(ROWS, size=2),
            *np.split(rng.integers(3, size=3), [2]),
        )
        costs = multipliers @ loads[rows] - floor
        budget = (multipliers @ limits[rows] - floor * TERMS).item()
        step, *arguments = [
            ("assume", int(rng.integers(POINTS))),
            ("mirror", rng.permutation(POINTS), int(rng.integers(3))),
            ("tighten", costs, budget),
            ("refute", costs, budget),
            ("close",),
        ][rng.integers(5)]
        if getattr(model, step)(*arguments):
            getattr(stack, step)(*arguments)
        else:
            with pytest.raises(Rejected):
                getattr(stack, step)(*arguments)
