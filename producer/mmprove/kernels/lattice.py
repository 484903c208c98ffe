"""Walks up and down the orbits, each of which knows the orbits of its hyperplanes."""

from typing import NamedTuple

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.lanes import Lanes, insert, kernel


class Links(NamedTuple):
    """Orbit o is linked to targets[starts[o] : starts[o + 1]]."""

    starts: Array
    targets: np.ndarray


@kernel
def reverse_links(links: Links, back: Links) -> None:
    """`back` starts as zeros, with arrays of the same sizes."""
    for target in links.targets:
        back.starts[target] += 1
    for orbit in range(1, len(back.starts)):
        back.starts[orbit] += back.starts[orbit - 1]
    for orbit in range(len(links.starts) - 1):
        for link in range(links.starts[orbit], links.starts[orbit + 1]):
            target = links.targets[link]
            back.starts[target] -= 1
            back.targets[back.starts[target]] = orbit


@kernel
def mark_inner(down: Links, marks: np.ndarray) -> None:
    """Marks every orbit below a marked one."""
    for orbit in range(len(marks) - 1, 0, -1):
        if marks[orbit]:
            for link in range(down.starts[orbit], down.starts[orbit + 1]):
                marks[down.targets[link]] = True


@kernel
def greatest_below(down: Links, values: Array, orbits: Array, greatest: Array) -> None:
    for n in range(len(orbits)):
        for link in range(down.starts[orbits[n]], down.starts[orbits[n] + 1]):
            greatest[n] = max(greatest[n], values[down.targets[link]])


@kernel
def carry_up(
    lanes: Lanes,
    down: Links,
    up: Links,
    points: Array,
    span: tuple[int, int, int],
    most: int,
    lowers: np.ndarray,
    risen: np.ndarray,
    due: np.ndarray,
) -> None:
    """Raises the `due` orbits of one dimension, by transport and, up to `most`, by substitution.

    `span` is the dimension, its first orbit, and the first of the next. The orbits above each that
    has `risen`, here or before, become due.
    """
    dimension, start, stop = span
    echelon = np.empty(64, dtype=np.int64)
    for orbit in range(start, stop):
        first, count = down.starts[orbit], down.starts[orbit + 1] - down.starts[orbit]
        best, spanned = -1, 0
        for p in range(count if due[orbit] else 0):
            best = max(best, lowers[down.targets[first + p]])
        if dimension > 1 and lowers[orbit] <= best < most:
            for i in range(dimension):
                echelon[i] = 0
            for p in range(count):
                if spanned < dimension and lowers[down.targets[first + p]] < best:
                    spanned += insert(lanes, echelon, points[p]) >= 0
            best += spanned < dimension
        if best > lowers[orbit]:
            lowers[orbit], risen[orbit] = best, True
        if risen[orbit]:
            for link in range(up.starts[orbit], up.starts[orbit + 1]):
                due[up.targets[link]] = True
        due[orbit] = risen[orbit] = False
