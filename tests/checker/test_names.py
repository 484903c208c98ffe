"""Each name against plain arithmetic on polynomials."""

import hashlib
from itertools import product

import numpy as np
import pytest

from mmcheck.claims import parse_name
from mmcheck.core.field import Field
from mmcheck.core.names import array_of, least_irreducible, matrix_product, name_of
from mmcheck.errors import Declined
from tests.checker.harness import assert_case, each_case
from tests.corpus import plain


@each_case("names")
def test_corpus(case):
    assert_case(case)


def remainder(polynomial, modulus, q):
    rest = np.append(polynomial, [0] * len(modulus))
    for degree in range(len(rest) - len(modulus), -1, -1):
        rest[degree : degree + len(modulus)] -= (
            rest[degree + len(modulus) - 1] % q * np.array(modulus)
        )
    return (rest[: len(modulus) - 1] % q).tolist()


def monics(q, degree):
    return ([*plain.digits(code, q, degree), 1] for code in range(q**degree))


def array(q, name):
    return array_of(Field(q), *parse_name(name))


@pytest.mark.parametrize(
    ("q", "name", "modulus"),
    [
        (3, "trunc3", [0, 0, 0, 1]),
        (5, "cyclic4", [4, 0, 0, 0, 1]),
        (3, "negacyclic4", [1, 0, 0, 0, 1]),
        (2, "ext8", [1, 1, 0, 1, 1, 0, 0, 0, 1]),
        (3, "mod(x^4+2x^2+x+1)", [1, 1, 2, 0, 1]),
        (251, "mod(x^3+250x^2+249x)", [0, 249, 250, 1]),
        (2, "mod(x^2+x)", [0, 1, 1]),
        (5, "poly2x4", [0, 0, 0, 0, 0, 1]),
        (2, "poly3", [0, 0, 0, 0, 0, 1]),
    ],
)
def test_an_array_multiplies_as_its_name_says_and_gets_that_name_back(q, name, modulus):
    tensor = array(q, name)
    for a, b in product(*(np.eye(side, dtype=int) for side in tensor.shape[:2])):
        found = np.einsum("i,j,ijk->k", a, b, tensor).tolist()
        assert found == remainder(np.convolve(a, b), modulus, q)
    assert name_of(Field(q), tensor) == name


@pytest.mark.parametrize(("q", "most"), [(2, 10), (3, 6), (5, 4), (71, 2)])
def test_the_least_irreducible_is_that_of_trial_division(q, most):
    for n in range(1, most + 1):
        divisors = [g for degree in range(1, n // 2 + 1) for g in monics(q, degree)]
        least = next(f for f in monics(q, n) if all(any(remainder(f, g, q)) for g in divisors))
        assert [*least_irreducible(Field(q), n), 1] == least


def test_the_search_for_an_irreducible_goes_past_its_first_batch():
    # Every element of F71 is a cube, so no x^3 + c will do.
    assert least_irreducible(Field(71), 3) == [1, 1, 0]


@pytest.mark.parametrize(
    ("q", "name", "first"),
    [
        (2, "negacyclic3", "cyclic3"),
        (3, "ext2", "negacyclic2"),
        (3, "trunc1", "1x1x1"),
        (2, "poly1x3", "1x1x3"),
        (3, "mod(x^2+4)", "negacyclic2"),
    ],
)
def test_an_array_of_two_names_gets_the_first(q, name, first):
    assert name_of(Field(q), array(q, name)) == first


@pytest.mark.parametrize("shape", [(2, 3, 4), (4, 1, 2), (3, 3, 1)])
def test_a_matrix_product_is_recognised(shape):
    assert name_of(Field(2), matrix_product(*shape)) == "x".join(map(str, shape))


@pytest.mark.parametrize("tensor", [matrix_product(2, 2, 1), array(3, "poly2"), array(3, "trunc3")])
def test_one_changed_entry_leaves_only_the_digest(tensor):
    for place in np.ndindex(tensor.shape):
        changed = tensor.astype(np.int32)
        changed[place] = (changed[place] + 1) % 3
        content = "3 {} {} {}\n".format(*tensor.shape).encode() + bytes(changed.ravel().tolist())
        assert name_of(Field(3), changed) == "tensor:" + hashlib.sha256(content).hexdigest()


@pytest.mark.parametrize(
    "sides", [(1, 1, 1), (2, 2, 1), (2, 1, 1), (3, 2, 2), (2, 3, 3), (2, 2, 3)]
)
def test_a_zero_array_has_no_other_name(sides):
    assert name_of(Field(2), np.zeros(sides, dtype=np.int8)).startswith("tensor:")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("poly0x2", "^a side must be at least 1, and a modulus must be monic$"),
        ("mod(1)", "at least 1"),
        ("mod(2x+1)", "monic"),
        ("mod(3x+1)", "monic"),
        ("poly2x65", "side of an array"),
        ("mod(x^65)", "side of an array"),
    ],
)
def test_a_name_without_an_array(name, cause):
    with pytest.raises(Declined, match=cause):
        array(3, name)


def test_coefficients_are_taken_in_the_field():
    assert np.array_equal(array(3, "mod(4x^2+999999998x)"), array(3, "mod(x^2+2x)"))
    assert array(3, "mod(x^64)").shape == (64, 64, 64)
