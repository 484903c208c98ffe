"""Symmetries of a residual tensor, which excuse all but the least candidate of each orbit.

The pairs (U, W) with U·Z_s = Z_s·W for every slice form an algebra. An element is held as the
columns of U and then the rows of W. If W is invertible, (U, W⁻ᵀ) is a map in the format's sense.
"""

from mmprove.algebra.linear import Array
from mmprove.kernels.lanes import (
    Lanes,
    add_multiple,
    combine,
    entry,
    leaf,
    negative,
    next_random,
    normalised,
    order,
    reciprocal,
    top,
    unit,
)


@leaf
def annihilating(lanes: Lanes, algebra: Array, count: int, offset: int, vector: int) -> int:
    """Cuts the first `count` elements down to those that kill b, or c. Returns how many remain."""
    n = 0
    while n < count:
        image = combine(lanes, algebra[n, offset:], vector)
        if image == 0:
            n += 1
            continue
        count -= 1
        for other in range(n + 1, count + 1):
            there = combine(lanes, algebra[other, offset:], vector)
            cancel(lanes, algebra[other], algebra[n], there, image)
        for word in range(algebra.shape[1]):
            algebra[n, word] = algebra[count, word]
    return count


@leaf
def random_element(lanes: Lanes, algebra: Array, sides: Array, seed: Array, out: Array) -> None:
    """The identity plus a random element."""
    second, third = sides[0], sides[1]
    for word in range(second + third):
        out[word] = unit(lanes, word if word < second else word - second)
    for n in range(len(algebra)):
        factor = next_random(seed) % order(lanes)
        for word in range(second + third if factor else 0):
            out[word] = add_multiple(lanes, out[word], algebra[n, word], factor)


@leaf
def cancel(lanes: Lanes, element: Array, by: Array, error: int, image: int) -> None:
    """Adds the multiple of `by` that would clear the last entry of its `image` in the error."""
    position = top(lanes, image)
    ratio = entry(lanes, error, position) * reciprocal(lanes, entry(lanes, image, position))
    factor = negative(lanes, ratio % order(lanes))
    for word in range(len(element) if factor else 0):
        element[word] = add_multiple(lanes, element[word], by[word], factor)


@leaf
def arrange_for(lanes: Lanes, algebra: Array, b: int) -> None:
    """Changes the basis, so that its images of b are zero or in echelon form."""
    for n in range(len(algebra)):
        image = combine(lanes, algebra[n], b)
        for later in range(n + 1, len(algebra) if image else 0):
            cancel(lanes, algebra[later], algebra[n], combine(lanes, algebra[later], b), image)


@leaf
def steer(lanes: Lanes, algebra: Array, b: int, target: int, element: Array) -> bool:
    """Adds to the element what makes it take b to the target, after `arrange_for` that b."""
    for n in range(len(algebra)):
        image = combine(lanes, algebra[n], b)
        if image:
            error = add_multiple(lanes, combine(lanes, element, b), target, negative(lanes, 1))
            cancel(lanes, element, algebra[n], error, image)
    return combine(lanes, element, b) == target


@leaf
def turn_into_map(lanes: Lanes, sides: Array, work: Array, out: Array) -> bool:
    """Replaces the rows of W by the columns of V, if V exists."""
    third, columns = sides[1], out[sides[0] :]
    for y in range(third):
        work[y], columns[y] = columns[y], unit(lanes, y)
    for y in range(third):
        pivot = y
        while pivot < third and entry(lanes, work[pivot], y) == 0:
            pivot += 1
        if pivot == third:
            return False
        scale = reciprocal(lanes, entry(lanes, work[pivot], y))
        chosen, tracked = work[pivot], columns[pivot]
        work[pivot], columns[pivot] = work[y], columns[y]
        work[y] = add_multiple(lanes, 0, chosen, scale)
        columns[y] = add_multiple(lanes, 0, tracked, scale)
        for other in range(third):
            factor = negative(lanes, entry(lanes, work[other], y)) if other != y else 0
            work[other] = add_multiple(lanes, work[other], work[y], factor)
            columns[other] = add_multiple(lanes, columns[other], columns[y], factor)
    return True


@leaf
def drop_excused(lanes: Lanes, mapping: Array, second: int, pairs: Array, count: int) -> int:
    """Removes the pairs (b, c) that the map makes smaller. Returns how many remain."""
    kept = 0
    for n in range(count):
        b, c = pairs[n, 0], pairs[n, 1]
        image = combine(lanes, mapping, b)
        if image == 0 or normalised(lanes, image) < b:
            continue
        if normalised(lanes, image) == b:
            scale = entry(lanes, image, top(lanes, image))
            if add_multiple(lanes, 0, combine(lanes, mapping[second:], c), scale) < c:
                continue
        pairs[kept, 0], pairs[kept, 1] = b, c
        kept += 1
    return kept
