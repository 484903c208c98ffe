import numpy as np
import pytest

from mmcheck.core.field import Field
from mmcheck.core.rules.pencil import flatten, weights
from tests.builders import certificate_bytes
from tests.checker.harness import assert_case, each_case, outcome_of
from tests.corpus import plain
from tests.corpus.case import family
from tests.corpus.pencil import on

SIZES = [(2, 3, 2, 3), (3, 2, 3, 2), (5, 2, 1, 3), (3, 3, 2, 1), (3, 1, 1, 1)]


@each_case("pencil")
def test_corpus(case):
    assert_case(case)


@pytest.mark.parametrize(("q", "dimension", "rows", "columns"), SIZES)
def test_values_and_flattenings_follow_the_definitions(q, dimension, rows, columns):
    rng, field, points = np.random.default_rng(q), Field(q), plain.points(q, dimension)
    pencils = rng.integers(q, size=(5, dimension, rows, columns), dtype=field.dtype)
    tensors = rng.integers(q, size=(5, dimension, 2, 4), dtype=field.dtype)
    ranks = [[plain.rank(plain.value(pencil, a, q), q) for a in points] for pencil in pencils]
    assert weights(field, pencils, field.dtype([points] * 5)).tolist() == ranks
    wanted = [plain.flattened(*pair, q) for pair in zip(pencils, tensors, strict=True)]
    assert np.array_equal(flatten(field, pencils, tensors), wanted)


@pytest.mark.parametrize(
    ("q", "dimension", "rows", "columns"), [*SIZES, (2, 2, 3, 3), (2, 3, 4, 4)]
)
def test_a_weight_passes_only_from_the_greatest_rank_up(q, dimension, rows, columns):
    basis, points = [q**i for i in range(dimension)], plain.points(q, dimension)
    for pencil in np.random.default_rng(q).integers(q, size=(5, dimension, rows, columns)):
        greatest = max(plain.rank(plain.value(pencil, a, q), q) for a in points)
        stated = family(rows, columns, pencil.ravel().tolist())
        for weight in range(1, min(rows, columns) + 1):
            outcome = outcome_of(certificate_bytes(on(q, (2, 2, 1), basis, 0, stated, weight)))
            assert outcome.status == ("verified" if weight >= greatest else "rejected")
            assert weight >= greatest or f"a value of rank {greatest}," in outcome.error
