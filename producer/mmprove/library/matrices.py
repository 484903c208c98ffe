"""Matrix products, and the chain lemma (Tomar, arXiv 2610.11823).

To shorten one side by 1 saves as many terms as either other side is long.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import permutations

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.families.matrix import MatrixProduct
from mmprove.library.cases import Case, Move
from mmprove.library.steps import Step, identity, others

Shape = tuple[int, ...]

SIDES_OF_AXIS = ((0, 1), (1, 2), (0, 2))


def axis_of(side: int, other: int) -> int:
    return SIDES_OF_AXIS.index((min(side, other), max(side, other)))


def sides_of(shape: Shape) -> tuple[int, ...]:
    return tuple(shape[rows] * shape[columns] for rows, columns in SIDES_OF_AXIS)


def block(shape: Shape, part: Shape, corner: Shape = (0, 0, 0)) -> list[Array]:
    """For each axis, the matrix that picks the entries of a sub-product."""
    picks = [np.eye(part[i], shape[i], corner[i], dtype=np.int64) for i in range(3)]
    return [np.kron(picks[rows], picks[columns]) for rows, columns in SIDES_OF_AXIS]


def with_side(shape: Shape, side: int, length: int) -> Shape:
    return (*shape[:side], length, *shape[side + 1 :])


def longest_other(shape: Shape, side: int) -> int:
    return max(reversed(others(side)), key=shape.__getitem__)


def shortening(q: int, shape: Shape, side: int, length: int, across: int) -> list[Step]:
    """It sets aside what it drops of the matrix that has the sides `side` and `across`."""
    rest = with_side(shape, side, shape[side] - length)
    dropped = block(shape, rest, with_side((0, 0, 0), side, length))
    axis, restricted = axis_of(side, across), axis_of(side, 3 - side - across)
    kept = block(shape, with_side(shape, side, length))
    return [Step.of(q, kept, aside={axis: dropped[axis]}, axis=restricted)]


def turning(q: int, shape: Shape, turned: Shape) -> Step:
    """To the same sides in another order."""
    old = next(p for p in permutations(range(3)) if tuple(shape[i] for i in p) == turned)
    maps, order = {}, []
    for rows, columns in ((old[i], old[j]) for i, j in SIDES_OF_AXIS):
        entries = np.arange(shape[rows] * shape[columns])
        if rows > columns:
            entries = entries.reshape(shape[columns], shape[rows]).T.ravel()
        order.append(axis_of(rows, columns))
        maps[order[-1]] = identity(len(entries))[entries]
    return Step.of(q, [maps[axis] for axis in range(3)], order)


@dataclass(frozen=True)
class MatrixCase(Case):
    shape: Shape

    @property
    def key(self) -> tuple[object, ...]:
        return "matrix", *sorted(self.shape)

    @property
    def sides(self) -> tuple[int, ...]:
        return sides_of(self.shape)

    @property
    def problem(self) -> MatrixProduct:
        n0, n1, n2 = self.shape
        return MatrixProduct(self.q, (n0, n1, n2))

    def moves(self, wanted: Sequence[Case]) -> Iterator[Move]:
        """A header keeps the leading inputs, so it can drop only rows of the first matrix."""
        q, shape = self.q, self.shape
        ways = [(0, 1)] if self.is_long else [(i, longest_other(shape, i)) for i in range(3)]
        for side, across in ways:
            for length in range(1, shape[side]):
                case = MatrixCase(q, with_side(shape, side, length))
                gain = (shape[side] - length) * shape[across]
                yield Move(case, gain, partial(shortening, q, shape, side, length, across))

    def matching(self, other: "MatrixCase") -> Step:
        return turning(self.q, self.shape, other.shape)
