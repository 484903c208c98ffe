"""Exact linear algebra over a prime field, on whole batches of matrices at once.

Entries lie between 0 and q - 1. For odd q they are int32, where a sum of 2^15 products fits. For
q = 2 they are int8, where a sum may wrap, but keeps its parity.

The first axis of an array is the batch, so `x[None]` is a batch of one. `zeros` and `take` make it
the innermost in memory, so that numpy works on many matrices at once. No result depends on that.
"""

from collections.abc import Iterable

import numpy as np

from mmcheck.core.errors import require
from mmcheck.core.limits import within

Array = np.ndarray


class Field:
    def __init__(self, q: int) -> None:
        if np.arange(0).itemsize != 8:
            raise RuntimeError("counts and codes need numpy's default integer to have 64 bits")
        within("field", q)
        require(q >= 2 and all(q % k for k in range(2, q)), f"the field size {q} is not prime")
        self.q, self.dtype = q, np.int8 if q == 2 else np.int32
        self.inverses = np.array([0] + [pow(x, -1, q) for x in range(1, q)], dtype=self.dtype)

    def elements(self, values: Array) -> Array:
        require((values < self.q).all(), f"an entry is not an element of F{self.q}")
        return values.astype(self.dtype, order="F")

    def squares(self, table: Array, *sides: int) -> list[Array]:
        """Each row of the table cut into square matrices with these sides."""
        parts = np.split(self.elements(table), np.cumsum(np.square(sides))[:-1], axis=1)
        return [part.reshape(-1, side, side) for part, side in zip(parts, sides, strict=True)]

    def zeros(self, count: int, *sides: int) -> Array:
        return np.rollaxis(np.zeros((*sides, count), dtype=self.dtype), len(sides))

    def identity(self, side: int) -> Array:
        return np.eye(side, dtype=self.dtype)

    def reduce(self, values: Array) -> Array:
        # numpy divides by a constant several times faster than it takes a remainder.
        return values & 1 if self.q == 2 else values - values // self.q * self.q

    def contract(self, indices: str, left: Array, right: Array) -> Array:
        return self.reduce(np.einsum(indices, left, right))

    def product(self, left: Array, right: Array) -> Array:
        batch = np.broadcast_shapes(left.shape[:-2], right.shape[:-2])
        out = self.zeros(*batch, left.shape[-2], right.shape[-1])
        return self.reduce(np.einsum("...ij,...jk->...ik", left, right, out=out))

    def apply(self, matrices: Array, chosen: Array, vectors: Array) -> Array:
        """Each vector times its own chosen matrix. Over F2 a row is fetched as one word."""
        if self.q == 2:
            words = take(self.encode(matrices), chosen) & self.encode(vectors)[:, None]
            return self.reduce(np.bitwise_count(words).view(np.int8))
        return self.contract("nij,nj->ni", take(matrices, chosen), vectors)

    def sandwich(self, left: Array, tensors: Array, right: Array) -> Array:
        """U·Z·Vᵀ for every slice Z of each tensor, with its own U and V."""
        return self.product(self.product(left[:, None], tensors), right[:, None].swapaxes(2, 3))

    def place_values(self, length: int) -> Array:
        """The powers of q, in the narrowest signed type that holds every code."""
        within("number of vectors in a space", self.q**length)
        return np.array([self.q**i for i in range(length)], np.min_scalar_type(-(self.q**length)))

    def encode(self, vectors: Array) -> Array:
        """The code Σ v_i·q^i of each vector."""
        return np.einsum("...i,i->...", vectors, self.place_values(vectors.shape[-1]))

    def decode(self, codes: Array, length: int) -> Array:
        vectors = self.zeros(len(codes), length)
        for i, place in enumerate(self.place_values(length)):
            vectors[:, i] = self.reduce(codes // place)
        return vectors

    def leading(self, vectors: Array) -> Array:
        """The last nonzero entry of each vector, or 0."""
        return (vectors * last_nonzero(vectors)).sum(axis=-1, keepdims=True, dtype=self.dtype)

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
        """The reduced echelon form of each matrix, as a square whose diagonal marks the pivots.

        Row j of a result is the row whose first nonzero entry, a 1, is in column j, or else zero.
        """
        count, height, width = matrices.shape
        if self.q == 2:
            return binary_echelon(matrices)
        # The last `width` rows collect the result; later pivots are cleared from them as well.
        rows = self.zeros(count, height + width, width)
        rows[:, :height] = matrices
        del matrices  # a fifth of the memory, at the limits
        for j in range(width):
            # Entries are reduced only where they are read. Until then each is a sum of j products.
            column = self.reduce(rows[:, : height + j, j])
            chosen = last_nonzero(column[:, :height])
            pivot = self.contract("ni,nij->nj", chosen, rows[:, :height, j:])
            pivot = self.reduce(pivot * self.inverses[pivot[:, :1]])
            rows[:, : height + j, j:] -= column[:, :, None] * pivot[:, None, :]
            rows[:, height + j, j:] = pivot
        return self.reduce(rows[:, height:])

    def ranks(self, matrices: Array) -> Array:
        if matrices.shape[2] > matrices.shape[1]:
            matrices = matrices.transpose(0, 2, 1)
        return pivots(self.echelon(matrices)).sum(axis=1)

    def joint_echelon(self, matrices: Array, chosen: Array, owners: Array, count: int) -> Array:
        """For each owner, the echelon form of its chosen matrices, stacked. `owners` is sorted."""
        lengths, (_, height, width) = np.bincount(owners, minlength=count), matrices.shape
        long = lengths * count > 2 * len(chosen)  # over twice the mean: it would pad the others
        starts, longest = np.cumsum(lengths) - lengths, lengths[~long].max(initial=0)
        stacks = self.zeros(count, longest, height, width)
        places = np.arange(len(chosen)) - starts[owners]  # of each matrix in its owner's list
        short = ~long[owners]
        stacks[owners[short], places[short]] = take(matrices, chosen[short])
        forms = self.echelon(stacks.reshape(count, longest * height, width))
        if long.any():  # those are done apart, with their owners renumbered from 0
            renumbered = np.searchsorted(np.flatnonzero(long), owners[~short])
            forms[long] = self.joint_echelon(matrices, chosen[~short], renumbered, long.sum())
        return forms


def binary_echelon(matrices: Array) -> Array:
    """`Field.echelon` for F2, with 64 matrices in the bits of each word."""
    count, height, width = matrices.shape
    packed = np.zeros((height + width, width, (count + 63) // 64 * 8), dtype=np.uint8)
    packed[:height, :, : (count + 7) // 8] = np.packbits(matrices.transpose(1, 2, 0).copy(), axis=2)
    rows = packed.view(np.uint64)
    for j in range(width):
        seen = np.bitwise_or.accumulate(rows[:height, j])  # a 1 in column j, in this row or above
        first = np.concatenate([seen[:1], seen[1:] & ~seen[:-1]])  # and in no row above
        pivot = np.bitwise_or.reduce(first[:, None] & rows[:height, j:])
        rows[: height + j, j:] ^= rows[: height + j, j, None] & pivot
        rows[height + j, j:] = pivot
    return np.unpackbits(packed[height:], axis=2, count=count).transpose(2, 0, 1).view(np.int8)


def take(array: Array, indices: Array) -> Array:
    """array[indices], in the layout of a batch."""
    batch_last = np.rollaxis(array, 0, array.ndim)
    return np.rollaxis(batch_last.take(indices, axis=-1), array.ndim - 1)  # and first again


def where(condition: Array, *arrays: Array) -> list[Array]:
    return [take(array, np.flatnonzero(condition)) for array in arrays]


def last_nonzero(vectors: Array) -> Array:
    """A mark at the last nonzero entry of each vector, if it has one."""
    length = vectors.shape[-1]
    numbered = (vectors != 0) * np.arange(1, length + 1, dtype=np.min_scalar_type(length))
    return numbered == numbered.max(axis=-1, keepdims=True, initial=1)


def pivots(forms: Array) -> Array:
    return forms.diagonal(axis1=-2, axis2=-1) != 0


def ragged(lengths: Array, starts: Array | int = 0) -> tuple[Array, Array]:
    """For lists of these lengths, end to end: each item's list, and its place from that start."""
    owners = np.repeat(np.arange(len(lengths)), lengths)
    begins = np.cumsum(lengths) - lengths
    return owners, np.arange(len(owners)) + (starts - begins)[owners]


def concatenated(groups: Iterable[Iterable[Array]]) -> list[Array]:
    """The first arrays of all groups end to end, then the second arrays, and so on."""
    return [np.concatenate(arrays) for arrays in zip(*groups, strict=True)]


def flattening(tensors: Array, axis: int) -> Array:
    """The matrix of each tensor that has one row for each slice along `axis` (0, 1 or 2)."""
    sliced = np.moveaxis(tensors, axis - 3, -3)
    return sliced.reshape(*sliced.shape[:-2], sliced.shape[-2] * sliced.shape[-1])
