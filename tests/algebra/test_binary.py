"""Elimination over F2, against the definition."""

import numpy as np
import pytest

from mmprove.algebra.linear import rank, row_reduce


def span(rows):
    vectors = {(0,) * rows.shape[1]}
    for row in rows:
        vectors |= {tuple((row + vector) % 2) for vector in vectors}
    return vectors


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (1, 1), (3, 3), (9, 4), (6, 8), (5, 70)])
@pytest.mark.parametrize("seed", range(4))
def test_the_reduced_form_has_the_same_span_and_unit_pivots(shape, seed):
    matrix = np.random.default_rng(seed).integers(-3, 3, size=shape)
    rows, pivots = row_reduce(matrix, 2)
    assert span(rows) == span(matrix) and rows.dtype == np.int64
    assert pivots == sorted(pivots) == [row.argmax() for row in rows]
    assert np.array_equal(rows[:, pivots], np.eye(len(pivots)))
    assert 2 ** rank(matrix, 2) == len(span(matrix))
