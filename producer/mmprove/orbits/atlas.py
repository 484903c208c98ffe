"""What the engine may know of the orbits of subspaces. Nothing here asks for a list of them all."""

from abc import ABC, abstractmethod
from functools import cached_property
from itertools import pairwise

import numpy as np

from mmprove.algebra.linear import Array, encode
from mmprove.families.problem import Problem
from mmprove.kernels.lanes import lanes_for, pack
from mmprove.kernels.lattice import Links, greatest_below, mark_inner, reverse_links
from mmprove.kernels.subspaces import embed
from mmprove.orbits.numbering import (
    kernels_of_points,
    numbering_of,
    numbers_of_dimension,
    numbers_of_spans,
)


class Atlas(ABC):
    """Orbits are numbered by dimension, so 0 is the zero space and the last is all of A.

    A subspace goes by its *number* in `numbering`, which is worked out and not stored.
    """

    bases: list[Array]  # the reduced basis of each orbit's representative
    sizes: Array  # how many subspaces each orbit has
    work_for_a_label: int  # to list a subspace with its orbit, in tenths of a microsecond

    def __init__(self, problem: Problem) -> None:
        self.problem, self.q, self.group = problem, problem.q, problem.group
        self.lanes = lanes_for(self.q)
        self.numbering = numbering_of(self.q, problem.dimension)

    def numbers(self, spanning: Array) -> Array:
        """Of the span of each list of vectors, in an array (lists, vectors, entries)."""
        return numbers_of_spans(self.q, spanning)

    def inside(self, orbit: int, inner: Array) -> Array:
        """The numbers of subspaces of a representative, which `numbering` names in its basis."""
        if orbit == self.top:
            return inner
        numbering = numbering_of(self.q, int(self.dimensions[orbit]))
        return embed(self.lanes, numbering, self.numbering, pack(self.bases[orbit], self.q), inner)

    @abstractmethod
    def orbits_of(self, numbers: Array) -> np.ndarray: ...

    @abstractmethod
    def carriers(self, numbers: Array) -> Array:
        """For each subspace, a symmetry that maps its orbit's representative onto it."""

    def __len__(self) -> int:
        return len(self.bases)

    @property
    def top(self) -> int:
        return len(self.bases) - 1

    @cached_property
    def dimensions(self) -> Array:
        return np.array([len(basis) for basis in self.bases])

    @cached_property
    def ranges(self) -> list[tuple[int, int]]:
        """For each dimension, its first orbit and the first of the next."""
        starts = np.searchsorted(self.dimensions, np.arange(self.problem.dimension + 2))
        return list(pairwise(starts.tolist()))

    def codes(self, orbit: int) -> list[int]:
        return encode(self.bases[orbit], self.q).tolist()

    def of_dimension(self, dimension: int) -> list[int]:
        return np.flatnonzero(self.dimensions == dimension).tolist()

    def number(self, spanning: Array) -> int:
        return int(self.numbers(spanning[None])[0])

    def orbit(self, spanning: Array) -> int:
        return int(self.orbits_of(self.numbers(spanning[None]))[0])

    def point_hyperplanes(self, orbit: int) -> Array:
        """For each point of a representative, the number of the hyperplane where it vanishes."""
        dimension = int(self.dimensions[orbit])
        return self.inside(orbit, kernels_of_points(self.q, dimension)) if orbit else np.arange(0)

    @cached_property
    def hyperplanes(self) -> list[Array]:
        """For each orbit, the numbers of its representative's hyperplanes, in its own order."""
        return [
            self.inside(orbit, numbers_of_dimension(self.q, d, d - 1)) if d else np.arange(0)
            for orbit, d in enumerate(self.dimensions.tolist())
        ]

    @cached_property
    def kernels(self) -> list[Array]:
        """For each orbit, the orbits of its `point_hyperplanes`."""
        return [self.orbits_of(self.point_hyperplanes(orbit)) for orbit in range(len(self))]

    @cached_property
    def below(self) -> list[Array]:
        """For each orbit, the orbits of its hyperplanes."""
        return [np.unique(orbits) for orbits in self.kernels]

    @cached_property
    def down(self) -> Links:
        """`kernels`, as compiled code takes them."""
        starts = np.cumsum([0, *map(len, self.kernels)])
        return Links(starts, np.concatenate(self.kernels, dtype=np.int32))

    @cached_property
    def up(self) -> Links:
        back = Links(*map(np.zeros_like, self.down))
        reverse_links(self.down, back)
        return back

    def best_below(self, lowers: Array, orbits: Array) -> Array:
        """For each of these orbits, the best bound of a hyperplane; -1 if it has none."""
        best = np.full(len(orbits), -1)
        greatest_below(self.down, lowers, orbits, best)
        return best

    def inner(self, orbit: int) -> Array:
        """The orbits of the proper subspaces, in order: a row of `within`, without the table."""
        marks = np.zeros(orbit + 1, dtype=bool)
        marks[orbit] = True
        mark_inner(self.down, marks)
        return np.flatnonzero(marks[:orbit])

    @cached_property
    def within(self) -> np.ndarray:
        """within[outer, inner]: whether `outer` has a proper subspace in the orbit `inner`."""
        within = np.zeros((len(self), len(self)), dtype=bool)
        for orbit, below in enumerate(self.below):
            within[orbit] = within[below].any(axis=0)
            within[orbit, below] = True
        return within
