"""Pencils whose values are matrices, found for one profile at a time.

A profile that leaves room in every pencil of one row or column is costly to complete. Often it
breaks a pencil that is made to have low rank at its points, or leaves no room in several. The
search is on the core, of which T is some copies, so it is quick only where that is small.
"""

from dataclasses import dataclass

import numpy as np

from mmprove.algebra.linear import Array, rank
from mmprove.kernels.annealing import Landscape, anneal
from mmprove.kernels.lanes import lane_width, lanes_for, pack
from mmprove.kernels.pencils import LARGEST_MATRIX

MOST_FOUND = 2**9  # of one shape
WORK_FOR_A_STEP = 5


@dataclass(frozen=True, order=True)
class MatrixPencil:
    rows: int
    columns: int
    entries: tuple[int, ...]  # row by row, each a packed vector of S


class Annealer:
    def __init__(self, tensor: Array, copies: int, q: int) -> None:
        self.q, self.copies, self.core = q, copies, tensor[:, ::copies, ::copies]
        self.shapes: dict[tuple[int, int], int] = {}  # each with the greatest rank of a flattening
        if max(self.core.shape[1:]) > LARGEST_MATRIX:
            return
        second, third = (
            rank(np.moveaxis(self.core, axis, 0).reshape(self.core.shape[axis], -1), q)
            for axis in (1, 2)
        )
        fitting = 62 // (tensor.shape[2] * lane_width(q))  # a row of a flattening is one word
        for rows in range(2, third + 1):
            for columns in range(2, min(second, fitting) + 1):
                self.shapes[rows, columns] = min(rows * second, columns * third)

    def find(self, factors: Array, work: int) -> dict[MatrixPencil, int]:
        """Pencils with their excess on these first factors, which is at most 2."""
        q, found = self.q, dict[MatrixPencil, int]()
        points, counts = np.unique(pack(factors, q), return_counts=True)
        core = pack(self.core, q).T.copy()
        for (rows, columns), full_rank in self.shapes.items():
            steps = work // (WORK_FOR_A_STEP * len(self.shapes))
            land = Landscape(
                core, self.core.shape[2], self.copies, points, counts, rows, columns, full_rank
            )
            entries = np.empty((MOST_FOUND, rows * columns), dtype=np.int64)
            excesses = np.empty(MOST_FOUND, dtype=np.int64)
            count = anneal(lanes_for(q), land, steps, np.array([work]), entries, excesses)
            for row, excess in zip(entries[:count].tolist(), excesses.tolist(), strict=False):
                found[MatrixPencil(rows, columns, tuple(row))] = excess
            if count and excesses[count - 1] < 0:
                break
        return found
