"""What the pencils say about a term of a partly assigned decomposition.

A pencil is a block of vectors of S, and a long side. Its matrix has the residual's slice at each of
them, and stacks those along b, or, transposed, along c. Most pencils have a breadth of one, and so
take values that are one column or one row. A single slice is taken as a row pencil. A broader
pencil is stacked along b, and a row of its matrix must still fit in one word.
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
    rank_of,
    reciprocal,
    reduce_fully,
    top,
    unit,
    width,
)

SECOND, THIRD = 0, 1
LONGEST_PENCIL = 3  # of breadth one
LARGEST_MATRIX = 4  # either side of any other


class Pencils(NamedTuple):
    vectors: Array  # [pencil, breadth·i + j], in the coordinates of S
    lengths: Array
    breadths: Array
    long_side: Array


class State(NamedTuple):
    """The search path. Level k has assigned k terms."""

    sides: Array  # the lengths of b and of c
    factors: Array  # the first factor of each known term
    unknown: int
    assigned: np.ndarray
    residuals: Array  # [level, side, s, x]: slice s at index x of that side, along the other side
    values: Array  # [pencil, term]: u, packed, where u·vᵀ agrees with Φ(a) in a row and a column
    covalues: Array  # [pencil, term]: v
    weights: Array  # [pencil, term]: the rank of Φ(a)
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
def note_value(lanes: Lanes, pencils: Pencils, state: State, pencil: int, term: int) -> None:
    """The row and the column are those of the first nonzero entry, as the format has it."""
    length, breadth, rows = pencils.lengths[pencil], pencils.breadths[pencil], state.row
    u, v, column = 0, 0, 0
    for i in range(length):
        rows[i] = 0
        for j in range(breadth):
            value = dot(lanes, pencils.vectors[pencil, breadth * i + j], state.factors[term])
            rows[i] += value * unit(lanes, j)
        if rows[i] and not v:
            while entry(lanes, rows[i], column) == 0:
                column += 1
            v = add_multiple(lanes, 0, rows[i], reciprocal(lanes, entry(lanes, rows[i], column)))
        u += entry(lanes, rows[i], column) * unit(lanes, i)
    state.values[pencil, term], state.covalues[pencil, term] = u, v
    state.weights[pencil, term] = rank_of(lanes, rows[:length]) if breadth > 1 else u != 0


@inlined
def matrix_row(lanes: Lanes, vectors: Array, slices: Array, x: int, block: int) -> int:
    """Row x of the slices at these vectors, side by side, each `block` entries long."""
    word = 0
    for j in range(len(vectors)):
        part = 0
        for s in range(len(slices)):
            part = add_multiple(lanes, part, slices[s, x], entry(lanes, vectors[j], s))
        word += part << j * block * width(lanes)
    return word


@leaf
def eliminate(lanes: Lanes, pencils: Pencils, state: State, level: int, pencil: int) -> None:
    """Reduces the pencil's matrix, keeping track of the rows, and sets its exact excess."""
    side, length, row = pencils.long_side[pencil], pencils.lengths[pencil], state.row
    height, block, breadth = state.sides[side], state.sides[1 - side], pencils.breadths[pencil]
    short = breadth * block
    pivots, kernel = state.pivot_rows[level, pencil], state.kernel_rows[level, pencil]
    residual = state.residuals[level, side]
    for j in range(short):
        pivots[j, 0] = 0
    rank, zeros = 0, 0
    for i in range(length):
        vectors = pencils.vectors[pencil, breadth * i : breadth * (i + 1)]
        for x in range(height):
            word = matrix_row(lanes, vectors, residual, x, block)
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
    budget = state.unknown * min(length, breadth)
    for term in range(len(state.factors)):
        budget += 0 if state.assigned[term] else state.weights[pencil, term]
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
    lanes: Lanes, pencils: Pencils, state: State, source: int, use: tuple[int, int, int], k: int
) -> int:
    """Linear form k on one factor of a term. `use` is the pencil, the term and that side."""
    pencil, term, side = use
    if side == pencils.long_side[pencil]:
        return weigh(lanes, state.kernel_rows[source, pencil, k], 0, state.values[pencil, term])
    blocks, bits = state.null_vectors[source, pencil, k], state.sides[side] * width(lanes)
    form = 0
    for j in range(pencils.breadths[pencil]):
        block = blocks >> j * bits & (1 << bits) - 1
        form = add_multiple(lanes, form, block, entry(lanes, state.covalues[pencil, term], j))
    return form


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
        if state.values[pencil, term] == 0 or state.excess[level, pencil] > 0:
            continue
        if state.source[level, pencil] < 0:
            eliminate(lanes, pencils, state, level, pencil)
        if state.excess[level, pencil] < 0:  # a value of rank two or more lets some pairs overdraw
            given.pencils[0], given.useful[0, SECOND] = pencil, True
            given.counts[0] = given.counts[1] = 1
            return SECOND
        if state.excess[level, pencil] != 0:
            continue
        source = state.source[level, pencil]
        given.pencils[tight] = pencil
        given.counts[0] = given.counts[1] = tight + 1
        for side in range(2):
            is_long = side == pencils.long_side[pencil]
            given.useful[tight, side] = False
            for k in range(state.counts[source, pencil, 0 if is_long else 1]):
                form = condition(lanes, pencils, state, source, (pencil, term, side), k)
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
            form = 0
            for j in range(pencils.breadths[pencil]):
                pivot, factor = pivots[third * j + y], entry(lanes, state.covalues[pencil, term], j)
                if pivot[0]:
                    form = add_multiple(lanes, form, weigh(lanes, pivot, 1, value), factor)
            for x in range(second):
                given.forms[k, x] += entry(lanes, form, x) * unit(lanes, y)

    count = given.counts[0]
    for pencil in range(len(state.values)):
        if state.values[pencil, term] == 0 or state.excess[level, pencil] > 1:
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
                form = condition(lanes, pencils, state, source, (pencil, term, side), k)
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
