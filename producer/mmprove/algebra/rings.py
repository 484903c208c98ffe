"""The rings F_q[x]/(f). A polynomial or an element is its coefficients, by rising degree."""

import functools
import itertools
from dataclasses import dataclass

import numpy as np

from mmprove.algebra.linear import Array, decode, null_space, rank


def remainder(dividend: Array, divisor: Array, q: int) -> Array:
    rest = np.trim_zeros(dividend % q, "b")
    scale = pow(int(divisor[-1]), -1, q)
    while len(rest) >= len(divisor):
        rest[-len(divisor) :] -= rest[-1] * scale * divisor
        rest = np.trim_zeros(rest % q, "b")
    return rest


def common_divisor(monic: Array, other: Array, q: int) -> Array:
    other = remainder(other, monic, q)
    while len(other):
        monic, other = other, remainder(monic, other, q)
    return monic * pow(int(monic[-1]), -1, q) % q


@dataclass(frozen=True)
class Ring:
    """Methods that take elements act along the last axis, on any number of them at once."""

    q: int
    modulus: tuple[int, ...]  # monic, with its leading 1

    @property
    def degree(self) -> int:
        return len(self.modulus) - 1

    @property
    def basis(self) -> Array:
        return np.eye(self.degree, dtype=np.int64)

    @property
    def one(self) -> Array:
        return self.basis[0]

    @property
    def x(self) -> Array:
        return self.monomials(2)[1]

    def elements(self) -> Array:
        """By increasing code."""
        return decode(np.arange(self.q**self.degree), self.q, self.degree)

    def monomials(self, count: int) -> Array:
        """Row i is x^i: the matrix that reduces a polynomial of `count` coefficients."""
        rows = np.eye(count, self.degree, dtype=np.int64)
        lower = np.array(self.modulus[:-1])
        for i in range(self.degree, count):
            rows[i] = (np.append(0, rows[i - 1, :-1]) - rows[i - 1, -1] * lower) % self.q
        return rows

    @functools.cached_property
    def table(self) -> Array:
        """The tensor of the ring: table[i, j] is x^(i+j)."""
        exponents = np.arange(self.degree)
        return self.monomials(2 * self.degree - 1)[exponents[:, None] + exponents]

    def multiplier(self, element: Array) -> Array:
        """The matrix M with other @ M = other·element."""
        return np.tensordot(element, self.table, 1) % self.q

    def times(self, left: Array, right: Array) -> Array:
        return (left[..., None, :] @ self.multiplier(right))[..., 0, :] % self.q

    def power(self, element: Array, exponent: int) -> Array:
        result = np.broadcast_to(self.one, element.shape)
        for bit in f"{exponent:b}":
            result = self.times(result, result)
            if bit == "1":
                result = self.times(result, element)
        return result

    def powers(self, element: Array, count: int) -> Array:
        """The first `count` powers, along a new axis before the last."""
        multiplier = self.multiplier(element)
        rows = [np.broadcast_to(self.one, element.shape)[..., None, :]]
        while len(rows) < count:
            rows.append(rows[-1] @ multiplier % self.q)
        return np.concatenate(rows, axis=-2)

    def evaluate(self, polynomial: tuple[int, ...], element: Array) -> Array:
        return np.array(polynomial) @ self.powers(element, len(polynomial)) % self.q

    def roots(self, polynomial: tuple[int, ...], among: Array) -> Array:
        return among[~self.evaluate(polynomial, among).any(axis=1)]

    @functools.cached_property
    def roots_of_modulus(self) -> Array:
        """The images of x under the ring's endomorphisms. This lists every element."""
        return self.roots(self.modulus, self.elements())

    def frobenius(self, times: int) -> Array:
        """The matrix that raises an element to the power q^times."""
        return self.powers(self.power(self.x, self.q**times), self.degree)

    def fixed_space(self, times: int) -> Array:
        return null_space((self.frobenius(times) - self.basis).T, self.q)

    @functools.cached_property
    def residue_degree(self) -> int:
        """The degree of the modulus without its repeated factors."""
        return rank(self.frobenius(self.degree.bit_length()), self.q)

    def local_factors(self) -> list["Ring"]:
        """One ring for each highest power of an irreducible in the modulus, by Berlekamp."""
        q = self.q
        factors = [np.array(self.modulus)]
        splitters = self.fixed_space(1)
        for splitter in splitters:
            if len(factors) == len(splitters):
                break
            parts = (
                common_divisor(factor, splitter - value * self.one, q)
                for factor in factors
                for value in range(q)
            )
            factors = [part for part in parts if len(part) > 1]
        return [Ring(q, tuple(factor.tolist())) for factor in factors]


@functools.cache
def standard_field(q: int, degree: int) -> Ring:
    # In Python's integers, since q^degree may be past 64 bits.
    tails = ([code // q**i % q for i in range(degree)] for code in itertools.count())
    rings = (Ring(q, (*tail, 1)) for tail in tails)
    return next(
        ring for ring in rings if ring.residue_degree == degree and len(ring.fixed_space(1)) == 1
    )


@dataclass(frozen=True, eq=False)
class Thickening:
    """A ring modulo g^e, seen as the power series in t = g(x), cut at t^e, over the field mod g."""

    ring: Ring
    constants: Array  # the matrix that embeds the field
    t: Array


@functools.cache
def thickening(field: Ring, multiplicity: int) -> Thickening:
    modulus = np.ones(1, dtype=np.int64)
    for _ in range(multiplicity):
        modulus = np.convolve(modulus, field.modulus) % field.q
    ring = Ring(field.q, tuple(modulus.tolist()))
    # This power fixes the field and kills every multiple of t.
    constants = ring.frobenius(field.degree * multiplicity.bit_length())[: field.degree]
    return Thickening(ring, constants, ring.evaluate(field.modulus, ring.x))


@functools.cache
def subfield_generator(ring: Ring, subfield: Ring) -> Array:
    """An image of the subfield's x, in a local ring whose residue field holds the subfield."""
    members = subfield.elements() @ ring.fixed_space(subfield.degree) % ring.q
    return ring.roots(subfield.modulus, members)[0]


def square_root(ring: Ring, element: Array) -> Array | None:
    """Of a unit in a local ring of odd order, by Tonelli and Shanks; None for any other element."""
    q, residue = ring.q, ring.residue_degree
    units = q ** (ring.degree - residue) * (q**residue - 1)

    def is_one(value: Array) -> bool:
        return np.array_equal(value, ring.one)

    if not is_one(ring.power(element, units // 2)):
        return None
    random = np.random.default_rng(0)
    samples = (random.integers(q, size=ring.degree) for _ in itertools.count())
    nonsquare = next(z for z in samples if is_one(-ring.power(z, units // 2) % q))
    order = units & -units
    odd = units // order
    root, error = ring.power(element, (odd + 1) // 2), ring.power(element, odd)
    correction = ring.power(nonsquare, odd)
    while order > 2:
        order //= 2
        square = ring.times(correction, correction)
        if not is_one(ring.power(error, order // 2)):
            root, error = ring.times(root, correction), ring.times(error, square)
        correction = square
    return root
