"""Numbers for all subspaces of a space, in order of dimension."""

from functools import cache

import numpy as np

from mmprove.algebra.linear import Array, gaussian_binomial, projective_points
from mmprove.kernels.lanes import lanes_for, pack, unpack
from mmprove.kernels.subspaces import Numbering, bases_of, number_spans


@cache
def count_subspaces(q: int, length: int) -> int:
    return sum(gaussian_binomial(length, k, q) for k in range(length + 1))


def range_of_dimension(q: int, length: int, dimension: int) -> tuple[int, int]:
    start = sum(gaussian_binomial(length, k, q) for k in range(dimension))
    return start, start + gaussian_binomial(length, dimension, q)


def numbers_of_dimension(q: int, length: int, dimension: int) -> Array:
    return np.arange(*range_of_dimension(q, length, dimension))


@cache
def numbering_of(q: int, length: int) -> Numbering:
    pivot_sets = sorted(range(1 << length), key=lambda mask: (mask.bit_count(), mask))
    free_entries = [
        sum((mask >> j).bit_count() for j in range(length) if not mask >> j & 1)
        for mask in pivot_sets
    ]
    starts = np.cumsum([0] + [q**count for count in free_entries])
    offsets = np.empty(1 << length, dtype=np.int64)
    offsets[pivot_sets] = starts[:-1]
    return Numbering(length, offsets, starts, np.array(pivot_sets))


def numbers_of_spans(q: int, spanning: Array) -> Array:
    """The number of the span of each list of vectors, in an array (lists, vectors, entries)."""
    packed = np.ascontiguousarray(pack(spanning % q, q))
    return number_spans(lanes_for(q), numbering_of(q, spanning.shape[2]), packed)


@cache
def kernels_of_points(q: int, length: int) -> Array:
    """For each point, the number of the hyperplane on which it vanishes."""
    points, units = projective_points(q, length), np.eye(length, dtype=np.int64)
    last = length - 1 - points[:, ::-1].astype(bool).argmax(axis=1)
    return numbers_of_spans(q, units - points[:, :, None] * units[last, None])


def padded_bases(q: int, length: int, numbers: Array) -> Array:
    """The reduced basis of each subspace, whose rows end in a 1; zero rows pad it to a square."""
    packed = bases_of(lanes_for(q), numbering_of(q, length), np.array(numbers, dtype=np.int64))
    return unpack(packed, q, length)
