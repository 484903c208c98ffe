"""The arrays that have names. Entry [i, j, k] is the coefficient of a_i·b_j in output k."""

import hashlib
from collections.abc import Iterator, Sequence
from itertools import count, islice
from math import isqrt

import numpy as np

from mmcheck.core.errors import Declined
from mmcheck.core.field import Array, Field
from mmcheck.core.limits import within


def matrix_product(n0: int, n1: int, n2: int) -> Array:
    array = np.zeros((n0 * n1, n1 * n2, n0 * n2), dtype=np.uint8)
    i, j, k = np.indices((n0, n1, n2))
    array[n1 * i + j, n2 * j + k, n2 * i + k] = 1
    return array


def polynomial_product(m: int, n: int) -> Array:
    return np.eye(m + n - 1, dtype=np.uint8)[np.add.outer(range(m), range(n))]


def modular_product(field: Field, tail: Sequence[int]) -> Array:
    """Modulo the polynomial x^n + Σ tail_i·x^i."""
    n = len(tail)
    powers = np.concatenate(list(islice(powers_of_x(field, np.array([tail])), 2 * n - 1)))
    return powers[np.add.outer(range(n), range(n))]


def powers_of_x(field: Field, tails: Array) -> Iterator[Array]:
    """1, x, x², ... modulo each polynomial of a batch."""
    power = np.zeros_like(tails)
    power[:, 0] = 1
    while True:
        yield power
        shifted = np.hstack([np.zeros_like(power[:, :1]), power[:, :-1]])
        power = field.reduce(shifted - power[:, -1:] * tails)


def least_irreducible(field: Field, n: int) -> list[int]:
    """By Berlekamp's test: y -> y^q must be invertible modulo f, and fix only the constants."""
    q, codes = field.q, count()
    while True:
        tails = [[code // q**i % q for i in range(n)] for code in islice(codes, 64)]
        images = islice(powers_of_x(field, np.array(tails, dtype=np.int32)), 0, q * n, q)
        frobenius = np.stack(list(images), axis=1)
        moved = field.reduce(frobenius - field.identity(n))
        for index in np.flatnonzero((field.ranks(frobenius) == n) & (field.ranks(moved) == n - 1)):
            return tails[index]


def tail_of(field: Field, family: str, n: int) -> list[int]:
    if family == "ext":
        return least_irreducible(field, n)
    return [{"trunc": 0, "cyclic": field.q - 1, "negacyclic": 1}[family]] + [0] * (n - 1)


def array_of(field: Field, family: str, numbers: Sequence[int]) -> Array:
    """The array of a product of polynomials, from its sides, or its modulus by rising degree."""
    sides = [len(numbers) - 1] if family == "mod" else numbers
    within("side of an array", max(sides))
    if min(sides) < 1 or (family == "mod" and numbers[-1] % field.q != 1):
        raise Declined("a side must be at least 1, and a modulus must be monic")
    if family == "poly":
        return polynomial_product(*numbers)
    tail = numbers[:-1] if family == "mod" else tail_of(field, family, numbers[0])
    return modular_product(field, [coefficient % field.q for coefficient in tail])


def name_of(field: Field, array: Array) -> str:
    """The first name that fits. Each is guessed from a few entries, and then compared in full."""
    a, b, c = array.shape
    shape = isqrt(a * c // b), isqrt(a * b // c), isqrt(b * c // a)
    if np.array_equal(array, matrix_product(*shape)):
        return "x".join(map(str, shape))
    if np.array_equal(array, polynomial_product(a, b)):
        return f"poly{a}" if a == b else f"poly{a}x{b}"
    if a == b == c > 1:
        tail = [-int(entry) % field.q for entry in array[-1, 1]]  # x^(n-1)·x = -Σ tail_i·x^i
        if np.array_equal(array, modular_product(field, tail)):
            return name_of_modulus(field, tail)
    return digest_name(field, array)


def name_of_modulus(field: Field, tail: list[int]) -> str:
    for family in ("trunc", "cyclic", "negacyclic", "ext"):
        if tail == tail_of(field, family, len(tail)):
            return f"{family}{len(tail)}"
    powers = ["", "x", *(f"x^{k}" for k in range(2, len(tail) + 1))]
    nonzero = [(c, x) for c, x in zip([*tail, 1], powers, strict=True) if c]
    terms = [x if c == 1 and x else f"{c}{x}" for c, x in nonzero]
    return f"mod({'+'.join(reversed(terms))})"


def digest_name(field: Field, array: Array) -> str:
    line = " ".join(map(str, (field.q, *array.shape))) + "\n"
    return "tensor:" + hashlib.sha256(line.encode() + array.astype(np.uint8).tobytes()).hexdigest()
