"""A random walk on the pencils of one shape, toward those of little excess on a profile.

A step adds s⊗u⊗v, which changes each value of the pencil by a matrix of rank one at most. A step
that raises the excess by k is taken with chance 8^-k. All is in integers, so every machine agrees.
"""

from typing import NamedTuple

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.lanes import (
    Lanes,
    add_multiple,
    combine,
    dot,
    entry,
    kernel,
    leaf,
    next_random,
    order,
    rank_of,
    unit,
    width,
)


class Landscape(NamedTuple):
    """T_S is some copies of the core."""

    core: Array  # [x, s]: row x of slice s, packed
    core_width: int
    copies: int
    points: Array  # of the profile, each once, packed
    counts: Array
    rows: int
    columns: int
    full_rank: int  # a pencil is kept only if it flattens the core to this


@leaf
def random_vector(lanes: Lanes, length: int, seed: Array) -> int:
    code, vector = 1 + next_random(seed) % (order(lanes) ** length - 1), 0
    for i in range(length):
        vector += code % order(lanes) * unit(lanes, i)
        code //= order(lanes)
    return vector


@leaf
def add_to_flattening(
    lanes: Lanes, land: Landscape, step: tuple[int, int, int], out: Array
) -> None:
    s, u, v = step
    for x in range(len(land.core)):
        row, spread = combine(lanes, land.core[x], s), 0
        for j in range(land.columns):
            block = add_multiple(lanes, 0, row, entry(lanes, v, j))
            spread += block << j * land.core_width * width(lanes)
        for i in range(land.rows):
            place = i * len(land.core) + x
            out[place] = add_multiple(lanes, out[place], spread, entry(lanes, u, i))


@leaf
def add_to_value(lanes: Lanes, factor: int, u: int, v: int, out: Array) -> None:
    for i in range(len(out)):
        out[i] = add_multiple(lanes, out[i], v, factor * entry(lanes, u, i) % order(lanes))


@leaf
def copy_words(source: Array, target: Array) -> None:
    for n in range(len(source)):
        target[n] = source[n]


@kernel
def anneal(
    lanes: Lanes, land: Landscape, steps: int, seed: Array, found: Array, excesses: Array
) -> int:
    """Lists pencils of excess 2 or less, each as its entries in S, and returns how many.

    Of those with the same rank at each point it lists one. It stops at a negative excess.
    """
    count, size = len(land.points), land.rows * len(land.core)
    pencil, keys = np.zeros(land.rows * land.columns, np.int64), np.zeros(len(found), np.int64)
    flattening, trial, work = np.zeros((3, size), np.int64)
    values, weights = np.zeros((count, land.rows), np.int64), np.zeros((2, count), np.int64)
    excess, listed = 0, 0
    for _ in range(steps):
        s = random_vector(lanes, land.core.shape[1], seed)
        u, v = random_vector(lanes, land.rows, seed), random_vector(lanes, land.columns, seed)
        copy_words(flattening, trial)
        add_to_flattening(lanes, land, (s, u, v), trial)
        copy_words(trial, work)
        rank = rank_of(lanes, work)
        new_excess, key = -land.copies * rank, 0
        for p in range(count):
            weights[1, p] = weights[0, p]
            factor = dot(lanes, land.points[p], s)
            if factor:
                copy_words(values[p], work)
                add_to_value(lanes, factor, u, v, work[: land.rows])
                weights[1, p] = rank_of(lanes, work[: land.rows])
            new_excess += land.counts[p] * weights[1, p]
            key = 5 * key + weights[1, p]
        if next_random(seed) >= 2**31 >> min(3 * max(new_excess - excess, 0), 32):
            continue
        excess = new_excess
        copy_words(trial, flattening)
        copy_words(weights[1], weights[0])
        for p in range(count):
            add_to_value(lanes, dot(lanes, land.points[p], s), u, v, values[p])
        for n in range(len(pencil)):
            factor = entry(lanes, u, n // land.columns) * entry(lanes, v, n % land.columns)
            pencil[n] = add_multiple(lanes, pencil[n], s, factor % order(lanes))
        most = 2 if 2 * listed < len(found) else 1  # the rarer ones keep half of the room
        is_new = excess < 0 or (excess <= most and rank == land.full_rank)
        for n in range(listed if is_new else 0):
            is_new &= keys[n] != key or excesses[n] != excess
        if is_new:
            copy_words(pencil, found[listed])
            keys[listed], excesses[listed] = key, excess
            listed += 1
            if excess < 0 or listed == len(found):
                break
    return listed
