"""Dense linear algebra mod a prime, for everything outside the hot loops."""

from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from mmprove.algebra.binary import binary_rank, binary_row_reduce

Array = NDArray[np.int64]


def row_reduce(matrix: Array, q: int) -> tuple[Array, list[int]]:
    """The nonzero rows of the reduced echelon form, and their pivot columns."""
    if q == 2:
        return binary_row_reduce(np.asarray(matrix, dtype=np.int64))
    rows = np.array(matrix, dtype=np.int64) % q
    pivots: list[int] = []
    for column in range(rows.shape[1]):
        top = len(pivots)
        if top == len(rows):
            break
        below = np.flatnonzero(rows[top:, column])
        if below.size == 0:
            continue
        rows[[top, top + below[0]]] = rows[[top + below[0], top]]
        pivot = rows[top] * pow(int(rows[top, column]), -1, q) % q
        hit = np.flatnonzero(rows[:, column])
        rows[hit] = (rows[hit] - np.outer(rows[hit, column], pivot)) % q
        rows[top] = pivot
        pivots.append(column)
    return rows[: len(pivots)], pivots


def rank(matrix: Array, q: int) -> int:
    narrow = matrix if matrix.shape[0] <= matrix.shape[1] else matrix.T
    if q == 2:
        return binary_rank(np.asarray(narrow, dtype=np.int64))
    return len(row_reduce(narrow, q)[1])


def null_space(matrix: Array, q: int) -> Array:
    """Rows that span the solutions of matrix @ x = 0."""
    rows, pivots = row_reduce(matrix, q)
    free = [column for column in range(matrix.shape[1]) if column not in pivots]
    basis = np.eye(matrix.shape[1], dtype=np.int64)[free]
    basis[:, pivots] = -rows[:, free].T % q
    return basis


def independent(rows: Array, q: int) -> list[int]:
    """The indices of the rows that are not combinations of earlier ones."""
    return row_reduce(rows.T, q)[1]


def solution(left: Array, right: Array, q: int) -> Array | None:
    """A matrix X with left·X = right, if there is one."""
    width = left.shape[1]
    rows, pivots = row_reduce(np.hstack([left, right]), q)
    if any(pivot >= width for pivot in pivots):
        return None
    found = np.zeros((width, right.shape[1]), dtype=np.int64)
    found[pivots] = rows[:, width:]
    return found


def inverse(matrix: Array, q: int) -> Array:
    found = solution(matrix, np.eye(len(matrix), dtype=np.int64), q)
    if found is None:
        raise ValueError("the matrix is singular")
    return found


def encode(vectors: Array, q: int) -> Array:
    """The code Σ v_i·q^i of each vector along the last axis."""
    return np.asarray(vectors, dtype=np.int64) @ q ** np.arange(vectors.shape[-1], dtype=np.int64)


def decode(codes: Iterable[int] | Array, q: int, length: int) -> Array:
    column = np.array(codes if isinstance(codes, np.ndarray) else list(codes), dtype=np.int64)
    return column[..., None] // q ** np.arange(length, dtype=np.int64) % q


def projective_points(q: int, dimension: int) -> Array:
    """The vectors whose last nonzero entry is 1, by increasing code: the format's points."""
    runs = [np.arange(q**i, 2 * q**i) for i in range(dimension)]
    return decode(np.concatenate(runs) if runs else [], q, dimension)


def point_index(q: int, dimension: int) -> Array:
    """For each code, the index of the point on its line; -1 for zero."""
    points = projective_points(q, dimension)
    index = np.full(q**dimension, -1, dtype=np.int64)
    for scalar in range(1, q):
        index[encode(points * scalar % q, q)] = np.arange(len(points))
    return index


@cache
def gaussian_binomial(n: int, k: int, q: int) -> int:
    """How many subspaces of dimension k a space of dimension n has."""
    count = 1
    for i in range(k):
        count = count * (q ** (n - i) - 1) // (q ** (i + 1) - 1)
    return count


def linear_generators(n: int, q: int) -> list[Array]:
    """A cycle of the coordinates, a shear and a scaling generate GL(n, q) up to scalars."""
    if n == 1:
        return []
    cycle, shear, scaling = (np.eye(n, dtype=np.int64) for _ in range(3))
    shear[0, 1] = 1
    scaling[0, 0] = next(g for g in range(1, q) if len({pow(g, i, q) for i in range(q)}) == q - 1)
    return [np.roll(cycle, 1, axis=0), shear] + ([scaling] if q > 2 else [])


def product(left: np.ndarray, right: np.ndarray, q: int) -> Array:
    """left @ right mod q, for reduced entries. They are exact as floats, which are far quicker."""
    return (left.astype(np.float64) @ right.astype(np.float64)).astype(np.int64) % q


def reciprocals(q: int) -> Array:
    """Of each field element, with 0 for 0."""
    return np.array([0] + [pow(k, -1, q) for k in range(1, q)])


def normalised(vectors: Array, q: int) -> Array:
    """Each row, scaled so that its last nonzero entry is 1."""
    if q == 2:
        return vectors
    last = vectors[np.arange(len(vectors)), -1 - (vectors[:, ::-1] != 0).argmax(axis=1)]
    return vectors * reciprocals(q)[last, None] % q


def ranks(matrices: Array, q: int) -> Array:
    """Of each matrix in a stack, for reduced entries."""
    wide = matrices if matrices.shape[1] <= matrices.shape[2] else matrices.swapaxes(1, 2)
    rows = wide.astype(np.uint8 if q < 16 else np.uint16)
    each, negated = np.arange(len(rows)), (-reciprocals(q) % q).astype(rows.dtype)
    found = np.zeros(len(rows), dtype=np.int64)
    while rows.shape[1]:
        top, rows = rows[:, 0], rows[:, 1:]
        columns = (top != 0).argmax(axis=1)
        pivots = top[each, columns]
        factors = rows[each, :, columns] * negated[pivots, None] % q
        rows = rows + factors[:, :, None] * top[:, None]
        rows -= rows // q * q
        found += pivots != 0
    return found
