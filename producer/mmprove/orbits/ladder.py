"""The atlas that labels only the hyperplanes of representatives.

This is Schmalz's ladder (Betten et al., Error-Correcting Linear Codes, chapter 9). Any subspace is
reached from the whole space by a chain of hyperplanes, and its carrier is the product of theirs.
So the size of the atlas follows the number of orbits, whatever the number of subspaces.
"""

from functools import cached_property, lru_cache
from itertools import count

import numpy as np

from mmprove.algebra.linear import Array, gaussian_binomial, projective_points
from mmprove.families.problem import Problem
from mmprove.kernels.ladder import Rungs, fuse_rungs, link_rungs, locate
from mmprove.kernels.lanes import pack, unpack
from mmprove.kernels.subspaces import embed
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.census import MOST_POINTS
from mmprove.orbits.numbering import (
    count_subspaces,
    kernels_of_points,
    numbering_of,
    padded_bases,
)
from mmprove.support.errors import UserError
from mmprove.support.timing import stop_if_abandoned

MOST_ORBITS = 2**17
MOST_SUBSPACES = 2**48  # so that they can be counted, with their points, in 63 bits
# This many random elements generate a stabiliser, but for a rare miss that would list an orbit
# twice, and harm no proof.
GENERATORS = 48


def longest_ladder(q: int) -> int:
    """No problem of a greater dimension has room, whatever its group."""
    return next(n for n in count() if count_subspaces(q, n + 1) > MOST_SUBSPACES)


def require_room(problem: Problem, orbits: int = 0) -> None:
    """Refuses a problem that is sure to be too large; `orbits` have been found so far."""
    q, length = problem.q, problem.dimension
    subspaces = count_subspaces(q, length)
    if gaussian_binomial(length, 1, q) > MOST_POINTS or subspaces > MOST_SUBSPACES:
        raise UserError(
            f"{problem}: its first input has {length} entries, which is past what the table can "
            f"hold: {MOST_POINTS:,} points and 2^{MOST_SUBSPACES.bit_length() - 1} subspaces"
        )
    if (least := max(orbits, subspaces // problem.group.order)) > MOST_ORBITS:
        raise UserError(
            f"{problem}: under a group of order {problem.group.order:,} the first inputs have at "
            f"least {least:,} orbits, which is past what the table can hold: {MOST_ORBITS:,}"
        )


class Ladder(Atlas):
    """It is built from the top, so `rungs` counts the orbits in the opposite order."""

    work_for_a_label = 4

    def __init__(self, problem: Problem) -> None:
        require_room(problem)
        super().__init__(problem)
        length = problem.dimension
        none, no_rows = np.zeros(0, dtype=np.int64), np.zeros((0, length), dtype=np.int64)
        self.rungs = Rungs(none, no_rows, none, no_rows)
        numbers, sizes = np.array([count_subspaces(self.q, length) - 1]), np.ones(1, dtype=np.int64)
        bases: list[Array] = []
        all_sizes = [sizes]
        for dimension in range(length, 0, -1):
            level = padded_bases(self.q, length, numbers)[:, :dimension]
            numbers, sizes = self.add_level(level, numbers, sizes)
            bases += list(level)
            all_sizes.append(sizes)
            require_room(problem, len(bases) + len(numbers))
        self.bases, self.sizes = [no_rows, *reversed(bases)], np.concatenate(all_sizes)[::-1]

    def add_level(self, bases: Array, numbers: Array, sizes: Array) -> tuple[Array, Array]:
        """Adds the rungs of one dimension's orbits. Returns the numbers and sizes of the next."""
        q, lanes, numbering, old = self.q, self.lanes, self.numbering, self.rungs
        count, dimension, length = bases.shape
        points, first = pack(projective_points(q, dimension), q), len(old.targets)
        added = count * len(points)
        self.rungs = rungs = Rungs(
            starts=np.append(old.starts, first + len(points) * np.arange(count)),
            restrictions=np.vstack([old.restrictions, pack(bases.swapaxes(1, 2), q)]),
            targets=np.append(old.targets, np.full(added, -1)),
            carriers=np.pad(old.carriers, ((0, added), (0, 0))),
        )
        roots, maps = np.full(len(rungs.targets), -1), self.random_maps(dimension)
        for orbit, (number, size) in enumerate(zip(numbers, sizes, strict=True), len(old.starts)):
            stop_if_abandoned()
            random = maps[: GENERATORS if int(size) < self.group.order else 0]
            link_rungs(lanes, numbering, rungs, orbit, number, points, random, roots)

        inner, kernels = numbering_of(q, dimension), kernels_of_points(q, dimension)
        hyperplanes = np.concatenate(
            [embed(lanes, inner, numbering, basis, kernels) for basis in pack(bases, q)]
        )
        directions = pack(projective_points(q, length - dimension + 1), q)
        founders = fuse_rungs(lanes, numbering, rungs, first, hyperplanes, directions, roots)
        # Count the pairs of a subspace and a hyperplane of it, in two ways.
        pairs = np.zeros(len(founders), dtype=np.int64)
        np.add.at(pairs, rungs.targets[first:] - len(rungs.starts), sizes.repeat(len(points)))
        return founders, pairs // len(directions)

    def random_maps(self, dimension: int) -> Array:
        """Fresh ones for each dimension: the carriers so far are made of the earlier ones."""
        rng = np.random.default_rng([dimension, 1])
        units = np.eye(self.problem.dimension, dtype=np.int64)
        elements = np.array([self.group.random(rng) for _ in range(GENERATORS)])
        return pack(self.group.images(elements, units).swapaxes(1, 2), self.q)

    def located(self, numbers: Array, columns: int) -> tuple[Array, Array]:
        numbers = np.array(numbers, dtype=np.int64)
        carriers = np.empty((len(numbers), columns), dtype=np.int64)
        return self.top - locate(
            self.lanes, self.numbering, self.rungs, numbers, carriers
        ), carriers

    def orbits_of(self, numbers: Array) -> np.ndarray:
        return self.located(numbers, 0)[0]

    def carriers(self, numbers: Array) -> Array:
        length = self.problem.dimension
        columns = unpack(self.located(numbers, length)[1], self.q, length)
        return self.group.elements_of(columns.swapaxes(1, 2))

    @cached_property
    def kernels(self) -> list[Array]:
        from_top = np.split(self.top - self.rungs.targets, self.rungs.starts[1:])
        return [np.arange(0), *reversed(from_top)]


@lru_cache(maxsize=4)
def ladder_of(problem: Problem) -> Ladder:
    return Ladder(problem)
