"""A small dual simplex method for the counting LP: maximise Σx under the rows and the bounds.

A tree solves millions of LPs, each a few pivots away from its parent's, so the cost that matters
is that of starting one. Here a start is a copy of a small dense tableau.

Each column is a constraint that holds with equality, and t_c >= 0 is its slack. The tableau keeps
only the points that are strictly determined by them: x[basic[i]] falls by tableau[i, c] for each
unit of t_c, and the objective by costs[c]. Rows that are not tight are not kept at all: they wait
in a pool, which `rows.separate` refills.
"""

from typing import NamedTuple

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.lanes import leaf
from mmprove.kernels.rows import (
    PIVOT_ENTRIES,
    PIVOT_POINTS,
    Pool,
    Rows,
    load,
    most_violated,
    separate,
)

TOLERANCE = 1e-6
MOST_PIVOTS = 3000
AT_LOW, ROW, AT_HIGH = 1, 0, -1


class Program(NamedTuple):
    """One LP for each frame; the first axis of every array is the frame."""

    x: np.ndarray
    tableau: np.ndarray
    costs: np.ndarray
    column_kind: Array
    column_item: Array  # a point, or a row
    basic: Array
    sizes: Array  # basic points, columns
    weights: np.ndarray  # the objective: all ones, perturbed against stalling (no frame axis)
    slope: np.ndarray  # work space: the violated constraint in terms of the columns


def new_program(frames: int, points: int) -> Program:
    height = min(points, 600) + 1
    return Program(
        x=np.zeros((frames, points)),
        tableau=np.empty((frames, height, points)),
        costs=np.zeros((frames, points)),
        column_kind=np.zeros((frames, points), dtype=np.int64),
        column_item=np.zeros((frames, points), dtype=np.int64),
        basic=np.zeros((frames, height), dtype=np.int64),
        sizes=np.zeros((frames, 2), dtype=np.int64),
        weights=1 + 1e-4 * (np.arange(points) * 40503 % 65537) / 65537,
        slope=np.zeros(points),
    )


@leaf
def restart(lp: Program, frame: int, high: Array) -> None:
    for p in range(len(high)):
        lp.x[frame, p], lp.costs[frame, p] = high[p], lp.weights[p]
        lp.column_kind[frame, p], lp.column_item[frame, p] = AT_HIGH, p
    lp.sizes[frame, 0], lp.sizes[frame, 1] = 0, len(high)


@leaf
def inherit(lp: Program, frame: int) -> None:
    """Copies the parent's LP."""
    height, columns = lp.sizes[frame - 1, 0], lp.sizes[frame - 1, 1]
    lp.sizes[frame, 0], lp.sizes[frame, 1] = height, columns
    for p in range(lp.x.shape[1]):
        lp.x[frame, p] = lp.x[frame - 1, p]
    for c in range(columns):
        lp.costs[frame, c] = lp.costs[frame - 1, c]
        lp.column_kind[frame, c] = lp.column_kind[frame - 1, c]
        lp.column_item[frame, c] = lp.column_item[frame - 1, c]
    for i in range(height):
        lp.basic[frame, i] = lp.basic[frame - 1, i]
        source, target = lp.tableau[frame - 1, i], lp.tableau[frame, i]
        for c in range(columns):
            target[c] = source[c]


@leaf
def drop_column(lp: Program, frame: int, c: int) -> None:
    last = lp.sizes[frame, 1] = lp.sizes[frame, 1] - 1
    lp.costs[frame, c] = lp.costs[frame, last]
    lp.column_kind[frame, c] = lp.column_kind[frame, last]
    lp.column_item[frame, c] = lp.column_item[frame, last]
    for i in range(lp.sizes[frame, 0]):
        lp.tableau[frame, i, c] = lp.tableau[frame, i, last]


@leaf
def move_bounds(lp: Program, frame: int, low: Array, high: Array) -> None:
    """Moves each point that sits at a bound along with it, and drops those that are now fixed."""
    x = lp.x[frame]
    for c in range(lp.sizes[frame, 1] - 1, -1, -1):
        kind, p = lp.column_kind[frame, c], lp.column_item[frame, c]
        if kind == ROW:
            continue
        bound = low[p] if kind == AT_LOW else high[p]
        shift = (bound - x[p]) * kind
        if shift != 0:
            for i in range(lp.sizes[frame, 0]):
                x[lp.basic[frame, i]] -= lp.tableau[frame, i, c] * shift
            x[p] = bound
        if low[p] == high[p]:
            drop_column(lp, frame, c)


@leaf
def row_slope(lp: Program, frame: int, rows: Rows, row: int) -> float:
    """Writes how fast each column uses up the row's slack, and returns that slack."""
    columns, slope = lp.sizes[frame, 1], lp.slope
    for c in range(columns):
        kind = lp.column_kind[frame, c]
        slope[c] = 0 if kind == ROW else kind * load(rows, row, lp.column_item[frame, c])
    for i in range(lp.sizes[frame, 0]):
        weight = load(rows, row, lp.basic[frame, i])
        if weight:
            line = lp.tableau[frame, i]
            for c in range(columns):
                slope[c] -= weight * line[c]
    slack = float(rows.limits[row])
    for p in range(lp.x.shape[1]):
        slack -= load(rows, row, p) * lp.x[frame, p]
    return slack


@leaf
def entering_column(lp: Program, frame: int) -> int:
    """Harris's ratio test: of the columns that nearly tie, the one with the largest pivot."""
    costs, slope = lp.costs[frame], lp.slope
    reach = 1e30
    for c in range(lp.sizes[frame, 1]):
        if slope[c] < -TOLERANCE and costs[c] + 1e-9 < -slope[c] * reach:
            reach = (costs[c] + 1e-9) / -slope[c]
    best, steepest = -1, -TOLERANCE
    for c in range(lp.sizes[frame, 1]):
        if slope[c] < steepest and costs[c] <= -slope[c] * reach:
            best, steepest = c, slope[c]
    return best


@leaf
def pivot(lp: Program, frame: int, c: int, slack: float, kind: int, item: int) -> None:
    """The violated constraint (kind, item) takes the place of column c."""
    height, columns, slope = lp.sizes[frame, 0], lp.sizes[frame, 1], lp.slope
    if lp.column_kind[frame, c] != ROW:
        for k in range(columns):
            lp.tableau[frame, height, k] = 0
        lp.tableau[frame, height, c] = -lp.column_kind[frame, c]
        lp.basic[frame, height] = lp.column_item[frame, c]
        height = lp.sizes[frame, 0] = height + 1
    scale = 1 / slope[c]
    for i in range(height):
        line = lp.tableau[frame, i]
        factor = line[c] * scale
        if abs(factor) > 1e-12:
            lp.x[frame, lp.basic[frame, i]] -= factor * slack
            for k in range(columns):
                line[k] -= factor * slope[k]
        line[c] = -factor
    costs = lp.costs[frame]
    factor = costs[c] * scale
    for k in range(columns):
        costs[k] = max(costs[k] - factor * slope[k], 0.0)
    costs[c] = -factor
    lp.column_kind[frame, c], lp.column_item[frame, c] = kind, item


@leaf
def drop_basic(lp: Program, frame: int, i: int) -> None:
    last = lp.sizes[frame, 0] = lp.sizes[frame, 0] - 1
    lp.basic[frame, i] = lp.basic[frame, last]
    source, target = lp.tableau[frame, last], lp.tableau[frame, i]
    for c in range(lp.sizes[frame, 1]):
        target[c] = source[c]


@leaf
def objective(lp: Program, frame: int) -> float:
    total = 0.0
    for p in range(lp.x.shape[1]):
        total += lp.weights[p] * lp.x[frame, p]
    return total


@leaf
def solve(
    lp: Program, frame: int, rows: Rows, pool: Pool, low: Array, high: Array, enough: float
) -> tuple[float, int, float]:
    """Pivots until the optimum, or until the objective is below `enough`.

    Returns the objective. If the LP is infeasible, also one more row and its multiplier, which
    with the costs of the row columns make a dual solution; otherwise the row is -1.
    """
    x = lp.x[frame]
    move_bounds(lp, frame, low, high)
    for _ in range(MOST_PIVOTS):
        value = objective(lp, frame)
        if value < enough or lp.sizes[frame, 0] + 1 >= lp.basic.shape[1]:
            break
        pool.tally[PIVOT_POINTS] += len(x)
        pool.tally[PIVOT_ENTRIES] += lp.sizes[frame, 0] * (lp.sizes[frame, 1] + 64)
        leaving, excess = -1, TOLERANCE
        for i in range(lp.sizes[frame, 0]):
            p = lp.basic[frame, i]
            outside = max(low[p] - x[p], x[p] - high[p])
            if outside > excess:
                leaving, excess = i, outside
        row, violation = most_violated(pool, x)
        if row < 0 and leaving < 0:
            separate(rows, pool, x, low)
            row, violation = most_violated(pool, x)
            if row < 0:
                break
        if leaving >= 0 and excess >= violation:
            item = lp.basic[frame, leaving]
            kind = AT_LOW if x[item] < low[item] else AT_HIGH
            slack = -excess
            for c in range(lp.sizes[frame, 1]):
                lp.slope[c] = kind * lp.tableau[frame, leaving, c]
        else:
            kind, item = ROW, row
            slack = row_slope(lp, frame, rows, row)
        column = entering_column(lp, frame)
        if column < 0:
            step = (value - enough + 1) / -slack
            for c in range(lp.sizes[frame, 1]):
                lp.costs[frame, c] += step * max(lp.slope[c], 0.0)
            return enough - 1, item if kind == ROW else -1, step
        if kind != ROW:
            drop_basic(lp, frame, leaving)
            x[item] = low[item] if kind == AT_LOW else high[item]
        pivot(lp, frame, column, slack, kind, item)
        if kind != ROW and low[item] == high[item]:
            drop_column(lp, frame, column)
    return objective(lp, frame), -1, 0.0
