"""Vectors over a prime field, packed into one int64 with a few bits (a lane) for each entry.

Packed vectors compare as their codes do. Every function takes `lanes`, which is None for F2: numba
then compiles a separate version in which the arithmetic is plain XOR.
"""

from typing import Any

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.bits import leading_zeros, popcount
from mmprove.kernels.compiling import cached, embedded

Lanes = Any  # None, or (q, bits in a lane, a 1 in every lane)

# A kernel may be called from Python, and a leaf only from compiled code.
kernel = cached(nogil=True, no_cfunc_wrapper=True)
leaf = embedded()
inlined = embedded(forceinline=True)


def lane_width(q: int) -> int:
    """A spare bit lets one addition show, in every lane at once, whether a sum reached q."""
    return 1 if q == 2 else q.bit_length() + 1


def lanes_for(q: int) -> Lanes:
    width = lane_width(q)
    return None if q == 2 else (q, width, sum(1 << width * i for i in range(63 // width)))


def pack(vectors: Array, q: int) -> Array:
    return np.asarray(vectors, dtype=np.int64) @ (1 << lane_width(q) * np.arange(vectors.shape[-1]))


def unpack(packed: Array, q: int, length: int) -> Array:
    width = lane_width(q)
    return packed[..., None] >> width * np.arange(length) & (1 << width) - 1


@leaf
def order(lanes: Lanes) -> int:
    if lanes is None:
        return 2
    return lanes[0]


@leaf
def width(lanes: Lanes) -> int:
    if lanes is None:
        return 1
    return lanes[1]


@leaf
def entry(lanes: Lanes, x: int, i: int) -> int:
    return x >> width(lanes) * i & (1 << width(lanes)) - 1


@leaf
def unit(lanes: Lanes, i: int) -> int:
    return 1 << width(lanes) * i


@leaf
def top(lanes: Lanes, x: int) -> int:
    """The position of the last nonzero entry."""
    return (63 - leading_zeros(x)) // width(lanes)


@leaf
def add(lanes: Lanes, x: int, y: int) -> int:
    if lanes is None:
        return x ^ y
    q, bits, ones = lanes
    total = x + y
    return total - ((total + ones * ((1 << bits - 1) - q)) >> bits - 1 & ones) * q


@leaf
def add_multiple(lanes: Lanes, x: int, y: int, k: int) -> int:
    """x + k·y, for 0 <= k < q."""
    if lanes is None:
        return x ^ y & -k
    while k:
        if k & 1:
            x = add(lanes, x, y)
        y = add(lanes, y, y)
        k >>= 1
    return x


@leaf
def negative(lanes: Lanes, k: int) -> int:
    if lanes is None:
        return k
    return lanes[0] - k if k else 0


@leaf
def reciprocal(lanes: Lanes, k: int) -> int:
    q = order(lanes)
    if q <= 3:
        return k
    power = 1
    for _ in range(q - 2):
        power = power * k % q
    return power


@leaf
def normalised(lanes: Lanes, x: int) -> int:
    if lanes is None:
        return x
    return add_multiple(lanes, 0, x, reciprocal(lanes, entry(lanes, x, top(lanes, x))))


@leaf
def dot(lanes: Lanes, x: int, y: int) -> int:
    if lanes is None:
        return popcount(x & y) & 1
    total = 0
    while x and y:
        total += entry(lanes, x, 0) * entry(lanes, y, 0)
        x >>= lanes[1]
        y >>= lanes[1]
    return total % lanes[0]


@leaf
def combine(lanes: Lanes, vectors: Array, coefficients: int) -> int:
    """Σ coefficients_i·vectors[i]."""
    total, i = 0, 0
    while coefficients:
        total = add_multiple(lanes, total, vectors[i], entry(lanes, coefficients, 0))
        coefficients >>= width(lanes)
        i += 1
    return total


@leaf
def insert(lanes: Lanes, echelon: Array, x: int) -> int:
    """Adds x to rows held by the position of their last entry. Returns its position, or -1."""
    while x:
        i = top(lanes, x)
        if echelon[i] == 0:
            echelon[i] = normalised(lanes, x)
            return i
        x = add_multiple(lanes, x, echelon[i], negative(lanes, entry(lanes, x, i)))
    return -1


@leaf
def rank_of(lanes: Lanes, rows: Array) -> int:
    """For a few rows, which it overwrites."""
    rank = 0
    for i in range(len(rows)):
        if rows[i]:
            rank += 1
            pivot, position = normalised(lanes, rows[i]), top(lanes, rows[i])
            for j in range(i + 1, len(rows)):
                factor = negative(lanes, entry(lanes, rows[j], position))
                rows[j] = add_multiple(lanes, rows[j], pivot, factor)
    return rank


@leaf
def reduce_fully(lanes: Lanes, echelon: Array, length: int) -> None:
    """Clears each pivot's column in the other rows."""
    for i in range(length):
        if echelon[i]:
            for j in range(i + 1, length):
                factor = negative(lanes, entry(lanes, echelon[j], i))
                echelon[j] = add_multiple(lanes, echelon[j], echelon[i], factor)


@leaf
def next_random(state: Array) -> int:
    """31 pseudo-random bits, the same on every machine."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return state[0] >> 33 & 0x7FFFFFFF
