"""The atlas that labels every subspace of first inputs with its orbit."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import count

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.families.problem import Problem
from mmprove.kernels.lanes import pack
from mmprove.kernels.subspaces import label_orbits, words_to
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.numbering import (
    count_subspaces,
    padded_bases,
    range_of_dimension,
)
from mmprove.support.errors import UserError

MOST_SUBSPACES = 2**24
MOST_POINTS = 2**15
MOST_ORBITS = 2**14


def fits_in_census(q: int, n: int) -> bool:
    return (q**n - 1) // (q - 1) <= MOST_POINTS and count_subspaces(q, n) <= MOST_SUBSPACES


def census_dimension(q: int) -> int:
    return next(n for n in count() if not fits_in_census(q, n + 1))


class Census(Atlas):
    """Subspaces go by their place in `numbering`, and `labels` has the orbit of each."""

    work_for_a_label = 1

    def __init__(self, problem: Problem, threads: int = 1) -> None:
        if not fits_in_census(problem.q, problem.dimension):
            raise UserError(
                f"{problem}: its first input has {problem.dimension} entries, which is past what "
                f"the table can hold: over F{problem.q}, at most {census_dimension(problem.q)}"
            )
        super().__init__(problem)
        self.generators = self.group.generators()
        self.labels, self.reached_by = self.label_subspaces(threads)
        self.representatives = np.flatnonzero(self.reached_by < 0)
        if len(self.representatives) > MOST_ORBITS:
            raise UserError(
                f"{problem}: under a group of order {self.group.order:,} the first inputs have "
                f"{len(self.representatives):,} orbits, past the {MOST_ORBITS:,} of the table"
            )
        padded = padded_bases(self.q, problem.dimension, self.representatives)
        self.bases = [basis[basis.any(axis=1)] for basis in padded]
        self.sizes = np.bincount(self.labels)

    def label_subspaces(self, threads: int) -> tuple[np.ndarray, np.ndarray]:
        """No orbit spans two dimensions, so the dimensions are labelled side by side."""
        length, maps = self.problem.dimension, self.as_linear_maps(self.generators)
        labels = np.full(count_subspaces(self.q, length), -1, dtype=np.int32)
        reached_by = np.full(len(labels), -1, dtype=np.int8)
        ranges = [range_of_dimension(self.q, length, d) for d in range(length + 1)]

        def label(numbers: tuple[int, int]) -> int:
            return label_orbits(self.lanes, self.numbering, maps, numbers, labels, reached_by)

        with ThreadPoolExecutor(threads) as pool:
            counts = list(pool.map(label, ranges))
        for dimension, (start, stop) in enumerate(ranges):
            labels[start:stop] += sum(counts[:dimension])
        return labels, reached_by

    def as_linear_maps(self, elements: Array) -> Array:
        units = np.eye(self.problem.dimension, dtype=np.int64)
        return pack(self.group.images(elements, units), self.q)

    def orbits_of(self, numbers: Array) -> np.ndarray:
        return self.labels[numbers]

    @cached_property
    def inverse_maps(self) -> Array:
        return self.as_linear_maps(np.array([self.group.invert(g) for g in self.generators]))

    def carriers(self, numbers: Array) -> Array:
        numbers = np.array(numbers, dtype=np.int64)
        words = words_to(self.lanes, self.numbering, self.reached_by, self.inverse_maps, numbers)
        carriers = np.tile(self.group.identity, (len(numbers), 1))
        for letters in words.T:
            going = np.flatnonzero(letters >= 0)
            if going.size:
                carriers[going] = self.group.compose(
                    carriers[going], self.generators[letters[going]]
                )
        return carriers


@dataclass(frozen=True)
class Order:
    """The threads change nothing in a census, so the cache does not look at them."""

    problem: Problem
    threads: int = field(compare=False)


def census_of(problem: Problem, threads: int = 1) -> Census:
    return cached_census(Order(problem, threads))


@lru_cache(maxsize=4)
def cached_census(order: Order) -> Census:
    return Census(order.problem, order.threads)
