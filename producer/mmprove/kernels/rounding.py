"""From a floating-point dual solution to few and small integer multipliers, tested exactly."""

from typing import NamedTuple

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.lanes import leaf
from mmprove.kernels.rows import Rows, load

# The floor is at most the sum of the multipliers times a load, and must stay within the format.
LARGEST_FLOOR = 2**20


class Dual(NamedTuple):
    """Work space. The caller fills `rows` and `values`; `multipliers` is the answer."""

    rows: Array
    values: np.ndarray
    multipliers: Array
    room: Array
    loads: np.ndarray  # [dual row, open slot]: a point has a slot for each term it may still take
    slots: Array
    totals: np.ndarray


def new_dual(most_rows: int, most_slots: int) -> Dual:
    return Dual(
        rows=np.zeros(most_rows, dtype=np.int64),
        values=np.zeros(most_rows),
        multipliers=np.zeros(most_rows, dtype=np.int64),
        room=np.zeros(most_rows, dtype=np.int64),
        loads=np.empty((most_rows, most_slots), dtype=np.int32),
        slots=np.zeros(most_slots, dtype=np.int64),
        totals=np.zeros(most_slots, dtype=np.int32),
    )


@leaf
def best_floor(totals: np.ndarray, slots: int, missing: int, guess: int) -> tuple[int, int]:
    """The least cost of `missing` slots, and the floor that shows it: the last cost taken."""
    floor = guess
    while missing:
        cheaper, equal, saving, below, above = 0, 0, 0, -1, 1 << 30
        for s in range(slots):
            total = totals[s]
            cheaper += total < floor
            equal += total == floor
            saving += max(floor - total, 0)
            below = max(below, total if total < floor else -1)
            above = min(above, total if total > floor else 1 << 30)
        if cheaper > missing:
            floor = below
        elif cheaper + equal < missing:
            floor = above
        else:
            return floor * missing - saving, floor
    return 0, 0


@leaf
def shift(dual: Dual, i: int, change: int, slots: int) -> int:
    """Changes one multiplier, and returns the change in the budget."""
    dual.multipliers[i] += change
    totals, loads, step = dual.totals, dual.loads[i], np.int32(change)
    for s in range(slots):
        totals[s] += step * loads[s]
    return change * dual.room[i]


@leaf
def round_dual(dual: Dual, count: int, rows: Rows, low: Array, high: Array, missing: int) -> int:
    """Finds multipliers that refute the frame. Returns their floor, or -1 if none were found."""
    slots = 0
    for p in range(len(low)):
        for _ in range(high[p] - low[p]):
            dual.slots[slots], dual.totals[slots] = p, 0
            slots += 1
    largest = 1e-9
    for i in range(count):
        row, used = dual.rows[i], 0
        for s in range(slots):
            dual.loads[i, s] = load(rows, row, dual.slots[s])
        for p in range(len(low)):
            if low[p]:
                used += low[p] * load(rows, row, p)
        dual.room[i], dual.multipliers[i] = rows.limits[row] - used, 0
        largest = max(largest, dual.values[i])

    budget, scale = 0, 1
    while True:
        for i in range(count):
            wanted = int(dual.values[i] / largest * scale + 0.5)
            if wanted != dual.multipliers[i]:
                budget += shift(dual, i, wanted - dual.multipliers[i], slots)
        least, floor = best_floor(dual.totals, slots, missing, min(int(scale / largest), 1 << 29))
        if floor > LARGEST_FLOOR or scale > LARGEST_FLOOR // 16:
            return -1
        if least > budget:
            break
        scale += 1 + scale // 5

    # Each row costs about two bytes of certificate, so drop those that the margin can spare.
    size = 1
    while size <= scale:
        for i in range(count):
            multiplier = dual.multipliers[i]
            if size <= multiplier < 2 * size:
                saved = shift(dual, i, -multiplier, slots)
                least, lower_floor = best_floor(dual.totals, slots, missing, floor)
                if least > budget + saved:
                    budget, floor = budget + saved, lower_floor
                else:
                    shift(dual, i, multiplier, slots)
        size *= 2
    return floor
