"""Visits every covering pair of subspaces: each subspace with each of its hyperplanes."""

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.lanes import Lanes, add_multiple, entry, kernel, order, top
from mmprove.kernels.subspaces import Numbering, basis_of


@kernel
def compare_covering_pairs(
    lanes: Lanes, numbering: Numbering, places: Array, values: Array
) -> tuple[int, int, int, int]:
    """The number of pairs, of those whose hyperplane has the greater value, and the first such.

    A hyperplane's reduced basis drops one row, and adds a multiple of it to each later row. Its
    number is a sum over rows, where entry j of the row with pivot i is worth places[pivots, i, j].
    """
    basis = np.zeros(64, dtype=np.int64)
    numbers = np.empty(order(lanes) ** (numbering.length - 1), dtype=np.int64)
    pairs, failures, first_outer, first_inner = 0, 0, -1, -1
    for outer in range(len(values)):
        dimension = basis_of(lanes, numbering, outer, basis)
        pivots = 0
        for k in range(dimension):
            pivots |= 1 << top(lanes, basis[k])
        for dropped in range(dimension):
            kept = pivots ^ 1 << top(lanes, basis[dropped])
            numbers[0], count = numbering.offsets[kept], 1
            for k in range(dimension):
                if k == dropped:
                    continue
                pivot, choices = top(lanes, basis[k]), order(lanes) if k > dropped else 1
                for multiple in range(choices - 1, -1, -1):
                    row, worth = add_multiple(lanes, basis[k], basis[dropped], multiple), 0
                    for j in range(pivot):
                        worth += entry(lanes, row, j) * places[kept, pivot, j]
                    for n in range(count):
                        numbers[multiple * count + n] = numbers[n] + worth
                count *= choices
            for n in range(count):
                pairs += 1
                if values[numbers[n]] > values[outer]:
                    if failures == 0:
                        first_outer, first_inner = outer, numbers[n]
                    failures += 1
    return pairs, failures, first_outer, first_inner
