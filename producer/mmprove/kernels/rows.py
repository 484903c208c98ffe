"""The rows of a counting tree as bit masks, and the search for those that an LP point violates."""

from typing import NamedTuple

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.bits import popcount, trailing_zeros
from mmprove.kernels.lanes import inlined, kernel, leaf

POOL_SIZE = 128
STRIPES = 32  # rows added to the pool at a time: the most violated of each stripe
BLOCK = 8192  # rows scanned at a time, which stay in the cache
FRACTION_BITS = 4
PIVOT_POINTS, PIVOT_ENTRIES, SCANNED_WORDS, TALLIES = range(4)


class Rows(NamedTuple):
    """Capacity rows, and then pencil rows."""

    masks: Array  # [word, capacity row]: the points of load 1
    pencil_loads: Array  # [pencil row, point]
    limits: Array
    room: np.ndarray  # each capacity row's limit less the assumed points' load


class Pool(NamedTuple):
    """Rows that were violated lately, densely. Pencil rows hold the first slots for good."""

    loads: np.ndarray  # [point, slot]
    limits: np.ndarray
    scales: np.ndarray
    ids: Array
    cursor: Array
    tally: Array  # of the operations that take the time
    activity: np.ndarray  # work space
    planes: Array  # work space: an LP point as bit planes
    scores: np.ndarray  # work space: the violation of each row of a block
    best: Array  # work space: a row for each stripe
    best_scores: np.ndarray


def new_pool(rows: Rows, points: int) -> Pool:
    pool = Pool(
        loads=np.zeros((points, POOL_SIZE), dtype=np.float32),
        limits=np.zeros(POOL_SIZE, dtype=np.float32),
        scales=np.ones(POOL_SIZE, dtype=np.float32),
        ids=np.full(POOL_SIZE, -1),
        cursor=np.zeros(1, dtype=np.int64),
        tally=np.zeros(TALLIES, dtype=np.int64),
        activity=np.zeros(POOL_SIZE, dtype=np.float32),
        planes=np.zeros((FRACTION_BITS + 8, len(rows.masks)), dtype=np.int64),
        scores=np.zeros(BLOCK, dtype=np.int32),
        best=np.zeros(STRIPES, dtype=np.int64),
        best_scores=np.zeros(STRIPES),
    )
    for slot, loads in enumerate(rows.pencil_loads):
        row = rows.masks.shape[1] + slot
        pool.loads[:, slot], pool.limits[slot], pool.ids[slot] = loads, rows.limits[row], row
    return pool


@inlined
def load(rows: Rows, row: int, point: int) -> int:
    if row < rows.masks.shape[1]:
        return rows.masks[point >> 6, row] >> (point & 63) & 1
    return rows.pencil_loads[row - rows.masks.shape[1], point]


@inlined
def places_between(values: np.ndarray, least: int, most: int) -> int:
    """A bit for each of at most 64 values. It has no branch, and so compiles to vector code."""
    places = 0
    for n in range(len(values)):
        places |= ((values[n] >= least) & (values[n] <= most)) << n
    return places


@leaf
def most_violated(pool: Pool, x: np.ndarray) -> tuple[int, float]:
    activity = pool.activity
    for slot in range(POOL_SIZE):
        activity[slot] = -pool.limits[slot]
    for p in range(len(x)):
        if x[p] != 0:
            value, loads = np.float32(x[p]), pool.loads[p]
            for slot in range(POOL_SIZE):
                activity[slot] += value * loads[slot]
    row, worst = -1, 0.0
    for slot in range(POOL_SIZE):
        if activity[slot] > 1e-3 and activity[slot] * pool.scales[slot] > worst:
            row, worst = pool.ids[slot], activity[slot] * pool.scales[slot]
    return row, worst


@leaf
def separate(rows: Rows, pool: Pool, x: np.ndarray, low: Array) -> None:
    """Puts violated capacity rows into the pool.

    x is rounded to a few bit planes, so that a row's load is a few population counts. A slight
    violation may be missed, which only leaves the LP a little weaker. The last rows have the
    fewest points and matter most, so the scan works back from them and stops early.
    """
    planes = pool.planes
    for plane in range(len(planes)):
        for word in range(planes.shape[1]):
            planes[plane, word] = 0
    for p in range(len(x)):
        fixed = int((x[p] - low[p]) * (1 << FRACTION_BITS) + 0.5)
        for plane in range(len(planes)):
            planes[plane, p >> 6] |= (fixed >> plane & 1) << (p & 63)
    for stripe in range(STRIPES):
        pool.best[stripe], pool.best_scores[stripe] = -1, 0
    end, found = len(rows.room), 0
    while end > 0 and found < STRIPES:
        start = max(end - BLOCK, 0)
        found += scan_block(rows, pool, start, end)
        pool.tally[SCANNED_WORDS] += (end - start) * planes.shape[1]
        end = start
    reserved = len(rows.pencil_loads)
    for row in pool.best:
        if row >= 0:
            slot = reserved + pool.cursor[0] % (POOL_SIZE - reserved)
            pool.cursor[0] += 1
            pool.tally[PIVOT_ENTRIES] += 8 * len(x)
            for p in range(len(x)):
                pool.loads[p, slot] = rows.masks[p >> 6, row] >> (p & 63) & 1
            pool.ids[slot], pool.limits[slot] = row, rows.limits[row]
            pool.scales[slot] = 1 / np.sqrt(rows.room[row] + 1.0)


@leaf
def scan_block(rows: Rows, pool: Pool, start: int, end: int) -> int:
    """Notes the most violated row of each stripe, and returns how many rows are violated."""
    planes, scores, room = pool.planes, pool.scores, rows.room[start:end]
    for n in range(len(room)):
        scores[n] = -(np.int32(room[n]) << FRACTION_BITS)
    for word in range(planes.shape[1]):
        masks = rows.masks[word, start:end]
        for plane in range(0, len(planes), 4):
            a, b = planes[plane, word], planes[plane + 1, word]
            c, d = planes[plane + 2, word], planes[plane + 3, word]
            for n in range(len(room) if a | b | c | d else 0):
                total = popcount(masks[n] & a) + 2 * popcount(masks[n] & b)
                total += 4 * popcount(masks[n] & c) + 8 * popcount(masks[n] & d)
                scores[n] += total << plane
    violated = 0
    for first in range(0, len(room), 64):
        places = places_between(scores[first : min(first + 64, len(room))], 1, 2**31 - 1)
        violated += popcount(places)
        while places:
            n = first + trailing_zeros(places)
            places &= places - 1
            if scores[n] > pool.best_scores[n % STRIPES] * (room[n] + 1):
                pool.best[n % STRIPES] = start + n
                pool.best_scores[n % STRIPES] = scores[n] / (room[n] + 1)
    return violated


@leaf
def change_room(rows: Rows, point: int, change: int) -> None:
    masks, room, bit = rows.masks[point >> 6], rows.room, point & 63
    for row in range(len(room)):
        room[row] += change * (masks[row] >> bit & 1)


@kernel
def breakable_rows(masks: Array, limits: Array, high: Array) -> Array:
    """The capacity rows that x = high breaks; of those with the same open points, the tightest."""
    words, count = masks.shape
    worst, keys = np.zeros(count, dtype=np.int64), np.zeros(count, dtype=np.int64)
    for word in range(words):
        level, plane = 0, 1
        while plane:
            plane = 0
            for p in range(64 * word, min(64 * word + 64, len(high))):
                plane |= int(high[p] > level) << (p & 63)
            for row in range(count if plane else 0):
                worst[row] += popcount(masks[word, row] & plane)
            for row in range(count if level == 0 else 0):
                key = (keys[row] ^ masks[word, row] & plane) * -7046029254386353131
                keys[row] = (key ^ key >> 32 & 0xFFFFFFFF) * -7046029254386353131
            level += 1
    # A clash of hashes would only lose a row, which weakens the search and nothing else.
    size, broken = 2, 0
    for row in range(count):
        broken += worst[row] > limits[row]
    while size < 2 * broken:
        size *= 2
    slots, kept = np.full(size, -1, dtype=np.int32), np.zeros(count, dtype=np.bool_)
    for row in range(count):
        if worst[row] > limits[row]:
            slot = keys[row] >> 32 & size - 1
            while slots[slot] >= 0 and keys[slots[slot]] != keys[row]:
                slot = slot + 1 & size - 1
            if slots[slot] < 0 or limits[row] < limits[slots[slot]]:
                kept[slots[slot] if slots[slot] >= 0 else row] = False
                slots[slot], kept[row] = row, True
    return np.flatnonzero(kept)
