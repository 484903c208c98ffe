"""What the pencils say about a term of a partly assigned decomposition.

The pencils here take values that are one row or one column. Such a pencil is a subspace of S and
a long side: its matrix stacks the residual's slices over that subspace along b (a column pencil)
or along c (a row pencil). A single slice is taken as a row pencil.
"""

from typing import NamedTuple

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.lanes import (
    Lanes,
    add_multiple,
    dot,
    entry,
    inlined,
    insert,
    leaf,
    negative,
    reciprocal,
    reduce_fully,
    top,
    unit,
    width,
)

SECOND, THIRD = 0, 1
LONGEST_PENCIL = 3


class Pencils(NamedTuple):
    vectors: Array  # [pencil, i]: a basis of the subspace, in the coordinates of S
    lengths: Array
    long_side: Array


class State(NamedTuple):
    """The search path. Level k has assigned k terms."""

    sides: Array  # the lengths of b and of c
    factors: Array  # the first factor of each known term
    unknown: int
    assigned: np.ndarray
    residuals: Array  # [level, side, s, x]: slice s at index x of that side, along the other side
    values: Array  # [pencil, term]: Φ(a), packed
    excess: Array  # [level, pencil]: exact where `source` is set, and otherwise a lower bound
    source: Array  # [level, pencil]: the level that holds its elimination, or -1
    pivot_rows: Array  # [level, pencil, pivot]: the row, then which rows of the slices made it
    kernel_rows: Array  # [level, pencil, k]: which rows of the slices sum to zero
    null_vectors: Array  # [level, pencil, k]: conditions for being in the row space
    counts: Array  # [level, pencil]: of kernel rows, and of null vectors
    row: Array  # work space


class Conditions(NamedTuple):
    """On one term. Equations in c carry their right-hand side in an extra lowest lane."""

    systems: Array  # [side]: the tight pencils' conditions, as an echelon
    pencils: Array  # the tight pencils, then those of excess one
    counts: Array  # tight pencils; all pencils; the dimensions left for b and for c
    forms: Array  # [k, x]: for a tight pencil, the coefficients of c when b is unit x
    lists: Array  # [k, side]: for excess one, how many conditions there are, then they
    useful: np.ndarray  # [k, side]: whether it narrowed b, or c
    basis: Array  # of the space left for b
    system: Array  # the equations in c for one b
    digits: Array


@leaf
def eliminate(lanes: Lanes, pencils: Pencils, state: State, level: int, pencil: int) -> None:
    """Reduces the pencil's matrix, keeping track of the rows, and sets its exact excess."""
    side, length, row = pencils.long_side[pencil], pencils.lengths[pencil], state.row
    height, short = state.sides[side], state.sides[1 - side]
    pivots, kernel = state.pivot_rows[level, pencil], state.kernel_rows[level, pencil]
    residual = state.residuals[level, side]
    for j in range(short):
        pivots[j, 0] = 0
    rank, zeros = 0, 0
    for i in range(length):
        for x in range(height):
            word = 0
            for s in range(len(residual)):
                coefficient = entry(lanes, pencils.vectors[pencil, i], s)
                word = add_multiple(lanes, word, residual[s, x], coefficient)
            for k in range(length):
                row[k] = unit(lanes, x) if k == i else 0
            while word and pivots[top(lanes, word), 0]:
                j = top(lanes, word)
                factor = negative(lanes, entry(lanes, word, j))
                word = add_multiple(lanes, word, pivots[j, 0], factor)
                for k in range(length):
                    row[k] = add_multiple(lanes, row[k], pivots[j, k + 1], factor)
            if word:
                j = top(lanes, word)
                factor = reciprocal(lanes, entry(lanes, word, j))
                pivots[j, 0] = add_multiple(lanes, 0, word, factor)
                for k in range(length):
                    pivots[j, k + 1] = add_multiple(lanes, 0, row[k], factor)
                rank += 1
            else:
                for k in range(length):
                    kernel[zeros, k] = row[k]
                zeros += 1
    budget = state.unknown
    for term in range(len(state.factors)):
        budget += not state.assigned[term] and state.values[pencil, term] != 0
    state.excess[level, pencil], state.source[level, pencil] = budget - rank, level
    if budget - rank > 1:
        return
    free = 0
    for j in range(short):
        if pivots[j, 0]:
            for later in range(j + 1, short):
                factor = negative(lanes, entry(lanes, pivots[later, 0], j))
                for k in range(length + 1):
                    pivots[later, k] = add_multiple(lanes, pivots[later, k], pivots[j, k], factor)
    for j in range(short):
        if pivots[j, 0] == 0:
            null = unit(lanes, j)
            for later in range(j + 1, short):
                null += negative(lanes, entry(lanes, pivots[later, 0], j)) * unit(lanes, later)
            state.null_vectors[level, pencil, free] = null
            free += 1
    state.counts[level, pencil, 0], state.counts[level, pencil, 1] = zeros, free


@inlined
def weigh(lanes: Lanes, tracked: Array, offset: int, value: int) -> int:
    """A tracked row as a linear form in the long side's factor, for a term with Φ(a) = value."""
    total, k = 0, offset
    while value:
        total = add_multiple(lanes, total, tracked[k], entry(lanes, value, 0))
        value >>= width(lanes)
        k += 1
    return total


@inlined
def condition(
    lanes: Lanes, state: State, source: int, pencil: int, is_long: bool, value: int, k: int
) -> int:
    if is_long:
        return weigh(lanes, state.kernel_rows[source, pencil, k], 0, value)
    return state.null_vectors[source, pencil, k]


@leaf
def gather_tight(
    lanes: Lanes, pencils: Pencils, state: State, level: int, term: int, given: Conditions
) -> int:
    """Collects the linear conditions on b and c. Returns a side that has none left, or -1."""
    dimensions = given.counts[2:]
    for side in range(2):
        dimensions[side] = state.sides[side]
        for x in range(state.sides[side]):
            given.systems[side, x] = 0
    for other in range(len(state.factors)):
        repeats = other != term and state.factors[other] == state.factors[term]
        if repeats and not state.assigned[other] and dimensions[SECOND]:
            dimensions[SECOND] -= 1
            given.systems[SECOND, dimensions[SECOND]] = unit(lanes, dimensions[SECOND])
    given.counts[0] = given.counts[1] = tight = 0
    for pencil in range(len(state.values)):
        value = state.values[pencil, term]
        if value == 0 or state.excess[level, pencil] > 0:
            continue
        if state.source[level, pencil] < 0:
            eliminate(lanes, pencils, state, level, pencil)
        if state.excess[level, pencil] != 0:
            continue
        source = state.source[level, pencil]
        given.pencils[tight] = pencil
        given.counts[0] = given.counts[1] = tight + 1
        for side in range(2):
            is_long = side == pencils.long_side[pencil]
            given.useful[tight, side] = False
            for k in range(state.counts[source, pencil, 0 if is_long else 1]):
                form = condition(lanes, state, source, pencil, is_long, value, k)
                if insert(lanes, given.systems[side], form) >= 0:
                    given.useful[tight, side] = True
                    dimensions[side] -= 1
            if dimensions[side] == 0:
                return side
        tight += 1
    return -1 if dimensions[SECOND] else SECOND


@leaf
def gather_rest(
    lanes: Lanes, pencils: Pencils, state: State, level: int, term: int, given: Conditions
) -> None:
    """After `gather_tight`: the bilinear forms, the pencils of excess one, and a basis for b."""
    second, third = state.sides[SECOND], state.sides[THIRD]
    for k in range(given.counts[0]):
        pencil = given.pencils[k]
        value = state.values[pencil, term]
        pivots = state.pivot_rows[state.source[level, pencil], pencil]
        if pencils.long_side[pencil] == THIRD:
            for x in range(second):
                given.forms[k, x] = weigh(lanes, pivots[x], 1, value) if pivots[x, 0] else 0
            continue
        for x in range(second):
            given.forms[k, x] = 0
        for y in range(third):
            form = weigh(lanes, pivots[y], 1, value) if pivots[y, 0] else 0
            for x in range(second):
                given.forms[k, x] += entry(lanes, form, x) * unit(lanes, y)

    count = given.counts[0]
    for pencil in range(len(state.values)):
        value = state.values[pencil, term]
        if value == 0 or state.excess[level, pencil] > 1:
            continue
        if state.source[level, pencil] < 0:
            eliminate(lanes, pencils, state, level, pencil)
        if state.excess[level, pencil] != 1:
            continue
        source = state.source[level, pencil]
        for side in range(2):
            # Only the conditions that the tight pencils do not imply can tell anything.
            is_long, listed = side == pencils.long_side[pencil], given.lists[count, side]
            for x in range(state.sides[side]):
                given.system[x] = given.systems[side, x]
            listed[0] = 0
            for k in range(state.counts[source, pencil, 0 if is_long else 1]):
                form = condition(lanes, state, source, pencil, is_long, value, k)
                position = insert(lanes, given.system, form)
                if position >= 0:
                    listed[0] += 1
                    listed[listed[0]] = given.system[position]
            given.useful[count, side] = False
        if given.lists[count, SECOND, 0] and given.lists[count, THIRD, 0]:
            given.pencils[count] = pencil
            count += 1
    given.counts[1] = count

    system, found = given.systems[SECOND], 0
    reduce_fully(lanes, system, second)
    for x in range(second):
        if system[x] == 0:
            given.basis[found] = unit(lanes, x)
            for later in range(x + 1, second):
                given.basis[found] += negative(lanes, entry(lanes, system[later], x)) * unit(
                    lanes, later
                )
            found += 1


@inlined
def solve_third(lanes: Lanes, state: State, given: Conditions, b: int) -> int:
    """Builds the equations in c for this b. Returns the dimension of their solutions, or -1.

    Without a tight pencil the equations are homogeneous, and c = 0 is one of the solutions.
    """
    system, free, shift = given.system, given.counts[2 + THIRD], width(lanes)
    system[0] = 0
    for y in range(state.sides[THIRD]):
        system[y + 1] = given.systems[THIRD, y] << shift
    for k in range(given.counts[0]):
        form = 0
        for x in range(state.sides[SECOND]):
            form = add_multiple(lanes, form, given.forms[k, x], entry(lanes, b, x))
        position = insert(lanes, system, form << shift | 1)
        if position >= 0:
            given.useful[k, THIRD] = True
            free -= 1
            if position == 0:
                return -1
    for k in range(given.counts[0], given.counts[1]):
        outside = False
        for i in range(1, given.lists[k, SECOND, 0] + 1):
            outside |= dot(lanes, given.lists[k, SECOND, i], b) != 0
        for i in range(1, given.lists[k, THIRD, 0] + 1 if outside else 0):
            position = insert(lanes, system, given.lists[k, THIRD, i] << shift)
            if position >= 0:
                given.useful[k, THIRD] = True
                free -= 1
                if position == 0 or (free == 0 and given.counts[0] == 0):
                    return -1
    return free
