"""tree: no decomposition of T_S has exactly r terms, by counting the terms x_p at each point p."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mmcheck.core.errors import Rejected, located, require
from mmcheck.core.field import Array, concatenated, take
from mmcheck.core.limits import batches, within
from mmcheck.core.records import Facts, Record, earlier_bound, unpack, unpack_indices, unpack_table
from mmcheck.core.rules.completion import Forest, check_completions
from mmcheck.core.rules.pencil import flatten, read_family, weights
from mmcheck.core.tensor import Subspace

ASSUME, MIRROR, TIGHTEN, REFUTE, CLOSE, COMPLETE = range(6)


class Frame(NamedTuple):
    low: Array
    high: Array  # every decomposition with x >= low has x <= high
    room: Array  # limits - loads·low, for each row


class Stack:
    def __init__(self, terms: int, loads: Array, limits: Array) -> None:
        self.terms, self.loaded = terms, loads > 0
        self.loads_by_point = loads.T.astype(np.int16, order="C")
        self.path: list[int] = []  # frame k assumes the first k of these points
        self.frames: list[Frame] = []
        low = np.zeros(loads.shape[1], dtype=np.int64)
        self.push(low, low + terms, limits.astype(np.int16))

    def push(self, low: Array, high: Array, room: Array) -> None:
        """Saturates: a row with no room left allows no further term at the points that load it."""
        full = (room <= 0).nonzero()[0]
        frozen = np.logical_or.reduce(self.loaded.take(full, axis=0))
        room[full] = 2**14  # its points stay frozen in the frames above, so the row can rest
        self.frames.append(Frame(low, np.where(frozen, np.minimum(high, low), high), room))

    def assume(self, point: int) -> None:
        require(len(self.path) < self.terms, "all the terms are assumed already")
        top = self.frames[-1]
        low = top.low.copy()
        low[point] += 1
        self.path.append(point)
        self.push(low, top.high, top.room - self.loads_by_point[point])

    def mirror(self, permutation: Array, level: int) -> None:
        """x[permutation] counts a decomposition too, so a frame's fact applies to it."""
        require(level < len(self.frames), f"the stack has no frame {level}")
        top, source = self.frames[-1], self.frames[level]
        applies = (top.low[permutation] >= source.low).all()
        require(applies, f"the mirror does not put the points of frame {level} among the assumed")
        top.high[permutation] = np.minimum(top.high[permutation], source.high)

    def least(self, costs: Array) -> int:
        """The least that costs·x can be in the top frame."""
        top = self.frames[-1]
        return int(costs.dot(np.where(costs > 0, top.low, top.high)))

    def tighten(self, costs: Array, budget: int) -> None:
        top, costly = self.frames[-1], costs > 0
        most = top.low[costly] + (budget - self.least(costs)) // costs[costly]
        top.high[costly] = np.minimum(top.high[costly], most.clip(min=-1))

    def refute(self, costs: Array, budget: int) -> None:
        if (least := self.least(costs)) <= budget:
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
    depth, point_count = packed["path"]["count"], len(stack.frames[0].low)
    require(depth <= stack.terms, "the stated path is longer than there are terms")
    path = unpack_indices(packed, "path", depth, point_count)
    return path.tolist(), unpack_table(packed, "highs", point_count, depth + 1)


def replay(record: Record, goal: int, space: Subspace, facts: Facts) -> Stack:
    require(goal >= 1 and space.dimension >= 1, "a tree needs a positive bound and a nonzero S")
    within("bound of a tree", goal)
    previous, terms = facts.get(record["previous"]), goal - 1
    if isinstance(previous, dict):  # a part
        require(previous["goal"] == goal, "the previous part has another goal")
        basis = tuple(previous["basis"])
    else:
        previous = earlier_bound(facts, record["previous"])
        require(previous.lower >= terms, f"the previous bound is below {terms}")
        basis = previous.basis
    require(basis == space.codes, "the previous record has another basis")
    loads, limits = read_rows(record, space, facts, terms)
    stack = Stack(terms, loads, limits)
    if isinstance(previous, dict):
        path, highs = read_stack(previous["stack"], stack)
        for level, high in enumerate(highs):
            if level > 0:
                stack.assume(path[level - 1])
            stack.frames[level].high[:] = np.minimum(stack.frames[level].high, high)

    steps = unpack_indices(record, "steps", record["steps"]["count"], COMPLETE + 1)
    cited = record["combinations"]["gaps"]["count"]
    within("tree work", len(steps) * sum(loads.shape) + cited * len(space.points))
    uses = np.bincount(steps, minlength=COMPLETE + 1).tolist()  # of each kind of step
    mirrors = read_mirrors(record, space)
    points = map(int, unpack_indices(record, "points", uses[ASSUME], len(space.points)))
    mirror_uses = iter(unpack_indices(record, "mirror_uses", uses[MIRROR], len(mirrors)))
    levels = iter(unpack(record, "levels", uses[MIRROR]))
    combined = uses[TIGHTEN] + uses[REFUTE]
    combinations = read_combinations(record["combinations"], combined, loads, limits, terms)
    within("tree table", uses[COMPLETE] * goal * space.dimension)
    with located("completion"):
        forest = Forest(record["completion"], space, terms, uses[COMPLETE])
    profiles = np.full((uses[COMPLETE], terms), -1, dtype=np.int16)
    unfilled = iter(range(len(profiles)))

    for number, step in enumerate(steps.tolist()):
        try:
            require(stack.frames, "the empty frame is refuted already")
            if step == ASSUME:
                stack.assume(next(points))
            elif step == MIRROR:
                stack.mirror(mirrors[next(mirror_uses)].astype(np.intp), next(levels))
            elif step == TIGHTEN:
                stack.tighten(*next(combinations))
            elif step == REFUTE:
                stack.refute(*next(combinations))
            elif step == CLOSE:
                stack.close()
            else:
                profiles[next(unfilled), : len(stack.path)] = stack.path  # all are refuted below
                stack.discharge()
        except Rejected as failure:
            raise Rejected(f"step {number}: {failure}") from None
    with located("completion"):
        check_completions(forest, space, profiles)
    return stack


def read_rows(record: Record, space: Subspace, facts: Facts, terms: int) -> list[Array]:
    """Inequalities loads[i]·x <= limits[i], with loads >= 0, true of every decomposition."""
    field, points = space.field, space.points
    families = [read_family(packed, space) for packed in record["pencils"]]
    count = record["sources"]["count"] + sum(map(len, families))
    within("number of rows", count)
    within("tree table", count * len(points))
    entries = points.size + space.tensor[0].size ** 2  # P·d + (nb·nc)², times Σ m·n below
    within("pencil work", sum(family[:, 0].size for family in families) * entries)
    with located("rows"):
        tables = [capacity_rows(record, space, facts, terms)]
    for pencils in families:
        # Σ rank Φ(a_t) >= rank (Φ⊗id)(T_S), subtracted from r times the greatest possible rank.
        greatest = min(pencils.shape[2:])
        limits = greatest * terms - field.ranks(flatten(field, pencils, space.tensor[None]))
        loads = greatest - weights(field, pencils, points[None])
        tables.append((loads.astype(np.uint8), limits))
    return concatenated(tables)


def capacity_rows(record: Record, space: Subspace, facts: Facts, terms: int) -> tuple[Array, Array]:
    """At most r - L(S') terms vanish on a subspace S' of S."""
    sources, length = unpack(record, "sources"), space.problem.symmetry_length
    carriers = unpack_table(record, "carriers", length, len(sources))
    cited, which = np.unique(sources, return_inverse=True)
    bounds = [earlier_bound(facts, index) for index in cited.tolist()]
    # Zero vectors pad the bases to one length. They lie in S, and every point vanishes on them.
    longest, side = max((len(bound.basis) for bound in bounds), default=0), space.basis.shape[1]
    padded = [bound.basis + (0,) * (longest - len(bound.basis)) for bound in bounds]
    codes = [code for basis in padded for code in basis]
    bases = space.vectors(codes).reshape(len(bounds), longest, side)
    loads = np.zeros((len(sources), len(space.points)), dtype=np.uint8)
    for batch in batches(len(sources), side**2 + longest * len(space.points)):
        inside = space.images(take(bases, which[batch]), carriers[batch])
        # Few of those vectors are distinct, so each is evaluated once at all the points.
        distinct, places = np.unique(space.field.encode(inside), return_inverse=True)
        values = space.field.product(space.points, space.field.decode(distinct, space.dimension).T)
        vanishes = values.T == 0  # [distinct vector, point]
        loads[batch] = vanishes[places].all(axis=1)  # `places` is [row, vector of its basis]
    return loads, terms - np.array([bound.lower for bound in bounds], dtype=np.int64)[which]


def read_mirrors(record: Record, space: Subspace) -> Array:
    """For each symmetry g that fixes S, the permutation p -> p∘g of the points."""
    field, points = space.field, space.points
    table = unpack_table(record, "mirrors", space.problem.symmetry_length)
    within("tree table", len(table) * len(points))
    permutations = np.zeros((len(table), len(points)), dtype=np.uint16)
    with located("mirrors"):
        for batch in batches(len(table), space.basis.shape[1] ** 2 + points.size):
            action = space.images(space.basis, table[batch])
            moved = field.normalise(field.product(points, action.swapaxes(1, 2)))
            permutations[batch] = np.searchsorted(field.encode(points), field.encode(moved))
    return permutations


def read_combinations(
    packed: Record, count: int, loads: Array, limits: Array, terms: int
) -> Iterator[tuple[Array, int]]:
    """For each combination, the costs and the budget of its inequality costs·x <= budget."""
    sizes, floors = unpack(packed, "sizes", count), unpack(packed, "floors", count)
    within("size of a combination", sizes.max(initial=0))
    multipliers = unpack(packed, "multipliers", sizes.sum())
    within("multiplier", max(multipliers.max(initial=0), floors.max(initial=0)))
    gaps, stops = unpack(packed, "gaps", sizes.sum()), np.cumsum(sizes)

    def inequality(start: int, stop: int, floor: int) -> tuple[Array, int]:
        rows, factors = gaps[start:stop].cumsum(), multipliers[start:stop]
        if len(rows) and rows[-1] >= len(loads):  # no gap is negative, so the last is the greatest
            raise Rejected("a combination cites a row that does not exist")
        costs = factors.dot(loads.take(rows, axis=0)) - floor
        return costs, int(factors.dot(limits.take(rows))) - floor * terms

    return map(inequality, (stops - sizes).tolist(), stops.tolist(), floors.tolist())
