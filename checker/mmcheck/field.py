"""Exact linear algebra over a prime field, on whole batches of matrices at once.

Entries are int32 between 0 and q - 1. With q <= 251, a sum of up to 2^15 products fits.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mmcheck.errors import require
from mmcheck.limits import batches, within

Array = NDArray[Any]


class Field:
    def __init__(self, q: int) -> None:
        within("field", q)
        require(q >= 2 and all(q % k for k in range(2, q)), f"the field size {q} is not prime")
        self.q = q
        self.inverses = np.array([0] + [pow(x, -1, q) for x in range(1, q)], dtype=np.int32)

    def elements(self, values: Array) -> Array:
        require((values < self.q).all(), f"an entry is not an element of F{self.q}")
        return values.astype(np.int32)

    def reduce(self, values: Array) -> Array:
        # numpy divides by a constant several times faster than it takes a remainder.
        return values & 1 if self.q == 2 else values - values // self.q * self.q

    def product(self, left: Array, right: Array) -> Array:
        return self.reduce(left @ right)

    def apply(self, matrices: Array, vectors: Array) -> Array:
        """Each matrix times its own vector."""
        return self.reduce(np.einsum("nij,nj->ni", matrices, vectors))

    def place_values(self, length: int) -> Array:
        within("number of vectors in a space", self.q**length)
        return self.q ** np.arange(length, dtype=np.int64)

    def encode(self, vectors: Array) -> Array:
        """The code Σ v_i·q^i of each vector."""
        return vectors @ self.place_values(vectors.shape[-1])

    def decode(self, codes: Array, length: int) -> Array:
        return self.reduce(codes[..., None] // self.place_values(length)).astype(np.int32)

    def leading(self, vectors: Array) -> Array:
        """The last nonzero entry of each vector, or 0."""
        backwards = vectors[..., ::-1]
        position = (backwards != 0).argmax(axis=-1, keepdims=True)
        return np.take_along_axis(backwards, position, axis=-1)

    def normalise(self, vectors: Array) -> Array:
        """The multiple of each vector whose leading entry is 1: it has the least code."""
        return self.reduce(vectors * self.inverses[self.leading(vectors)])

    def count_points(self, length: int) -> int:
        return (self.q**length - 1) // (self.q - 1)

    def points(self, length: int) -> Array:
        """The normalised nonzero vectors, by increasing code."""
        within("number of points", self.count_points(length))
        codes = [code for i in range(length) for code in range(self.q**i, 2 * self.q**i)]
        return self.decode(np.array(codes, dtype=np.int64), length)

    def echelon(self, matrices: Array) -> Array:
        """The reduced echelon form of each matrix in a batch, as a square.

        Row j of a result is the row whose first nonzero entry, a 1, is in column j; it is zero
        if column j has no pivot. So the diagonal marks the pivots.
        """
        count, height, width = matrices.shape
        if self.q == 2:
            return binary_echelon(matrices)
        forms = np.zeros((count, width, width), dtype=np.int32)
        for batch in batches(count, (height + width) * width):
            forms[batch] = self.eliminate(matrices[batch])
        return forms

    def eliminate(self, matrices: Array) -> Array:
        count, height, width = matrices.shape
        # The last `width` rows collect the result; later pivots are cleared from them as well.
        rows = np.zeros((count, height + width, width), dtype=np.int32)
        rows[:, :height] = matrices
        for j in range(width if height else 0):
            first = (rows[:, :height, j] != 0).argmax(axis=1)
            pivot = rows[np.arange(count), first, j:]  # scaled to zero if the column is zero
            pivot = self.reduce(pivot * self.inverses[pivot[:, :1]])
            live = rows[:, : height + j, j:]
            live[...] = self.reduce(live - live[:, :, :1] * pivot[:, None, :])
            rows[:, height + j, j:] = pivot
        return rows[:, height:]

    def ranks(self, matrices: Array) -> Array:
        if matrices.shape[2] > matrices.shape[1]:
            matrices = matrices.transpose(0, 2, 1)
        return pivots(self.echelon(matrices)).sum(axis=1)

    def rank(self, matrix: Array) -> int:
        return int(self.ranks(matrix[None])[0])

    def echelon_by_owner(self, rows: Array, owners: Array, count: int) -> Array:
        """For each of `count` owners, the echelon form of the rows that belong to it."""
        width = rows.shape[1]
        kept = np.flatnonzero(rows.any(axis=1))
        kept = kept[np.argsort(owners[kept], kind="stable")]
        rows, owners = rows[kept], owners[kept]
        _, position = ragged(np.bincount(owners))
        forms = np.zeros((count, width, width), dtype=np.int32)
        # Owners take in `width` rows a round, so that one long list does not pad the others.
        for start in range(0, position.max(initial=-1) + 1, width):
            now = (start <= position) & (position < start + width)
            busy, slot = np.unique(owners[now], return_inverse=True)
            line = position[now] - start
            fresh = np.zeros((len(busy), line.max() + 1, width), dtype=np.int32)
            fresh[slot, line] = rows[now]
            forms[busy] = self.echelon(np.concatenate([forms[busy], fresh], axis=1))
        return forms


def binary_echelon(matrices: Array) -> Array:
    """`Field.eliminate` for F2, step for step, with eight matrices in the bits of each byte."""
    count, height, width = matrices.shape
    bits = np.ascontiguousarray(matrices.astype(np.uint8).transpose(1, 2, 0))
    rows = np.zeros((height + width, width, (count + 7) // 8), dtype=np.uint8)
    rows[:height] = np.packbits(bits, axis=2)
    for j in range(width):
        first = rows[:height, j].copy()
        first[1:] &= ~np.bitwise_or.accumulate(first, axis=0)[:-1]
        pivot = np.bitwise_or.reduce(first[:, None] & rows[:height, j:], axis=0)
        live = rows[: height + j, j:]
        live ^= live[:, :1] & pivot
        rows[height + j, j:] = pivot
    forms = np.unpackbits(rows[height:], axis=2, count=count).transpose(2, 0, 1)
    return forms.astype(np.int32, order="C")


def pivots(forms: Array) -> Array:
    return forms.diagonal(axis1=-2, axis2=-1) != 0


def ragged(lengths: Array) -> tuple[Array, Array]:
    """For lists of these lengths laid end to end: the list of each item, and its place in it."""
    owners = np.repeat(np.arange(len(lengths)), lengths)
    return owners, np.arange(len(owners)) - (np.cumsum(lengths) - lengths)[owners]


def flattening(tensors: Array, axis: int) -> Array:
    """The matrix of each tensor that has one row for each slice along `axis` (0, 1 or 2)."""
    sliced = np.moveaxis(tensors, axis - 3, -3)
    return sliced.reshape(*sliced.shape[:-2], sliced.shape[-2] * sliced.shape[-1])
