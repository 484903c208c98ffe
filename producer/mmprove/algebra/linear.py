"""Dense linear algebra mod a prime, for everything outside the hot loops."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.int64]


def row_reduce(matrix: Array, q: int) -> tuple[Array, list[int]]:
    """The nonzero rows of the reduced echelon form, and their pivot columns."""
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
    return len(row_reduce(narrow, q)[1])


def null_space(matrix: Array, q: int) -> Array:
    """Rows that span the solutions of matrix @ x = 0."""
    rows, pivots = row_reduce(matrix, q)
    free = [column for column in range(matrix.shape[1]) if column not in pivots]
    basis = np.eye(matrix.shape[1], dtype=np.int64)[free]
    basis[:, pivots] = -rows[:, free].T % q
    return basis


def inverse(matrix: Array, q: int) -> Array:
    size = len(matrix)
    rows, pivots = row_reduce(np.hstack([matrix, np.eye(size, dtype=np.int64)]), q)
    if pivots != list(range(size)):
        raise ValueError("the matrix is singular")
    return rows[:, size:]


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


def gaussian_binomial(n: int, k: int, q: int) -> int:
    """How many subspaces of dimension k a space of dimension n has."""
    count = 1
    for i in range(k):
        count = count * (q ** (n - i) - 1) // (q ** (i + 1) - 1)
    return count
