"""The bounds that follow from a library. mmcheck verifies each before it is written."""

import csv
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mmprove
from mmcheck.field import Field
from mmcheck.names import name_of
from mmprove.algebra.embeddings import Factor, embedding, expanded, factors_of
from mmprove.algebra.linear import rank
from mmprove.algebra.rings import Ring, standard_field
from mmprove.certificate.reading import read_records
from mmprove.families.naming import named
from mmprove.library.checking import Verdicts
from mmprove.support.errors import UserError
from tests import oracle
from tests.builders import ROOT
from tests.library.shelves import SMALL, assert_verifies, cite, names_in, stocked
from tests.support.proving import disguised

with (ROOT / "producer/mmprove/views/published.csv").open(encoding="utf-8") as file:
    PUBLISHED = [row for row in csv.DictReader(file) if row["field"] in "235" and row["upper"]]


@pytest.fixture(scope="module")
def prove(tmp_path_factory):
    shelf, verdicts = stocked(tmp_path_factory.mktemp("library"), *SMALL), Verdicts(1)

    def prove(tensor, q):
        return cite(tensor, q, shelf, tmp_path_factory.mktemp("out"), verdicts=verdicts)

    return prove


def direct_sum(*arrays):
    whole, corner = np.zeros(np.sum([a.shape for a in arrays], axis=0), int), np.zeros(3, int)
    for array in arrays:
        whole[tuple(map(slice, corner, corner + array.shape))] = array
        corner += array.shape
    return whole


@pytest.mark.parametrize(
    ("q", "tensor", "lower", "files"),
    [
        (2, "2x3x4", 15 + 3, 2),
        (2, "3x3x3", 15 + 3, 2),
        (2, "3x2x3", 15, 2),
        (2, "4x4x4", 15 + 3 * 4 + 3, 3),
        (2, "trunc60", 14 + 2 * 54, 2),
        (2, "cyclic8", 14 + 2 * 2, 2),  # x -> x + 1
        (2, "poly7x9", 14 + 1 + 3, 3),
        (2, "mod(x^7+x^6)", 14 + 1, 2),  # x^6 and x + 1 are coprime
        (2, "cyclic14", 13 + 2 * 7, 2),
        (3, "negacyclic9", 13 + 2 * 3, 2),  # x -> x - 1
        (3, "mod(x^5+2x^4+1)", 11, 2),  # another modulus for ext5
        (3, "ext10", 12, 3),
        (3, "poly30", 13 + 2 * 24, 3),
        (3, "6x6x6", 66, 1),
        # No bound record can restrict any axis of these.
        (2, "8x8x8", 120, 1),
        (3, "8x8x8", 120, 1),
        (2, "trunc64", 14 + 2 * 58, 2),
        (5, "poly30", 12 + 2 * 20 + 4, 2),
        (251, "8x8x8", 56, 1),
        # Nor the axis that the last step needs.
        (3, "poly10x50", 13 + 4 + 44, 3),
    ],
)
def test_the_best_chain_is_found(prove, q, tensor, lower, files):
    outcome = prove(tensor, q)
    assert outcome.theorem.tensor == named(tensor, q).name
    assert outcome.theorem.lower == lower and outcome.theorem.upper
    assert len(names_in(outcome.path.parent)) == files


@pytest.mark.parametrize(
    ("q", "tensor", "upper"),
    [
        (2, "4x4x4", 7 * 7),
        (2, "8x8x8", 7**3),
        (2, "3x4x2", 3 * 7),
        (2, "6x4x6", 7 * 15),
        (2, "2x2x5", 7 + 11),
        (2, "3x3x4", 2 * 15),
        (2, "trunc6", 14),
        (2, "mod(x^7+x^6)", 14 + 1),
        (3, "mod(x^5+2x^4+1)", 11),
    ],
)
def test_schemes_are_added_and_multiplied(prove, q, tensor, upper):
    assert prove(tensor, q).theorem.upper == upper


def test_a_larger_scheme_is_cut_down(tmp_path):
    shelf = stocked(tmp_path / "library", "f2-2x3x3-15", "f2-trunc6-14")
    assert cite("2x2x2", 2, shelf, tmp_path).theorem.upper <= 15 - 3 - 2
    assert cite("3x3x3", 2, shelf, tmp_path).theorem.upper == 15 + 9
    assert cite("trunc5", 2, shelf, tmp_path).theorem.upper <= 14 - 2
    shelf = stocked(tmp_path / "strassen", "f2-2x2x2-7")
    assert cite("7x7x7", 2, shelf, tmp_path).theorem.upper <= 343 - 8 - 8 - 7


@pytest.mark.parametrize("order", list(permutations(range(3))))
@pytest.mark.parametrize(("q", "name", "known"), [(2, "2x2x3", 11), (3, "ext5", 11)])
def test_turned_axes_and_redundant_slices_keep_the_rank(prove, q, name, known, order):
    array = named(name, q).array.transpose(order)
    padded = np.concatenate([array, array[:1] + array[1:2], 0 * array[:1]])
    for theorem in (prove(array, q).theorem, prove(padded, q).theorem):
        assert theorem.lower == theorem.upper == known


@pytest.mark.parametrize(("q", "name", "known"), [(2, "cyclic7", 13), (5, "trunc6", 12)])
def test_a_ring_is_known_in_any_bases(prove, q, name, known):
    theorem = prove(disguised(named(name, q).array, q), q).theorem
    assert theorem.tensor.startswith("tensor:") and theorem.lower == theorem.upper == known


@pytest.mark.parametrize("backwards", range(3))
def test_a_toeplitz_product_is_a_polynomial_product(prove, backwards):
    toeplitz = np.flip(named("poly7x9", 2).array.transpose(2, 0, 1), backwards)
    ours, theirs = prove(toeplitz, 2).theorem, prove("poly7x9", 2).theorem
    assert (ours.lower, ours.upper) == (theirs.lower, theirs.upper)


def test_any_array_is_substituted_down_to_one_that_is_cited(prove):
    strassen, diagonal = named("2x2x2", 2).array, np.ones((1, 1, 1), int)
    theorem = prove(direct_sum(diagonal, strassen, diagonal), 2).theorem
    assert theorem.lower == theorem.upper == 9
    bordered = direct_sum(named("2x3x3", 2).array, diagonal)
    bordered[-1, 0, -1] = bordered[0, 0, -1] = 1
    assert prove(bordered, 2).theorem.lower == 16


def test_an_array_with_no_name_is_cited_on_other_axes(tmp_path):
    array = disguised(named("2x2x2", 2).array, 2)
    assert mmprove.prove(array, 2, 7, tmp_path / "library").theorem.lower == 7
    theorem = cite(array.transpose(2, 0, 1), 2, tmp_path / "library", tmp_path / "out").theorem
    assert theorem.lower == theorem.upper == 7
    assert_verifies(tmp_path / "out")


@pytest.mark.parametrize(
    ("tensor", "version"), [("1x4x4", 1), ("poly2x9", 2), ("6x6x6", 2), ("3x3x3", 3)]
)
def test_a_file_has_the_lowest_format_that_holds_it(prove, tensor, version):
    assert read_records(prove(tensor, 2).path)[0]["version"] == version


def test_an_array_past_the_checkers_limits_is_refused(prove):
    with pytest.raises(UserError, match=r"F2 9x9x9: its array has a side of 81.* up to 64"):
        prove("9x9x9", 2)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from(PUBLISHED))
def test_no_chain_passes_a_published_scheme(prove, row):
    assert prove(row["tensor"], int(row["field"])).theorem.lower <= int(row["upper"])


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from([2, 3]), st.tuples(*[st.integers(1, 3)] * 3), st.integers(0, 2**32))
def test_the_bounds_enclose_the_rank_found_by_brute_force(prove, q, sides, seed):
    random = np.random.default_rng(seed)
    sides = (min(sides[0], 5 - q), *sides[1:])
    array = random.integers(q, size=sides) * (random.random(sides) < random.uniform(0.3, 1))
    array[0, 0, 0] = 1
    theorem, basis = prove(array, q).theorem, [q**i for i in range(len(array))]
    assert theorem.lower <= oracle.rank(q, oracle.subject_of(array), basis) <= theorem.upper


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.sampled_from([2, 3, 5, 251]), st.integers(2, 14), st.integers(0, 2**32))
def test_any_ring_or_sparse_array_gets_a_folder_that_verifies(prove, q, n, seed):
    random = np.random.default_rng(seed)
    ring = Ring(q, (*random.integers(min(q, 3), size=n).tolist(), 1))
    sides = random.integers(2, 12, size=3)
    sparse = random.integers(q, size=sides) * (random.random(sides) < 0.04)
    sparse[0, 0, 0] = 1
    assert prove(ring.table, q).theorem.lower >= n
    assert_verifies(prove(sparse, q).path.parent)


@pytest.mark.parametrize(
    ("q", "inner", "outer", "multiplicity"),
    [(2, 1, 3, 2), (2, 4, 8, 1), (2, 3, 3, 3), (2, 20, 20, 1), (3, 2, 6, 2), (251, 3, 6, 1)],
)
def test_an_embedding_keeps_products(q, inner, outer, multiplicity):
    reverse = standard_field(q, outer).modulus[::-1]
    modulus = tuple(c * pow(reverse[-1], -1, q) % q for c in reverse)
    small = (Factor(inner, multiplicity, standard_field(q, inner).modulus),)
    large = factors_of(expanded([Factor(outer, multiplicity, modulus)], q))
    assert large == ((outer, multiplicity, modulus),)
    images, ring = embedding(small, large, q), expanded(large, q)
    assert rank(images, q) == inner * multiplicity
    products = ring.times(images[:, None], images[None])
    assert np.array_equal(expanded(small, q).table @ images % q, products)


@pytest.mark.parametrize(("q", "degree"), [(2, 64), (3, 42), (251, 9)])
def test_a_field_past_64_bits_has_the_modulus_that_mmcheck_names(q, degree):
    assert name_of(Field(q), standard_field(q, degree).table) == f"ext{degree}"
