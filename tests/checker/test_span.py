from functools import cache
from itertools import product
from math import prod

import numpy as np
import pytest

from mmcheck.core.errors import Rejected
from mmcheck.core.field import Field
from mmcheck.core.rules import span
from mmcheck.core.rules.span import (
    any_spanned,
    bases_by_key,
    check_span,
    core,
    count_subspaces,
    standard_factors,
    subspaces,
)
from mmcheck.core.tensor import MatrixProblem, Subspace
from tests import oracle
from tests.builders import certificate_bytes
from tests.checker.harness import assert_case, each_case, outcome_of
from tests.corpus import plain
from tests.corpus.span import on


@each_case("span")
def test_corpus(case):
    assert_case(case)


@pytest.mark.parametrize(
    ("q", "length", "dimension", "count"),
    [(2, 4, 2, 35), (2, 5, 3, 155), (3, 4, 2, 130), (5, 3, 1, 31), (3, 3, 3, 1), (3, 2, 0, 1)],
)
def test_every_subspace_is_listed_once(q, length, dimension, count):
    field = Field(q)
    members = np.concatenate(list(subspaces(field, length, dimension, 2**18))).tolist()
    assert count_subspaces(q, length, dimension) == len(members) == count
    assert all(
        codes[0] == 0 and len(codes) == 1 + field.count_points(dimension) for codes in members
    )
    for codes in members:
        assert plain.rank([plain.digits(code, q, length) for code in codes], q) == dimension
    assert len(set(map(frozenset, members))) == count
    points = {plain.code_of(point, q) for point in plain.points(q, length)}
    assert all(len(set(codes) & points) == field.count_points(dimension) for codes in members)


@pytest.mark.parametrize(
    ("q", "rows", "n2"), [(2, 3, 2), (2, 2, 3), (3, 2, 2), (3, 3, 1), (5, 1, 2)]
)
def test_each_vector_is_a_change_of_columns_away_from_one_standard_factor(q, rows, n2):
    field = Field(q)
    changes = np.array(list(product(range(q), repeat=n2 * n2))).reshape(-1, n2, n2)
    changes = changes[np.linalg.det(changes).round() % q != 0]
    chosen = field.points(rows * n2)[standard_factors(field, rows * n2, n2)]
    images = (chosen.reshape(-1, 1, rows, n2) @ changes % q).reshape(len(chosen), -1, rows * n2)
    orbits = map(np.unique, field.encode(images))
    assert sorted(np.concatenate(list(orbits))) == list(range(1, q ** (rows * n2)))


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize(("q", "shape"), [(2, (3, 2, 2)), (2, (2, 3, 3)), (3, (2, 2, 2))])
def test_a_change_of_columns_keeps_the_span_of_the_core(q, shape, axis):
    """What allows the rule to try standard factors only, on every plane of first inputs."""
    problem, n2 = MatrixProblem(q, shape), shape[2]
    shift, shear = np.roll(np.eye(n2, dtype=np.int32), 1, axis=0), np.tri(n2, dtype=np.int32)
    for basis, change in product(oracle.subspaces(q, shape, 2)[::7], (shift, shear)):
        slices = core(problem.field, np.moveaxis(Subspace(problem, basis).tensor, axis, 0))
        count, height, width = slices.shape
        moved = slices @ np.kron(np.eye(width // n2, dtype=np.int32), change)
        if axis == 0:
            inverse = np.linalg.inv(change).round().astype(np.int32)
            moved = np.kron(np.eye(height // n2, dtype=np.int32), inverse) @ moved
        assert plain.rank(np.vstack([slices, moved % q]).reshape(2 * count, -1), q) == count


def test_the_core_has_independent_slices_along_every_axis():
    tensor = np.ones((3, 4, 5), dtype=np.int32)
    tensor[0, 1, 2] = 2
    assert core(Field(3), tensor).shape == (2, 2, 2)


@pytest.mark.parametrize(("lower", "gives"), [(0, 2), (2, 2), (3, 3)])
def test_what_the_rule_gives(lower, gives):
    space = Subspace(MatrixProblem(2, (2, 2, 1)), [9, 14])
    assert check_span({"axis": 0, "lower": lower}, space, {}) == gives


@pytest.mark.parametrize(
    ("shape", "basis", "lower"), [((3, 4, 1), [3209, 522, 2620], 6), ((2, 2, 2), [1, 2, 4, 8], 7)]
)
def test_tensors_with_many_keys_that_no_matrix_has(shape, basis, lower):
    assert outcome_of(certificate_bytes(on(2, shape, basis, lower, 0))).status == "verified"


@cache
def drawn(seed):
    """A random subspace at its true rank, and one above it."""
    rng, q = np.random.default_rng(seed), (2, 3)[seed % 2]
    shape, dimension = [((3, 3, 1), 2), ((2, 3, 1), 3), ((3, 3, 1), 4), ((3, 2, 1), 2)][
        seed // 2 % 4
    ]
    rest = q ** (shape[0] * shape[1] - dimension)
    basis = [q**i + int(rng.integers(rest)) * q**dimension for i in range(dimension)]
    rank = oracle.rank(q, shape, basis)
    return [certificate_bytes(on(q, shape, basis, lower, 0)) for lower in (rank, rank + 1)]


@pytest.mark.parametrize("seed", range(24))
def test_the_rule_gives_the_true_rank_exactly(seed):
    assert [outcome_of(content).status for content in drawn(seed)] == ["verified", "rejected"]


@cache
def with_two_columns(q, dimension, axis):
    """One subspace for each rank and size of core, where the slices are within the limits."""
    found = {}
    for basis in oracle.subspaces(q, (2, 2, 1), dimension)[::3]:
        sides = oracle.concise(oracle.tensor(q, (2, 2, 2), basis), q).shape
        if prod(sides) <= 12 * sides[axis]:
            found[sides, oracle.rank(q, (2, 2, 2), basis)] = list(basis)
    return [(basis, rank) for (_, rank), basis in found.items()]


@pytest.mark.parametrize(
    ("q", "dimension", "axis"), [*product((2, 3), (1, 2), range(3)), (2, 3, 1), (2, 3, 2)]
)
def test_the_rule_gives_the_true_rank_with_two_columns(q, dimension, axis):
    assert with_two_columns(q, dimension, axis)
    for basis, rank in with_two_columns(q, dimension, axis):
        contents = [certificate_bytes(on(q, (2, 2, 2), basis, r, axis)) for r in (rank, rank + 1)]
        assert [outcome_of(content).status for content in contents] == ["verified", "rejected"]


def test_a_planted_decomposition_is_found_though_it_is_the_only_one():
    """By Kruskal's theorem it is: the sides sum to 2 * 4 + 2."""
    field, rng, sides = Field(3), np.random.default_rng(3), (2, 4, 4)
    chosen = [rng.choice(field.count_points(side), 4, replace=False) for side in sides]
    factors = (field.points(side)[rows] for side, rows in zip(sides, chosen, strict=True))
    slices = np.einsum("ra,rb,rc->abc", *factors) % 3
    assert core(field, slices).shape == sides
    assert any_spanned(field, slices, 2, chosen[2][:1])


def test_the_candidates_are_no_more_than_the_limits_count(monkeypatch):
    listed = set()
    monkeypatch.setattr(span, "subspaces", lambda _, *sides: listed.add(sides[:2]) or [])
    check_span({"axis": 0, "lower": 7}, Subspace(MatrixProblem(2, (2, 2, 2)), [1, 2, 4, 8]), {})
    assert listed == {(16 - 4 - 1, 6 - 4 - 1)}


def test_every_key_gets_its_basis():
    matrices = np.array([[1, 0], [0, 1], [2, 0], [1, 1]], dtype=np.int32)
    ((bases, keys),) = bases_by_key(Field(3), matrices, np.array([4, 9, 4, 9]))
    assert (bases.tolist(), keys.tolist()) == ([[1, 0], [1, 0], [0, 1]], [4, 9, 9])


def test_one_spare_term_in_a_large_space_is_rejected_without_a_table_of_its_points():
    """K/V has 2^43 points, and the diagonal units are a decomposition."""
    basis = [2 ** (8 * i) + 2**48 for i in range(6)]
    with pytest.raises(Rejected, match="into 7 terms exists"):
        check_span({"axis": 0, "lower": 8}, Subspace(MatrixProblem(2, (7, 7, 1)), basis), {})
