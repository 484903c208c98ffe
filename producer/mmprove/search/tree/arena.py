"""Everything that a counting tree on one orbit works with: points, rows, mirrors, completion."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from mmprove.algebra.linear import Array, projective_points, rank
from mmprove.families.problem import Problem
from mmprove.kernels.lanes import pack
from mmprove.kernels.rows import breakable_rows
from mmprove.kernels.steps import TIGHTEN
from mmprove.kernels.subspaces import annihilator_masks
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.choosing import atlas_of
from mmprove.orbits.numbering import count_subspaces, numbering_of
from mmprove.orbits.stabiliser import permutations, stabiliser
from mmprove.search.completion import Completer
from mmprove.search.tree.recording import Trace, TreeWriter

MANY_POINTS = 2**11  # past this, the masks of all rows would fill a gigabyte
MIRROR_ENTRIES = 2**25  # mirrors × points; a larger group is used in part


@dataclass(frozen=True)
class Goal:
    """To show that an orbit has no decomposition into `terms` terms, given the smaller orbits."""

    problem: Problem
    orbit: int
    terms: int
    lowers: Sequence[int]

    @staticmethod
    def of(atlas: Atlas, orbit: int, terms: int, lowers: Array) -> "Goal":
        """Bounds that cannot matter are blanked, so that equal goals are equal as values."""
        return Goal(atlas.problem, orbit, terms, tuple((lowers * atlas.within[orbit]).tolist()))


@lru_cache(maxsize=2)
def subspaces_of(problem: Problem, orbit: int) -> Array:
    """The number in A of each proper subspace of the representative."""
    atlas = atlas_of(problem)
    count = count_subspaces(problem.q, int(atlas.dimensions[orbit]))
    return atlas.inside(orbit, np.arange(count - 1))


@lru_cache(maxsize=8)
def mirrors_of(problem: Problem, orbit: int, most: int) -> Array:
    return stabiliser(atlas_of(problem), orbit, most)


class Arena:
    """Points that no term can have are left out: `live` lists the others."""

    def __init__(self, goal: Goal) -> None:
        self.goal, self.terms, self.lowers = goal, goal.terms, np.array(goal.lowers)
        self.atlas = atlas = atlas_of(goal.problem)
        self.dimension = int(atlas.dimensions[goal.orbit])
        self.points = projective_points(atlas.q, self.dimension)
        # The hyperplane on which a point vanishes caps that point alone.
        self.caps = (self.terms - self.lowers[atlas.kernels[goal.orbit]]).clip(min=0)
        self.live = np.flatnonzero(self.caps)

    @cached_property
    def point_rows(self) -> Array:
        return self.atlas.point_hyperplanes(self.goal.orbit)

    @cached_property
    def subspaces(self) -> Array:
        return subspaces_of(self.goal.problem, self.goal.orbit)

    def limits(self, subspaces: Array) -> Array:
        return self.terms - self.lowers[self.atlas.orbits_of(subspaces)]

    def masks(self, inner_numbers: Array, points: Array) -> Array:
        q = self.atlas.q
        values = (self.points.astype(np.float32) @ points.T.astype(np.float32)).astype(np.int16)
        vanishing = np.zeros((len(self.points) + 1, 64 * (len(points) // 64 + 1)), dtype=bool)
        vanishing[:-1, : len(points)], vanishing[-1, : len(points)] = values % q == 0, True
        words = np.packbits(vanishing, axis=1, bitorder="little").view(np.int64)
        numbering = numbering_of(q, self.dimension)
        return annihilator_masks(
            self.atlas.lanes, numbering, inner_numbers, pack(self.points, q), words
        )

    @cached_property
    def capacity_rows(self) -> tuple[Array, Array, Array]:
        """The subspaces whose rows can matter, largest annihilator first; masks; limits."""
        atlas, lowers = self.atlas, self.lowers
        # A row is implied by that of a hyperplane with the same bound.
        gains, bounded = np.zeros(len(atlas), dtype=bool), np.flatnonzero(lowers)
        gains[0], gains[bounded] = True, lowers[bounded] > atlas.best_below(lowers, bounded)
        inner = np.flatnonzero(gains[atlas.orbits_of(self.subspaces)])
        masks, limits = (
            self.masks(inner, self.points[self.live]),
            self.limits(self.subspaces[inner]),
        )
        kept = breakable_rows(masks, limits, self.caps[self.live])
        return self.subspaces[inner[kept]], masks.take(kept, axis=1), limits[kept]

    @cached_property
    def pencils(self) -> list[Array]:
        """The family's pencils need first factors that are given on all of A."""
        return self.goal.problem.pencils() if self.goal.orbit == self.atlas.top else []

    @cached_property
    def pencil_rows(self) -> tuple[Array, Array]:
        """Loads on the live points, and limits."""
        q, tensor = self.atlas.q, self.goal.problem.tensor(self.atlas.bases[self.goal.orbit])
        loads = np.zeros((len(self.pencils), len(self.live)), dtype=np.int64)
        limits = np.zeros(len(self.pencils), dtype=np.int64)
        for k, pencil in enumerate(self.pencils):
            greatest = min(pencil.shape[1:])
            values = np.tensordot(self.points[self.live], pencil, 1)
            loads[k] = [greatest - rank(value, q) for value in values]
            flattened = np.sum([np.kron(p, t) for p, t in zip(pencil, tensor, strict=True)], axis=0)
            limits[k] = greatest * self.terms - rank(flattened, q)
        return loads, limits

    @cached_property
    def mirrors(self) -> Array:
        most = min(MIRROR_ENTRIES // max(len(self.live), 1), 2**18)
        return mirrors_of(self.goal.problem, self.goal.orbit, min(most, self.atlas.group.order))

    @cached_property
    def permutations(self) -> np.ndarray:
        place = np.zeros(len(self.points), dtype=np.int16)
        place[self.live] = np.arange(len(self.live))
        return place[permutations(self.atlas, self.goal.orbit, self.mirrors, self.live)]

    @cached_property
    def images(self) -> np.ndarray:
        return self.permutations.T.copy()

    @cached_property
    def completer(self) -> Completer:
        return Completer(self.atlas, self.goal.orbit, self.terms, self.lowers)

    def opening(self) -> Trace:
        """Steps that cap each point, after which the root frame has the highs `caps`."""
        capped = np.flatnonzero((self.caps > 0) & (self.caps < self.terms))
        ones = np.ones(len(capped), dtype=np.int32)
        return Trace(
            steps=ones * TIGHTEN,
            sizes=ones,
            rows=self.point_rows[capped],
            multipliers=ones,
            floors=ones * 0,
            saturating=self.point_rows[self.caps == 0],
        )

    def writer(self, completes: bool) -> TreeWriter:
        completer = self.completer if completes else None
        goal = self.goal
        return TreeWriter(
            self.atlas, goal.orbit, goal.terms, self.lowers, self.mirrors, self.pencils, completer
        )
