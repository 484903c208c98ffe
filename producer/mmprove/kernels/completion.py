"""Depth-first search for second and third factors, logged as the nodes of the completion rule."""

from typing import NamedTuple

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.lanes import (
    Lanes,
    add,
    add_multiple,
    combine,
    entry,
    insert,
    kernel,
    leaf,
    negative,
    next_random,
    normalised,
    order,
    reduce_fully,
    unit,
)
from mmprove.kernels.maps import (
    annihilating,
    arrange_for,
    drop_excused,
    random_element,
    steer,
    turn_into_map,
)
from mmprove.kernels.pencils import (
    LARGEST_MATRIX,
    SECOND,
    THIRD,
    Conditions,
    Pencils,
    State,
    gather_rest,
    gather_tight,
    note_value,
    solve_third,
)

REFUTED, COMPLETED, GAVE_UP = range(3)
LEVEL, TERM, CHILDREN, EFFORT, PENCIL_COUNT, MAP_COUNT = range(6)
MANY = 1 << 40
FEW_CANDIDATES = 64  # how far the first term tried is counted
CHEAP_DIMENSION = 3  # a leaf with more b than this is costly to check, so a better one is sought
MOST_MAPS = 200
TRIES_FOR_A_PAIR, MOST_MISSES = 24, 1500  # random maps that may excuse nothing, in a row
MANY_THIRDS = 1 << 10  # with so many c for each b, it pays to seek the maps that excuse a b
TRIES_FOR_A_TARGET = 12
LARGEST_NODE = 1 << 26  # the format's limit on the size of a completion node


class Search(NamedTuple):
    pairs: Array  # the candidates of every level, end to end
    cursors: Array  # [level]: its first candidate, the next to try, and the end
    terms: Array  # [level]: the term that it branches on
    killers: Array  # [level]: the term that last had no candidate
    estimates: Array  # [term]
    seconds: Array  # work space: the b that have candidates, each paired with c = 0
    algebras: Array  # [level]: maps that fix the assigned terms, less the identity
    algebra_sizes: Array
    work: Array
    seed: Array
    nodes: np.ndarray  # the log: [node, column]
    pencil_uses: np.ndarray
    maps: Array
    lengths: Array  # of the three logs, and then the work done
    preferred: Array  # [level]: the term to branch on unless another has no candidate, or -1
    widths: Array  # [level]: how many children to search, at random, when only estimating
    weights: np.ndarray  # [level]: how many nodes one stands for
    cost: np.ndarray  # the microseconds that the nodes, so weighted, take to check


@leaf
def count_candidates(
    lanes: Lanes, state: State, given: Conditions, cutoff: int, search: Search
) -> int:
    """Counts up to `cutoff`, and lists in `search.seconds` the b that count, ended by a zero."""
    q, total, listed = order(lanes), 0, 0
    for leading in range(given.counts[2 + SECOND]):
        b = given.basis[leading]
        for digit in range(leading):
            given.digits[digit] = 0
        while True:
            search.lengths[3] += 1
            free = solve_third(lanes, state, given, b)
            if free >= 0:
                total += min(q**free, MANY) - (given.counts[0] == 0)
                search.seconds[listed, 0], search.seconds[listed, 1] = normalised(lanes, b), 0
                listed += 1
                if total >= cutoff:
                    return total
            digit = 0
            while digit < leading:
                b = add(lanes, b, given.basis[digit])
                given.digits[digit] += 1
                if given.digits[digit] < q:
                    break
                given.digits[digit] = 0
                digit += 1
            if digit == leading:
                break
    search.seconds[listed, 0] = 0
    return total


@leaf
def evaluate(
    lanes: Lanes,
    pencils: Pencils,
    state: State,
    level: int,
    term: int,
    given: Conditions,
    cutoff: int,
    search: Search,
) -> int:
    """The number of candidates of a term, up to `cutoff`; MANY if its b are too many to try."""
    empty = gather_tight(lanes, pencils, state, level, term, given)
    if empty >= 0:
        for k in range(given.counts[0]):
            given.useful[k, 1 - empty] = False
        given.counts[2 + SECOND] = 0
        return 0
    if order(lanes) ** given.counts[2 + SECOND] >= len(search.seconds):
        return MANY
    gather_rest(lanes, pencils, state, level, term, given)
    return count_candidates(lanes, state, given, cutoff, search)


@leaf
def choose_term(
    lanes: Lanes, pencils: Pencils, state: State, level: int, given: Conditions, search: Search
) -> tuple[int, int]:
    """A term with few candidates, and their number. `given` is left describing it."""
    best, fewest = search.killers[level], MANY
    if not state.assigned[best]:
        fewest = evaluate(lanes, pencils, state, level, best, given, FEW_CANDIDATES, search)
        if fewest == 0 and given.counts[2 + SECOND] <= CHEAP_DIMENSION:
            return best, 0
    tried = best if fewest < FEW_CANDIDATES else -1
    if tried < 0:
        best, fewest = -1, MANY
    for term in range(len(state.factors)):
        search.estimates[term] = MANY
        repeated = False
        for other in range(term):
            repeated |= not state.assigned[other] and state.factors[other] == state.factors[term]
        if state.assigned[term] or repeated or term == tried:
            continue
        if gather_tight(lanes, pencils, state, level, term, given) >= 0:
            return term, evaluate(lanes, pencils, state, level, term, given, 1, search)
        estimate = 16 * (given.counts[2 + SECOND] + given.counts[2 + THIRD] - given.counts[0])
        for pencil in range(len(state.values)):
            if state.values[pencil, term] and 1 <= state.excess[level, pencil] <= 3:
                estimate -= 64 >> 2 * state.excess[level, pencil]
        search.estimates[term] = estimate
    for _ in range(len(state.factors) if fewest else 0):
        term = 0
        for other in range(len(state.factors)):
            if search.estimates[other] < search.estimates[term]:
                term = other
        if search.estimates[term] == MANY:
            break
        search.estimates[term] = MANY
        count = evaluate(lanes, pencils, state, level, term, given, fewest, search)
        if count == 0:
            return term, 0
        if count < fewest:
            best, fewest = term, count
    if fewest > 0 and search.preferred[level] >= 0:
        best = search.preferred[level]
    elif fewest >= MANY:
        return best, MANY
    return best, evaluate(lanes, pencils, state, level, best, given, MANY, search)


@leaf
def list_thirds(lanes: Lanes, state: State, given: Conditions, b: int, pairs: Array) -> int:
    """Writes the nonzero c that go with b. Returns how many, or -1."""
    free, third, system = solve_third(lanes, state, given, b), state.sides[THIRD], given.system
    if order(lanes) ** free > len(pairs):
        return -1
    reduce_fully(lanes, system, third + 1)
    count = 1
    pairs[0, 0], pairs[0, 1] = b, 0
    for y in range(third):
        pairs[0, 1] += entry(lanes, system[y + 1], 0) * unit(lanes, y)
    for y in range(third):
        if system[y + 1] == 0:
            direction = unit(lanes, y)
            for later in range(y + 1, third):
                direction += negative(lanes, entry(lanes, system[later + 1], y + 1)) * unit(
                    lanes, later
                )
            for n in range(count * (order(lanes) - 1)):
                pairs[count + n, 0], pairs[count + n, 1] = b, add(lanes, pairs[n, 1], direction)
            count *= order(lanes)
    if given.counts[0] == 0:
        count -= 1
        pairs[0, 1] = pairs[count, 1]
    return count


@leaf
def thin_out(
    lanes: Lanes,
    algebra: Array,
    size: int,
    state: State,
    pairs: Array,
    count: int,
    search: Search,
    first_map: int,
) -> int:
    """Tries random maps on the pairs, and logs those that excuse some. Returns how many remain."""
    misses, patience = (
        0,
        min(TRIES_FOR_A_PAIR * count, 4 * order(lanes) ** min(size, 7), MOST_MISSES),
    )
    while size and count > 1 and misses < patience and search.lengths[2] - first_map < MOST_MAPS:
        mapping = search.maps[search.lengths[2]]
        misses += 1
        search.lengths[3] += 2
        random_element(lanes, algebra[:size], state.sides, search.seed, mapping)
        if turn_into_map(lanes, state.sides, search.work, mapping):
            kept = drop_excused(lanes, mapping, state.sides[SECOND], pairs, count)
            if kept < count:
                search.lengths[2] += 1
                count, misses = kept, 0
    return count


@leaf
def thin_out_seconds(
    lanes: Lanes, algebra: Array, state: State, count: int, search: Search, first_map: int
) -> int:
    """After `thin_out`: a b that is nearly the least of its orbit is missed by random maps."""
    seconds = search.seconds
    sort_pairs(seconds[:count])
    n = 1
    while n < count and search.lengths[2] - first_map < MOST_MAPS:
        b, mapping, kept = seconds[n, 0], search.maps[search.lengths[2]], count
        arrange_for(lanes, algebra, b)
        for attempt in range(n * TRIES_FOR_A_TARGET):
            search.lengths[3] += 4
            random_element(lanes, algebra, state.sides, search.seed, mapping)
            is_aimed = steer(lanes, algebra, b, seconds[attempt % n, 0], mapping)
            if is_aimed and turn_into_map(lanes, state.sides, search.work, mapping):
                kept = drop_excused(lanes, mapping, state.sides[SECOND], seconds, count)
                search.lengths[2] += 1
                break
        n, count = n + (kept == count), kept
    return count


@leaf
def copy_algebra(search: Search, source: int, target: int) -> int:
    size = search.algebra_sizes[source]
    for n in range(size):
        for word in range(search.algebras.shape[2]):
            search.algebras[target, n, word] = search.algebras[source, n, word]
    return size


@leaf
def list_candidates(
    lanes: Lanes, state: State, level: int, given: Conditions, search: Search
) -> tuple[int, int]:
    """Writes the level's candidates. Returns their number (-1: too many), and the pairs tried."""
    pairs, first_map = search.pairs[search.cursors[level, 0] :], search.lengths[2]
    algebra, size, seconds = search.algebras[level], search.algebra_sizes[level], 0
    while search.seconds[seconds, 0]:
        seconds += 1
    seconds = thin_out(lanes, algebra, size, state, search.seconds, seconds, search, first_map)
    if size and order(lanes) ** given.counts[2 + THIRD] >= MANY_THIRDS:
        seconds = thin_out_seconds(lanes, algebra[:size], state, seconds, search, first_map)
    count, tried = 0, 0
    for n in range(seconds):
        b = search.seconds[n, 0]
        thirds = list_thirds(lanes, state, given, b, pairs[count:])
        if thirds < 0:
            return -1, 0
        tried += thirds + (given.counts[0] == 0)  # then c = 0 solves the equations too
        for used in range(first_map, search.lengths[2]):
            thirds = drop_excused(
                lanes, search.maps[used], state.sides[SECOND], pairs[count:], thirds
            )
        if thirds > 1 and size:
            fixing = search.algebras[level + 1]
            fixing_size = annihilating(lanes, fixing, copy_algebra(search, level, level + 1), 0, b)
            thirds = thin_out(
                lanes, fixing, fixing_size, state, pairs[count:], thirds, search, first_map
            )
        count += thirds
    for used in range(first_map, search.lengths[2]):
        count = drop_excused(lanes, search.maps[used], state.sides[SECOND], pairs, count)
    return count, tried


@leaf
def assign(lanes: Lanes, state: State, level: int, term: int, b: int, c: int) -> None:
    """Builds level + 1 by subtracting the term."""
    state.assigned[term] = True
    q, old, new = order(lanes), state.residuals[level], state.residuals[level + 1]
    for s in range(old.shape[1]):
        factor = negative(lanes, entry(lanes, state.factors[term], s))
        for x in range(state.sides[SECOND]):
            new[SECOND, s, x] = add_multiple(
                lanes, old[SECOND, s, x], c, factor * entry(lanes, b, x) % q
            )
        for y in range(state.sides[THIRD]):
            new[THIRD, s, y] = add_multiple(
                lanes, old[THIRD, s, y], b, factor * entry(lanes, c, y) % q
            )
    for pencil in range(len(state.values)):
        weight = state.weights[pencil, term]
        state.excess[level + 1, pencil] = state.excess[level, pencil] - 2 * weight
        state.source[level + 1, pencil] = -1 if weight else state.source[level, pencil]


@leaf
def log_node(
    lanes: Lanes,
    state: State,
    level: int,
    term: int,
    children: int,
    tried: int,
    given: Conditions,
    search: Search,
) -> bool:
    """Returns whether the format allows a node of this size."""
    node, used = search.nodes[search.lengths[0]], 0
    search.lengths[0] += 1
    for k in range(given.counts[1]):
        if given.useful[k, SECOND] or given.useful[k, THIRD]:
            search.pencil_uses[search.lengths[1] + used] = given.pencils[k]
            used += 1
    search.lengths[1] += used
    vectors = order(lanes) ** given.counts[2 + SECOND]
    # A b that is left with only c = 0 was not listed, but the checker counts that pair.
    effort, unlisted = 0, vectors if used and given.counts[0] == 0 else 0
    while 1 << effort < max(vectors, tried + unlisted):
        effort += 1
    node[LEVEL], node[TERM], node[CHILDREN] = level, term, children
    node[EFFORT], node[PENCIL_COUNT] = effort, used
    search.cost[0] += search.weights[level] * (60 + (4 << effort) + 45 * node[MAP_COUNT])
    per_vector, terms = len(given.system) ** 2, len(state.factors) + state.unknown
    per_pencil = (LARGEST_MATRIX**2 + state.residuals.shape[2]) * (per_vector + terms)
    return (used + 1) * ((per_vector << effort) + per_pencil) <= LARGEST_NODE


@kernel
def complete(
    lanes: Lanes, pencils: Pencils, state: State, given: Conditions, search: Search, most_work: int
) -> int:
    """Searches from level 0, whose residual, excesses and algebra the caller has set."""
    known, level = len(state.factors), 0
    for pencil in range(len(state.values)):
        for term in range(known):
            note_value(lanes, pencils, state, pencil, term)
    while True:
        if level == known:
            return COMPLETED
        search.lengths[3] += 30
        no_room = search.lengths[0] == len(search.nodes) or search.lengths[2] + MOST_MAPS >= len(
            search.maps
        )
        no_room |= search.lengths[1] + len(state.values) > len(search.pencil_uses)
        if no_room or search.lengths[3] > most_work:
            return GAVE_UP
        term, count = choose_term(lanes, pencils, state, level, given, search)
        if count >= MANY:
            return GAVE_UP
        tried, first_map, start = 0, search.lengths[2], search.cursors[level - 1, 2] if level else 0
        search.cursors[level, 0] = search.cursors[level, 1] = start
        if count == 0:
            search.killers[level] = term
        else:
            if level > 0:
                pair = search.pairs[search.cursors[level - 1, 1] - 1]
                size = copy_algebra(search, level - 1, level)
                size = annihilating(lanes, search.algebras[level], size, 0, pair[0])
                size = annihilating(
                    lanes, search.algebras[level], size, state.sides[SECOND], pair[1]
                )
                search.algebra_sizes[level] = size
            count, tried = list_candidates(lanes, state, level, given, search)
            if count < 0:
                return GAVE_UP
            sort_pairs(search.pairs[start : start + count])
        searched = min(count, search.widths[level])
        for n in range(searched if searched < count else 0):
            other = start + n + next_random(search.seed) % (count - n)
            for side in range(2):
                search.pairs[start + n, side], search.pairs[other, side] = (
                    search.pairs[other, side],
                    search.pairs[start + n, side],
                )
        search.weights[level + 1] = search.weights[level] * count / max(searched, 1)
        search.cursors[level, 2], search.terms[level] = start + searched, term
        search.nodes[search.lengths[0], MAP_COUNT] = search.lengths[2] - first_map
        if not log_node(lanes, state, level, term, count, tried, given, search):
            return GAVE_UP
        while search.cursors[level, 1] == search.cursors[level, 2]:
            level -= 1
            if level < 0:
                return REFUTED
            state.assigned[search.terms[level]] = False
        pair = search.pairs[search.cursors[level, 1]]
        search.cursors[level, 1] += 1
        assign(lanes, state, level, search.terms[level], pair[0], pair[1])
        level += 1


@leaf
def sort_pairs(pairs: Array) -> None:
    """Shell sort, by b and then by c: it allocates nothing, and compiles in a moment."""
    gap = 1
    while gap < len(pairs) // 3:
        gap = 3 * gap + 1
    while gap:
        for n in range(gap, len(pairs)):
            b, c, place = pairs[n, 0], pairs[n, 1], n
            while place >= gap and (pairs[place - gap, 0], pairs[place - gap, 1]) > (b, c):
                pairs[place, 0], pairs[place, 1] = pairs[place - gap, 0], pairs[place - gap, 1]
                place -= gap
            pairs[place, 0], pairs[place, 1] = b, c
        gap //= 3


@kernel
def pencil_ranks(lanes: Lanes, pencils: Pencils, residuals: Array) -> Array:
    ranks, echelon = np.zeros(len(pencils.lengths), dtype=np.int64), np.zeros(64, dtype=np.int64)
    for pencil in range(len(ranks)):
        echelon[:] = 0
        slices = residuals[pencils.long_side[pencil]]
        for i in range(pencils.lengths[pencil]):
            for x in range(slices.shape[1]):
                word = combine(lanes, slices[:, x], pencils.vectors[pencil, i])
                ranks[pencil] += insert(lanes, echelon, word) >= 0
    return ranks
