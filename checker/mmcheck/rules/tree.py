"""tree: no decomposition of T_S has exactly r terms, by counting the terms at each point.

x_p is the number of terms whose first factor is the point p. The state is a stack of frames, and
each frame is a fact about all decompositions with r terms: if x >= low, then x <= high.
"""

from dataclasses import dataclass

import numpy as np

from mmcheck.errors import Rejected, located, require
from mmcheck.facts import Facts, Progress, earlier_bound
from mmcheck.field import Array
from mmcheck.limits import within
from mmcheck.records import Record, unpack, unpack_indices
from mmcheck.rules.completion import check_completions
from mmcheck.rules.forest import Forest
from mmcheck.rules.tree_tables import Combination, read_combinations, read_mirrors, read_rows
from mmcheck.tensor import Subspace

ASSUME, MIRROR, TIGHTEN, REFUTE, CLOSE, COMPLETE = range(6)


@dataclass(slots=True)
class Frame:
    low: Array
    high: Array
    room: Array  # limits - loads·low, for each row


class Stack:
    def __init__(self, terms: int, loads: Array, limits: Array) -> None:
        self.terms, self.loads, self.limits = terms, loads, limits
        self.loads_by_point = loads.T.copy()
        self.path: list[int] = []  # frame k assumes the first k of these points
        low = np.zeros(loads.shape[1], dtype=np.int64)
        self.frames = [Frame(low, low + terms, limits.astype(np.int16))]
        self.saturate(limits <= 0)

    def saturate(self, full: Array) -> None:
        """A row with no room left allows no further term at the points that load it."""
        top = self.frames[-1]
        frozen = self.loads[full].any(axis=0)
        np.minimum(top.high, top.low, out=top.high, where=frozen)

    def assume(self, point: int) -> None:
        require(len(self.path) < self.terms, "all the terms are assumed already")
        top = self.frames[-1]
        low = top.low.copy()
        low[point] += 1
        room = top.room - self.loads_by_point[point]
        self.path.append(point)
        self.frames.append(Frame(low, top.high.copy(), room))
        # Rows that were full before have frozen their points already.
        self.saturate((room <= 0) & (top.room > 0))

    def mirror(self, permutation: Array, level: int) -> None:
        """x[permutation] counts a decomposition too, so a frame's fact applies to it."""
        require(level < len(self.frames), f"the stack has no frame {level}")
        top, source = self.frames[-1], self.frames[level]
        applies = (top.low[permutation] >= source.low).all()
        require(applies, f"the mirror does not put the points of frame {level} among the assumed")
        top.high[permutation] = np.minimum(top.high[permutation], source.high)

    def combine(self, combination: Combination) -> tuple[Array, int, int]:
        """The inequality costs·x <= budget, and the least that costs·x can be in the top frame."""
        rows, multipliers, floor = combination
        top = self.frames[-1]
        costs = np.einsum("r,rp->p", multipliers, self.loads[rows]) - floor
        budget = int(multipliers @ self.limits[rows]) - floor * self.terms
        return costs, int(costs @ np.where(costs > 0, top.low, top.high)), budget

    def tighten(self, combination: Combination) -> None:
        costs, least, budget = self.combine(combination)
        top, costly = self.frames[-1], costs > 0
        most = top.low[costly] + (budget - least) // costs[costly]
        top.high[costly] = np.minimum(top.high[costly], most.clip(min=-1))

    def refute(self, combination: Combination) -> None:
        _, least, budget = self.combine(combination)
        if least <= budget:
            raise Rejected(f"the multipliers give {least} <= {budget}, which is no contradiction")
        self.discharge()

    def close(self) -> None:
        top = self.frames[-1]
        require((top.high < top.low).any(), "no point is assumed more often than it is allowed")
        self.discharge()

    def discharge(self) -> None:
        """No decomposition has x >= top.low, so the frame below excludes the last assumption."""
        self.frames.pop()
        if self.frames:
            top, point = self.frames[-1], self.path.pop()
            top.high[point] = min(top.high[point], top.low[point])


def check_tree(record: Record, space: Subspace, facts: Facts) -> int:
    stack = replay(record, record["lower"], space, facts)
    require(not stack.frames, "the tree stops before it has refuted the empty frame")
    return record["lower"]


def check_part(record: Record, space: Subspace, facts: Facts) -> None:
    """A part is a stretch of a tree's steps, and states the stack that they lead to."""
    stack = replay(record, record["goal"], space, facts)
    require(stack.frames, "a part must leave the empty frame open")
    path, highs = read_stack(record["stack"], stack)
    require(path == stack.path, "the stated path is not the one that the steps reach")
    for frame, high in zip(stack.frames, highs, strict=True):
        require((frame.high <= high).all(), "the stated stack excludes more than was proved")


def read_stack(packed: Record, stack: Stack) -> tuple[list[int], Array]:
    depth, point_count = packed["path"]["count"], stack.loads.shape[1]
    require(depth <= stack.terms, "the stated path is longer than there are terms")
    path = unpack_indices(packed, "path", depth, point_count)
    highs = unpack(packed, "highs", (depth + 1) * point_count)
    return path.tolist(), highs.reshape(depth + 1, point_count)


def opening_stack(record: Record, goal: int, space: Subspace, facts: Facts) -> Stack:
    """Starts from a bound of r on the same S, or goes on from a part of the same tree."""
    previous = facts.get(record["previous"])
    if isinstance(previous, Progress):
        require(previous.goal == goal, "the previous part has another goal")
    else:
        previous = earlier_bound(facts, record["previous"])
        require(previous.lower >= goal - 1, f"the previous bound is below {goal - 1}")
    require(previous.basis == space.codes, "the previous record has another basis")
    stack = Stack(goal - 1, *read_rows(record, space, facts, goal - 1))
    if isinstance(previous, Progress):
        path, highs = read_stack(previous.stack, stack)
        for level, high in enumerate(highs):
            if level > 0:
                stack.assume(path[level - 1])
            stack.frames[level].high = np.minimum(stack.frames[level].high, high)
    return stack


def replay(record: Record, goal: int, space: Subspace, facts: Facts) -> Stack:
    require(goal >= 1 and space.dimension >= 1, "a tree needs a positive bound and a nonzero S")
    within("bound of a tree", goal)
    stack = opening_stack(record, goal, space, facts)
    row_count, point_count = stack.loads.shape
    steps = unpack_indices(record, "steps", record["steps"]["count"], COMPLETE + 1)
    cited = record["combinations"]["gaps"]["count"]
    within("tree work", len(steps) * (row_count + point_count) + cited * point_count)
    uses = np.bincount(steps, minlength=COMPLETE + 1).tolist()
    mirrors = read_mirrors(record, space)
    points = iter(unpack_indices(record, "points", uses[ASSUME], point_count))
    mirror_uses = iter(unpack_indices(record, "mirror_uses", uses[MIRROR], len(mirrors)))
    levels = iter(unpack(record, "levels", uses[MIRROR]))
    combined = uses[TIGHTEN] + uses[REFUTE]
    combinations = read_combinations(record["combinations"], combined, row_count)
    within("tree table", uses[COMPLETE] * goal * space.dimension)
    with located("completion"):
        forest = Forest(record["completion"], space, stack.terms, uses[COMPLETE])
    profiles = np.full((uses[COMPLETE], stack.terms), -1, dtype=np.int16)
    unfilled = iter(profiles)

    for number, step in enumerate(steps.tolist()):
        try:
            require(stack.frames, "the empty frame is refuted already")
            if step == ASSUME:
                stack.assume(int(next(points)))
            elif step == MIRROR:
                stack.mirror(mirrors[next(mirror_uses)].astype(np.intp), next(levels))
            elif step == TIGHTEN:
                stack.tighten(next(combinations))
            elif step == REFUTE:
                stack.refute(next(combinations))
            elif step == CLOSE:
                stack.close()
            else:
                next(unfilled)[: len(stack.path)] = stack.path  # refuted below, all together
                stack.discharge()
        except Rejected as failure:
            raise Rejected(f"step {number}: {failure}") from None
    with located("completion"):
        check_completions(forest, space, profiles)
    return stack
