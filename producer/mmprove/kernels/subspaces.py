"""A perfect numbering of all subspaces by their echelon forms, and searches over it.

The number of a subspace is an offset for its set of pivots, plus its free entries read as digits.
"""

from typing import NamedTuple

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.bits import popcount, trailing_zeros
from mmprove.kernels.lanes import (
    Lanes,
    combine,
    entry,
    insert,
    kernel,
    leaf,
    order,
    reduce_fully,
    top,
    unit,
)

BATCH = 256  # subspaces whose images are looked up together, so that the cache misses overlap


class Numbering(NamedTuple):
    length: int  # the dimension of the whole space
    offsets: Array  # by set of pivots, as a bit mask
    starts: Array  # the same offsets in increasing order, then the total
    pivot_sets: Array  # in that order: by dimension, then by mask


@leaf
def binary_number_of_image(
    numbering: Numbering, basis: Array, dimension: int, images: Array, rows: Array
) -> int:
    """`number_of_image` over F2. No branch depends on an entry, as half would be mispredicted."""
    pivots, count = 0, 0
    for k in range(dimension):
        vector = 0
        for i in range(min(len(images), numbering.length)):
            vector ^= images[i] & -(basis[k] >> i & 1)
        reduced = vector
        for n in range(count):
            reduced ^= rows[n] & -(vector >> top(None, rows[n]) & 1)
        if reduced:
            pivot = top(None, reduced)
            for n in range(count):
                rows[n] ^= reduced & -(rows[n] >> pivot & 1)
            rows[count] = reduced
            pivots |= 1 << pivot
            count += 1
    digits, place, free = 0, 0, (1 << numbering.length) - 1 & ~pivots
    while free:
        j = trailing_zeros(free)
        free &= free - 1
        later, column = pivots >> j << j, 0
        for n in range(count):
            column |= (rows[n] >> j & 1) << popcount(later & (1 << top(None, rows[n])) - 1)
        digits |= column << place
        place += popcount(later)
    return numbering.offsets[pivots] + digits


@leaf
def number_of_image(
    lanes: Lanes, numbering: Numbering, basis: Array, dimension: int, images: Array, work: Array
) -> int:
    """The number of the span of `basis` after the linear map that sends unit i to images[i]."""
    if lanes is None:
        return binary_number_of_image(numbering, basis, dimension, images, work)
    length = numbering.length
    for i in range(length):
        work[i] = 0
    pivots = 0
    for k in range(dimension):
        position = insert(lanes, work, combine(lanes, images, basis[k]))
        if position >= 0:
            pivots |= 1 << position
    reduce_fully(lanes, work, length)
    digits = 0
    for j in range(length - 1, -1, -1):
        if not pivots >> j & 1:
            for i in range(length - 1, j, -1):
                if pivots >> i & 1:
                    digits = digits * order(lanes) + entry(lanes, work[i], j)
    return numbering.offsets[pivots] + digits


@leaf
def basis_of(lanes: Lanes, numbering: Numbering, number: int, basis: Array) -> int:
    """Writes the reduced basis of a subspace, and returns its dimension."""
    low, high = 0, len(numbering.pivot_sets)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if numbering.starts[middle] <= number else (low, middle)
    pivots, digits = numbering.pivot_sets[low], number - numbering.starts[low]
    dimension = 0
    for i in range(numbering.length):
        if pivots >> i & 1:
            basis[dimension] = unit(lanes, i)
            dimension += 1
    below = 0
    for j in range(numbering.length):
        if pivots >> j & 1:
            below += 1
        else:
            for k in range(below, dimension):
                basis[k] += digits % order(lanes) * unit(lanes, j)
                digits //= order(lanes)
    return dimension


@leaf
def number_images(
    lanes: Lanes, numbering: Numbering, maps: Array, numbers: np.ndarray, images: Array, work: Array
) -> None:
    """images[n, g]: the number of the image of subspace n under map g."""
    basis, rows = work[0], work[1]
    for n in range(len(numbers)):
        dimension = basis_of(lanes, numbering, np.int64(numbers[n]), basis)
        for g in range(len(maps)):
            images[n, g] = number_of_image(lanes, numbering, basis, dimension, maps[g], rows)


@kernel
def label_orbits(
    lanes: Lanes,
    numbering: Numbering,
    generators: Array,
    numbers: tuple[int, int],
    labels: np.ndarray,
    reached_by: np.ndarray,
) -> int:
    """Labels the range of subspaces of one dimension, and returns how many orbits it has.

    Each gets its orbit, counted from 0, and the generator that first reached it. Both start as -1.
    """
    queue = np.empty(numbers[1] - numbers[0], dtype=np.int32)
    images = np.zeros((BATCH, len(generators)), dtype=np.int64)
    work = np.zeros((2, 64), dtype=np.int64)
    orbit = 0
    for start in range(numbers[0], numbers[1]):
        if labels[start] >= 0:
            continue
        labels[start], queue[0] = orbit, start
        head, tail = 0, 1
        while head < tail:
            count = min(tail - head, BATCH)
            number_images(lanes, numbering, generators, queue[head : head + count], images, work)
            head += count
            for n in range(count):
                for g in range(len(generators)):
                    image = images[n, g]
                    if labels[image] < 0:
                        labels[image], reached_by[image], queue[tail] = orbit, g, image
                        tail += 1
        orbit += 1
    return orbit


@kernel
def words_to(
    lanes: Lanes, numbering: Numbering, reached_by: Array, inverses: Array, numbers: Array
) -> np.ndarray:
    """For each subspace, the generators that led to it, last first, padded with -1."""
    words = np.full((len(numbers), 16), -1, dtype=np.int8)
    basis, work = np.zeros(64, dtype=np.int64), np.zeros(64, dtype=np.int64)
    for n in range(len(numbers)):
        number, step = numbers[n], 0
        while reached_by[number] >= 0:
            if step == words.shape[1]:
                words = np.concatenate((words, np.full(words.shape, -1, dtype=np.int8)), axis=1)
            g = words[n, step] = reached_by[number]
            dimension = basis_of(lanes, numbering, number, basis)
            number = number_of_image(lanes, numbering, basis, dimension, inverses[g], work)
            step += 1
    return words


@kernel
def embed(lanes: Lanes, inner: Numbering, outer: Numbering, images: Array, numbers: Array) -> Array:
    """The outer numbers of inner subspaces, under the map that sends unit i to images[i]."""
    embedded = np.empty(len(numbers), dtype=np.int64)
    basis, work = np.zeros(64, dtype=np.int64), np.zeros(64, dtype=np.int64)
    for n in range(len(numbers)):
        dimension = basis_of(lanes, inner, numbers[n], basis)
        embedded[n] = number_of_image(lanes, outer, basis, dimension, images, work)
    return embedded


@kernel
def number_spans(lanes: Lanes, numbering: Numbering, spanning: Array) -> Array:
    """The number of the span of each row of packed vectors."""
    numbers = np.empty(len(spanning), dtype=np.int64)
    units, work = np.zeros(64, dtype=np.int64), np.zeros(64, dtype=np.int64)
    for i in range(numbering.length):
        units[i] = unit(lanes, i)
    for n in range(len(spanning)):
        numbers[n] = number_of_image(lanes, numbering, spanning[n], spanning.shape[1], units, work)
    return numbers


@kernel
def bases_of(lanes: Lanes, numbering: Numbering, numbers: Array) -> Array:
    """The packed reduced basis of each subspace, padded with zeros."""
    bases = np.zeros((len(numbers), numbering.length), dtype=np.int64)
    for n in range(len(numbers)):
        basis_of(lanes, numbering, numbers[n], bases[n])
    return bases


@kernel
def annihilator_masks(
    lanes: Lanes, numbering: Numbering, numbers: Array, vectors: Array, vanishing: Array
) -> Array:
    """masks[word, n]: the points that vanish on subspace n.

    `vectors` are the normalised vectors in increasing order, and `vanishing` holds their masks,
    with one more row for the mask of all points.
    """
    masks = np.empty((vanishing.shape[1], len(numbers)), dtype=np.int64)
    basis = np.zeros(64, dtype=np.int64)
    for n in range(len(numbers)):
        dimension = basis_of(lanes, numbering, numbers[n], basis)
        for word in range(len(masks)):
            masks[word, n] = vanishing[len(vectors), word]
        for k in range(dimension):
            vector = np.searchsorted(vectors, basis[k])
            for word in range(len(masks)):
                masks[word, n] &= vanishing[vector, word]
    return masks
