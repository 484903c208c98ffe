"""Products of polynomials, in full and modulo another one. Each kind lies below the other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice

import numpy as np

from mmprove.algebra.embeddings import Factor, embedding, expanded, factors_of
from mmprove.algebra.linear import Array, solution
from mmprove.algebra.rings import Ring, standard_field
from mmprove.families.modular import ModularProduct
from mmprove.families.polynomial import PolynomialProduct
from mmprove.library.cases import Case, Move, longest_restricted
from mmprove.library.steps import Step, identity

MOST_DIVISORS = 2**12  # that are tried for the header of a long ring


def leading(count: int, length: int) -> Array:
    return identity(length)[:count]


def multiples(ring: Ring, length: int) -> Array:
    """A basis of the multiples of its modulus that have this many coefficients."""
    rows = [
        np.pad(ring.modulus, (i, length - ring.degree - 1 - i)) for i in range(length - ring.degree)
    ]
    return np.array(rows, dtype=np.int64).reshape(-1, length)


def low_parts(case: Case, most: int) -> Iterator[Move]:
    """To the full products with `most` outputs, which are too short for anything to wrap round."""
    for m in range(1, most + 1):
        part = FullCase(case.q, (m, most + 1 - m))
        if np.less_equal(part.sides, case.sides).all():
            yield Move(part, 0, partial(cutting, case, part))


def cutting(case: Case, part: Case) -> list[Step]:
    return [Step.of(case.q, list(map(leading, part.sides, case.sides)))]


@dataclass(frozen=True)
class FullCase(Case):
    lengths: tuple[int, int]

    @property
    def key(self) -> tuple[object, ...]:
        return "poly", *sorted(self.lengths)

    @property
    def sides(self) -> tuple[int, ...]:
        return *self.lengths, sum(self.lengths) - 1

    @property
    def problem(self) -> PolynomialProduct:
        return PolynomialProduct(self.q, self.lengths)

    def moves(self, wanted: Sequence[Case]) -> Iterator[Move]:
        m, n = self.lengths
        rings = [case for case in wanted if isinstance(case, RingCase)]
        if self.is_long:
            most = longest_restricted(self.q)
            yield from low_parts(self, most)
            rings.append(RingCase.of(Ring(self.q, (*[0] * most, 1))))
        else:
            for axis in (0, 1):
                for k in range(1, self.lengths[axis]):
                    shorter = FullCase(self.q, (m, n - k) if axis else (m - k, n))
                    yield Move(shorter, k, partial(self.shortening, shorter, axis))
        for ring in rings:
            if ring.degree == m == n or (self.is_long and ring.degree <= min(m, n)):
                yield Move(ring, max(m, n) - ring.degree, partial(self.reducing, ring.ring))

    def shortening(self, shorter: "FullCase", axis: int) -> list[Step]:
        """It sets aside the highest outputs, which the shorter product does not reach."""
        highest = identity(self.sides[2])[shorter.sides[2] :]
        maps = list(map(leading, shorter.sides, self.sides))
        return [Step.of(self.q, maps, aside={2: highest}, axis=axis)]

    def reducing(self, ring: Ring) -> list[Step]:
        axis, inputs = int(np.argmax(self.lengths)), (leading(ring.degree, n) for n in self.lengths)
        aside = {axis: multiples(ring, self.lengths[axis])}
        return [Step.of(self.q, [*inputs, ring.monomials(self.sides[2]).T], aside=aside)]

    def matching(self, other: "FullCase") -> Step:
        return Step.turning(self.q, self.sides, (0, 1, 2) if self == other else (1, 0, 2))


@dataclass(frozen=True)
class RingCase(Case):
    factors: tuple[Factor, ...]  # in increasing order

    @staticmethod
    def of(ring: Ring) -> "RingCase":
        return RingCase(ring.q, factors_of(ring))

    @cached_property
    def key(self) -> tuple[object, ...]:
        return "ring", *(factor[:2] for factor in self.factors)

    @cached_property
    def degree(self) -> int:
        return sum(factor.degree * factor.multiplicity for factor in self.factors)

    @property
    def sides(self) -> tuple[int, ...]:
        return (self.degree,) * 3

    @cached_property
    def ring(self) -> Ring:
        return expanded(self.factors, self.q)

    @property
    def problem(self) -> ModularProduct:
        return ModularProduct(self.q, self.ring.modulus)

    def moves(self, wanted: Sequence[Case]) -> Iterator[Move]:
        most = min(self.degree, longest_restricted(self.q))
        if self.is_long:
            divisors = islice(divisors_up_to(self.factors, most), MOST_DIVISORS)
            yield from (self.quotient(powers) for powers in divisors if any(powers))
        else:
            powers = [factor.multiplicity for factor in self.factors]
            for i, factor in enumerate(self.factors):
                if i == 0 or factor[:2] != self.factors[i - 1][:2]:
                    # The longest step that can set aside on both inputs, and the shortest.
                    for power in {(powers[i] + 1) // 2, powers[i] - 1} - {powers[i]}:
                        if power or len(powers) > 1:
                            yield self.quotient([*powers[:i], power, *powers[i + 1 :]])
            yield from self.subfields()
        if self.degree > 1:
            yield from low_parts(self, most)

    def quotient(self, powers: Sequence[int]) -> Move:
        """Modulo a divisor g of f. It sets aside the multiples of g among the first inputs, and
        those of both g and f/g among the second."""
        pairs = list(zip(self.factors, powers, strict=True))
        kept = [Factor(degree, power, p) for (degree, _, p), power in pairs if power]
        common = [Factor(degree, max(power, e - power), p) for (degree, e, p), power in pairs]
        case, second = RingCase(self.q, tuple(sorted(kept))), RingCase(self.q, tuple(common))

        def steps() -> list[Step]:
            n, inputs = self.degree, leading(case.degree, self.degree)
            aside = {0: multiples(case.ring, n), 1: multiples(second.ring, n)}
            return [Step.of(self.q, [inputs, inputs, case.ring.monomials(n).T], aside=aside)]

        return Move(case, 2 * self.degree - case.degree - second.degree, steps)

    def subfields(self) -> Iterator[Move]:
        (degree, multiplicity, _), *rest = self.factors
        for d in range(1, 1 if rest else degree):
            if degree % d == 0:
                field = standard_field(self.q, d)
                case = RingCase(self.q, (Factor(d, multiplicity, field.modulus),))
                yield Move(case, 0, partial(self.entering, case))

    def entering(self, subring: "RingCase") -> list[Step]:
        inputs = embedding(subring.factors, self.factors, self.q)
        outputs = solution(inputs, identity(subring.degree), self.q)
        assert outputs is not None
        return [Step.of(self.q, [inputs, inputs, outputs.T])]

    def matching(self, other: "RingCase") -> Step:
        return Step.turning(self.q, self.sides) if self == other else self.entering(other)[0]


def divisors_up_to(factors: Sequence[Factor], degree: int) -> Iterator[tuple[int, ...]]:
    """The power of each factor. Those nearest to half of the multiplicity come first."""
    if not factors:
        yield ()
        return
    first, *rest = factors
    fitting = range(min(first.multiplicity, degree // first.degree) + 1)
    for power in sorted(fitting, key=lambda power: abs(2 * power - first.multiplicity)):
        for powers in divisors_up_to(rest, degree - power * first.degree):
            yield power, *powers
