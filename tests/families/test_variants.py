from itertools import permutations

import numpy as np
import pytest

from mmprove.families.matrix import MatrixProduct
from mmprove.families.naming import named
from mmprove.families.variants import best_order, carried, quotients_of
from mmprove.search.flips import naive_scheme


@pytest.mark.parametrize("shape", list(permutations((2, 3, 4))))
def test_a_scheme_is_carried_to_any_order_of_the_sides(shape):
    source, posed = MatrixProduct(3, (2, 3, 4)), MatrixProduct(3, shape)
    assert np.array_equal(carried(naive_scheme(source.array), source, posed).total(3), posed.array)
    assert best_order(posed).shape == (3, 2, 4)


@pytest.mark.parametrize(
    ("name", "q", "gains"),
    [
        ("trunc7", 2, {"trunc6": 2, "trunc5": 4, "trunc4": 6}),
        ("poly4", 2, {"ext4": 0}),
        ("ext4", 2, {}),
        ("cyclic3", 3, {"mod(x^2+x+1)": 2}),
        ("2x2x3", 2, {}),
    ],
)
def test_the_quotients_that_are_tried(name, q, gains):
    found = [(each.name, quotient.gain) for each, quotient in quotients_of(named(name, q), 9)]
    assert found == list(gains.items())
