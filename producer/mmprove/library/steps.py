"""One step from an array down to another, with the terms that it is sure to save."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mmprove.algebra.linear import Array, independent, inverse, product, rank
from mmprove.algebra.tensor import Scheme
from mmprove.search.flips import without_zero_terms

AXES = (0, 1, 2)


def identity(side: int) -> Array:
    return np.eye(side, dtype=np.int64)


def others(axis: int) -> tuple[int, int]:
    first, second = (other for other in AXES if other != axis)
    return first, second


def along(array: Array, axis: int, matrix: Array, q: int) -> Array:
    """The array whose slices along the axis are these combinations of the old ones."""
    return np.moveaxis(product(np.moveaxis(array, axis, 2), matrix.T, q), 2, axis)


def flattening(array: Array, axis: int) -> Array:
    first, second = others(axis)
    columns = array.shape[first] * array.shape[second]
    return np.moveaxis(array, axis, 0).reshape(array.shape[axis], columns)


@dataclass(frozen=True, eq=False)
class Step:
    """Applies `maps[i]` to axis i, and then puts the axes in the order `order`.

    It saves a term for each row of `aside[i]`, a vector on axis i that the map on `axis` does not
    see. The conditions are those of a quotient in docs/format.md, with `axis` for the outputs.
    """

    q: int
    maps: tuple[Array, ...]
    order: tuple[int, ...]
    aside: tuple[Array, ...]
    axis: int

    @staticmethod
    def of(
        q: int,
        maps: Sequence[Array],
        order: Sequence[int] = AXES,
        aside: dict[int, Array] | None = None,
        axis: int = 2,
    ) -> "Step":
        rows = ((aside or {}).get(i, maps[i][:0]) for i in AXES)
        return Step(q, tuple(maps), tuple(order), tuple(rows), axis)

    @staticmethod
    def turning(q: int, sides: Sequence[int], order: Sequence[int] = AXES) -> "Step":
        return Step.of(q, [identity(side) for side in sides], order)

    @property
    def gain(self) -> int:
        return sum(map(len, self.aside))

    def then(self, later: "Step") -> "Step":
        """Both maps in turn, with what `later` sets aside, on this step's axes. That may fail to
        meet the conditions there: see `holds_in`."""
        places = [self.order.index(axis) for axis in AXES]
        maps = (product(later.maps[places[i]], self.maps[i], self.q) for i in AXES)
        aside = (product(later.aside[places[i]], self.maps[i], self.q) for i in AXES)
        order = tuple(self.order[place] for place in later.order)
        return Step(self.q, tuple(maps), order, tuple(aside), self.order[later.axis])

    def image(self, array: Array) -> Array:
        for axis in AXES:
            array = along(array, axis, self.maps[axis], self.q)
        return array.transpose(self.order)

    def holds_in(self, array: Array, within: Array) -> bool:
        """Whether it saves its gain in the array with `axis` restricted to the rows of `within`."""
        q, (first, second) = self.q, others(self.axis)
        for axis in (first, second):
            slices = along(array, axis, self.aside[axis], q)
            seen = along(slices, self.axis, within, q)
            if along(slices, self.axis, self.maps[self.axis], q).any():
                return False
            if rank(flattening(seen, axis), q) < len(self.aside[axis]):
                return False
        return not along(seen, first, self.aside[first], q).any()

    def carried(self, scheme: Scheme) -> Scheme:
        """A scheme for the image, shorter by at least the gain: the substitution, carried out."""
        q, factors = self.q, [scheme.first, scheme.second, scheme.third]
        for axis in AXES:
            if len(self.aside[axis]):
                values = product(factors[axis], self.aside[axis].T, q)
                chosen = independent(values, q)
                weights = product(values, inverse(values[chosen], q), q)
                factors[axis] = (factors[axis] - product(weights, factors[axis][chosen], q)) % q
                factors = [factor[factors[axis].any(axis=1)] for factor in factors]
        mapped = (product(factors[axis], self.maps[axis].T, q) for axis in self.order)
        return without_zero_terms(Scheme(*mapped), q)

    def undone(self) -> "Step":
        """Of a change of basis."""
        maps = [inverse(self.maps[axis], self.q) for axis in self.order]
        return Step.of(self.q, maps, [self.order.index(axis) for axis in AXES])


def carried_along(steps: Sequence[Step], scheme: Scheme) -> Scheme:
    for step in steps:
        scheme = step.carried(scheme)
    return scheme
