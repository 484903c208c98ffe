"""Branch and bound on the counts of first factors, logged as the steps of the tree rule."""

from typing import NamedTuple

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.bits import trailing_zeros
from mmprove.kernels.lanes import inlined, kernel, leaf, next_random, top
from mmprove.kernels.rounding import Dual, round_dual
from mmprove.kernels.rows import Pool, Rows, change_room, places_between
from mmprove.kernels.simplex import ROW, Program, inherit, restart, solve
from mmprove.kernels.steps import ASSUME, CLOSE, COMPLETE, MIRROR, REFUTE

STEPS, POINTS, MIRRORS, LEVELS, SIZES, ROWS, MULTIPLIERS, FLOORS, PROFILES = range(9)
CHANNELS = 9

# Going on past the first contradiction buys a margin, which rounding spends on fewer rows.
WANTED_MARGIN, LEAST_MARGIN = 0.1, 0.01


class Log(NamedTuple):
    entries: np.ndarray  # [channel, position]
    lengths: Array
    saturating: np.ndarray  # for each capacity row: whether it froze a point


class Stack(NamedTuple):
    path: Array
    lows: Array
    highs: Array
    permutations: np.ndarray  # [mirror, point]
    images: np.ndarray  # the same by [point, mirror], for scans over the mirrors
    reach: np.ndarray  # [frame, mirror]: how much of the path it maps among the assumed points
    spare: Array  # work space
    rivals: Array  # work space: for each point, a bit mask of those that it would freeze
    open_points: Array  # work space: a bit mask


class Sample(NamedTuple):
    """To estimate a tree: a frame's first child is searched, and each other with this chance."""

    chance: float
    seed: Array
    children: Array  # [frame]: how many it has had
    weights: np.ndarray  # [frame]: how many frames it stands for
    totals: np.ndarray  # the estimated nodes, full profiles and work


class Meter(NamedTuple):
    """Work is counted in 1024ths here, and a search stops once it has had the most."""

    most: int
    for_a_node: int
    rates: Array  # for each of the pool's tallies


@leaf
def work_of(meter: Meter, pool: Pool, nodes: int) -> int:
    work = nodes * meter.for_a_node
    for n in range(len(meter.rates)):
        work += meter.rates[n] * pool.tally[n]
    return work


@inlined
def emit(log: Log, channel: int, value: int) -> None:
    log.entries[channel, log.lengths[channel]] = value
    log.lengths[channel] += 1


@leaf
def apply_mirror(stack: Stack, depth: int, mirror: int, level: int, log: Log) -> None:
    """Lowers the top frame's highs by a mirror image of frame `level`; logs it if it helps."""
    permutation, source, high = stack.permutations[mirror], stack.highs[level], stack.highs[depth]
    lowered = stack.spare
    helps = False
    for p in range(len(high)):
        lowered[p] = source[p]
        helps |= source[p] < high[permutation[p]]
    if helps:
        for p in range(len(high)):
            high[permutation[p]] = min(high[permutation[p]], lowered[p])
        emit(log, STEPS, MIRROR)
        emit(log, MIRRORS, mirror)
        emit(log, LEVELS, level)


@leaf
def is_empty(stack: Stack, depth: int) -> bool:
    empty = False
    for p in range(stack.lows.shape[1]):
        empty |= stack.highs[depth, p] < stack.lows[depth, p]
    return empty


@inlined
def extend_reach(stack: Stack, depth: int, mirror: int) -> bool:
    level = start = stack.reach[depth - 1, mirror]
    while level < depth:
        point = stack.path[level]
        if stack.lows[depth, stack.images[point, mirror]] < stack.lows[level + 1, point]:
            break
        level += 1
    stack.reach[depth, mirror] = level
    return level > start


@leaf
def mark_open_points(stack: Stack, depth: int) -> None:
    for word in range(len(stack.open_points)):
        stack.open_points[word] = 0
    for p in range(stack.lows.shape[1]):
        stack.open_points[p >> 6] |= np.int64(stack.highs[depth, p] > stack.lows[depth, p]) << (
            p & 63
        )


@leaf
def saturate(stack: Stack, depth: int, rows: Rows, point: int, log: Log) -> None:
    low, high, open_points = stack.lows[depth], stack.highs[depth], stack.open_points
    mark_open_points(stack, depth)
    masks, room = rows.masks[point >> 6], rows.room
    for first in range(0, len(room), 64):
        full = places_between(room[first : first + 64], 0, 0)
        while full:
            row = first + trailing_zeros(full)
            full &= full - 1
            for word in range(len(open_points) if masks[row] >> (point & 63) & 1 else 0):
                if open_points[word] & rows.masks[word, row]:
                    open_points[word] &= ~rows.masks[word, row]
                    log.saturating[row] = True
    for p in range(len(low)):
        if not open_points[p >> 6] >> (p & 63) & 1:
            high[p] = min(high[p], low[p])


@leaf
def assume(stack: Stack, depth: int, rows: Rows, point: int, log: Log) -> None:
    """Pushes frame `depth`. Every earlier nogood that a mirror brings within reach is applied."""
    emit(log, STEPS, ASSUME)
    emit(log, POINTS, point)
    stack.path[depth - 1] = point
    for p in range(stack.lows.shape[1]):
        stack.lows[depth, p] = stack.lows[depth - 1, p] + (p == point)
        stack.highs[depth, p] = stack.highs[depth - 1, p]
    change_room(rows, point, -1)
    saturate(stack, depth, rows, point, log)
    for mirror in range(len(stack.permutations)):
        if extend_reach(stack, depth, mirror):
            apply_mirror(stack, depth, mirror, np.int64(stack.reach[depth, mirror]), log)


@leaf
def exclude(stack: Stack, depth: int, point: int, log: Log) -> None:
    """Excludes a refuted assumption, and its orbit under the symmetries of the assumed points."""
    high = stack.highs[depth]
    high[point] = stack.lows[depth, point]
    for mirror in range(len(stack.permutations)):
        fixes = stack.reach[depth, mirror] == depth
        if fixes and high[stack.images[point, mirror]] > high[point]:
            apply_mirror(stack, depth, mirror, depth, log)


@leaf
def log_refutation(log: Log, dual: Dual, count: int, floor: int) -> None:
    size = 0
    for i in range(count):
        if dual.multipliers[i]:
            emit(log, ROWS, dual.rows[i])
            emit(log, MULTIPLIERS, dual.multipliers[i])
            size += 1
    emit(log, STEPS, REFUTE)
    emit(log, SIZES, size)
    emit(log, FLOORS, floor)


@leaf
def refute(
    stack: Stack, depth: int, terms: int, rows: Rows, pool: Pool, lp: Program, dual: Dual, log: Log
) -> bool:
    """Logs a step that closes the top frame, if counting is enough for that."""
    low, high = stack.lows[depth], stack.highs[depth]
    if is_empty(stack, depth):
        emit(log, STEPS, CLOSE)
        return True
    available = 0
    for p in range(len(high)):
        available += high[p]
    if available < terms:
        log_refutation(log, dual, 0, 1)
        return True
    value, extra, multiplier = solve(lp, depth, rows, pool, low, high, terms - WANTED_MARGIN)
    if value > terms - LEAST_MARGIN:
        return False
    count = 0
    for c in range(lp.sizes[depth, 1]):
        if lp.column_kind[depth, c] == ROW and lp.costs[depth, c] > 1e-7:
            dual.rows[count], dual.values[count] = lp.column_item[depth, c], lp.costs[depth, c]
            count += 1
    if extra >= 0:
        dual.rows[count], dual.values[count] = extra, multiplier
        count += 1
    floor = round_dual(dual, count, rows, low, high, terms - depth)
    if floor < 0:
        restart(lp, depth, high)  # the tableau may have drifted
        return False
    log_refutation(log, dual, count, floor)
    return True


@inlined
def note_rivals(stack: Stack, rows: Rows, row: int) -> None:
    """Each open point of a row with room for one term would freeze the others."""
    words = len(stack.open_points)
    for word in range(words):
        members = rows.masks[word, row] & stack.open_points[word]
        while members:
            point = 64 * word + trailing_zeros(members)
            members &= members - 1
            for other in range(words):
                stack.rivals[point, other] |= rows.masks[other, row]


@leaf
def branching_point(stack: Stack, depth: int, rows: Rows, lp: Program) -> int:
    """A point that the LP is unsure of, and whose assumption would freeze much of the rest."""
    low, high, x = stack.lows[depth], stack.highs[depth], lp.x[depth]
    open_points, rivals, words = stack.open_points, stack.rivals, len(stack.open_points)
    mark_open_points(stack, depth)
    for p in range(len(low)):
        for word in range(words):
            rivals[p, word] = 0
    for first in range(0, len(rows.room), 64):
        nearly_full = places_between(rows.room[first : first + 64], 1, 1)
        while nearly_full:
            note_rivals(stack, rows, first + trailing_zeros(nearly_full))
            nearly_full &= nearly_full - 1
    best, best_score = -1, -1.0
    for p in range(len(low)):
        if high[p] == low[p]:
            continue
        frozen = 2.0
        for word in range(words):
            members = rivals[p, word] & open_points[word]
            while members:
                bit = top(None, members)
                members ^= 1 << bit
                frozen += 1 + x[64 * word + bit] - low[64 * word + bit]
        share = max(min(x[p] - low[p], 1.0), 0.0)
        # Products alone, so that every machine rounds alike.
        score = (share + 0.001) * (1.01 - share) * frozen * frozen * frozen
        if score > best_score:
            best, best_score = p, score
    return best


@kernel
def search(
    stack: Stack,
    depth: int,
    stop: int,
    terms: int,
    rows: Rows,
    pool: Pool,
    lp: Program,
    dual: Dual,
    log: Log,
    sample: Sample,
    meter: Meter,
    most_nodes: int,
    most_profiles: int,
) -> tuple[int, int]:
    """Works until frame `stop` is discharged or a budget ends. Returns the depth and the nodes.

    A full profile that meets every row is logged for the completion search to refute.
    """
    for frame in range(depth + 1):
        if frame > 0:
            change_room(rows, stack.path[frame - 1], -1)
            for mirror in range(len(stack.permutations)):
                extend_reach(stack, frame, mirror)
        restart(lp, frame, stack.highs[frame])
    for mirror in range(len(stack.permutations)):
        if stack.reach[depth, mirror] == depth:
            apply_mirror(stack, depth, mirror, depth, log)

    nodes, reserve = 0, len(stack.permutations) + len(dual.rows) + terms + 2
    while nodes < most_nodes and log.lengths[PROFILES] < most_profiles * max(terms, 1):
        for channel in range(CHANNELS):
            if log.lengths[channel] + reserve > log.entries.shape[1]:
                return depth, nodes
        work = work_of(meter, pool, nodes)
        if nodes and work >= meter.most:
            break
        nodes += 1
        is_refuted = refute(stack, depth, terms, rows, pool, lp, dual, log)
        sample.totals[0] += sample.weights[depth]
        sample.totals[2] += sample.weights[depth] * (work_of(meter, pool, nodes) - work) / 1024
        if not is_refuted:
            if depth < terms:
                point = branching_point(stack, depth, rows, lp)
                chance = sample.chance if sample.children[depth] else 1.0
                sample.children[depth] += 1
                if next_random(sample.seed) >= chance * 2**31:
                    exclude(stack, depth, point, log)
                    continue
                depth += 1
                sample.children[depth], sample.weights[depth] = (
                    0,
                    sample.weights[depth - 1] / chance,
                )
                inherit(lp, depth)
                assume(stack, depth, rows, point, log)
                continue
            emit(log, STEPS, COMPLETE)
            sample.totals[1] += sample.weights[depth]
            for point in stack.path[:terms]:
                emit(log, PROFILES, point)
        depth -= 1
        if depth < stop:
            break
        change_room(rows, stack.path[depth], 1)
        exclude(stack, depth, stack.path[depth], log)
    return depth, nodes
