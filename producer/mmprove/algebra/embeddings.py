"""The factors of a ring F_q[x]/(f), and the maps between two such rings.

The ring modulo p^e, for an irreducible p, is F[t]/(t^e) over the field F modulo p. So the degrees
and the multiplicities of the factors of f decide the ring.
"""

from collections.abc import Iterable
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from mmprove.algebra.linear import Array, inverse, null_space, product, solution
from mmprove.algebra.rings import Ring, thickening


class Factor(NamedTuple):
    degree: int
    multiplicity: int
    irreducible: tuple[int, ...]


def expanded(factors: Iterable[Factor], q: int) -> Ring:
    each = (factor.irreducible for factor in factors for _ in range(factor.multiplicity))
    modulus = reduce(lambda left, right: np.convolve(left, right) % q, each, np.ones(1, np.int64))
    return Ring(q, tuple(modulus.tolist()))


@cache
def factors_of(ring: Ring) -> tuple[Factor, ...]:
    """In increasing order."""
    factors = []
    for local in ring.local_factors():
        degree = local.residue_degree
        multiplicity = local.degree // degree
        # This power fixes the residue of x, and kills what is nilpotent.
        root = local.power(local.x, ring.q ** (degree * (multiplicity - 1).bit_length()))
        (irreducible,) = null_space(local.powers(root, degree + 1).T, ring.q)
        factors.append(Factor(degree, multiplicity, tuple(irreducible.tolist())))
    return tuple(sorted(factors))


def embedding(inner: Iterable[Factor], outer: tuple[Factor, ...], q: int) -> Array:
    """Row i is the image of x^i. Factors go in pairs, with one multiplicity, and the degree of the
    inner one divides that of the outer."""
    ring, residues, images, degree = expanded(outer, q), [], [], 0
    for small, large in zip(inner, outer, strict=True):
        field = Ring(q, large.irreducible)
        local = thickening(field, large.multiplicity)
        images.append(root_of(Ring(q, small.irreducible), field) @ local.constants + local.t)
        residues.append(local.ring.monomials(ring.degree))
        degree += small.degree * small.multiplicity
    x = np.concatenate(images) @ inverse(np.hstack(residues), q) % q
    return ring.powers(x, degree)


def root_of(subfield: Ring, field: Ring) -> Array:
    """Of the subfield's modulus p, in the field K, by Berlekamp's traces.

    K[z]/(p) has a copy of K for each root. Each round keeps the copies in which the trace of a
    random multiple of z, plus a random constant, is a nonzero square, until one is left.
    """
    q, d, n = field.q, subfield.degree, field.degree
    if subfield == field:
        return field.x

    def times(left: Array, right: Array) -> Array:
        """Entry [i, j] is the coefficient of z^i·x^j."""
        left, right = (np.pad(each, [(0, 0), (0, n - 1)]).ravel() for each in (left, right))
        full = np.convolve(left * 1.0, right)[: len(in_z) * len(in_x)].reshape(len(in_z), -1) % q
        return product(in_z.T, product(full, in_x, q), q)

    in_z, in_x = subfield.monomials(2 * d - 1), field.monomials(2 * n - 1)
    one, z = np.outer(subfield.one, field.one), np.outer(subfield.x, field.one)
    on_z, on_x, random = subfield.frobenius(1), field.frobenius(1), np.random.default_rng(0)
    kept = one
    while True:
        row = kept.any(axis=1).argmax()
        root = solution(field.multiplier(kept[row]).T, times(kept, z)[row, :, None], q)
        assert root is not None
        if not field.evaluate(subfield.modulus, root[:, 0]).any():
            return root[:, 0]
        conjugate = np.outer(subfield.x, random.integers(q, size=n)) % q
        trace = random.integers(q) * one
        for _ in range(n):
            trace, conjugate = (trace + conjugate) % q, on_z.T @ conjugate @ on_x % q
        sign = one
        for bit in f"{q // 2:b}":
            sign = times(times(sign, sign), trace if bit == "1" else one)
        fewer = times(kept, sign if q == 2 else times(sign, (sign + one) % q))
        kept = fewer if fewer.any() else kept
