"""Schemes for a matrix product from those of others: by blocks, blocks of blocks, or cutting."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import permutations, product
from math import prod

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.algebra.tensor import Scheme
from mmprove.library.matrices import (
    SIDES_OF_AXIS,
    MatrixCase,
    Shape,
    block,
    longest_other,
    shortening,
    turning,
    with_side,
)
from mmprove.library.steps import carried_along
from mmprove.search.flips import naive_scheme

ORIGIN = (0, 0, 0)


@dataclass(frozen=True)
class Offer:
    """A scheme that is not made until it is chosen."""

    terms: int  # at most
    make: Callable[[], Scheme]


def shortest(offers: Iterable[Offer]) -> Offer:
    return min(offers, key=lambda offer: offer.terms)


def factors_of(scheme: Scheme) -> tuple[Array, Array, Array]:
    return scheme.first, scheme.second, scheme.third


def summed(parts: Iterable[tuple[Scheme, list[Array]]]) -> Scheme:
    """Each scheme comes with a matrix for each axis, whose rows say where its entries go."""
    placed = ([f @ m for f, m in zip(factors_of(s), maps, strict=True)] for s, maps in parts)
    return Scheme(*map(np.vstack, zip(*placed, strict=True)))


class Blocks:
    def __init__(self, q: int, held: Iterable[tuple[Shape, Offer]]) -> None:
        self.q, self.built = q, dict[Shape, Offer]()
        self.held = [
            (turned, self.turned(offer, shape, turned))
            for shape, offer in held
            for turned in sorted(set(permutations(shape)))
        ]

    def best(self, shape: Shape) -> Offer:
        if shape not in self.built:
            if shape == (rising := tuple(sorted(shape))):
                self.built[shape] = shortest(self.offers(shape))
            else:
                self.built[shape] = self.turned(self.best(rising), rising, shape)
        return self.built[shape]

    def offers(self, shape: Shape) -> Iterator[Offer]:
        yield Offer(prod(shape), lambda: naive_scheme(MatrixCase(self.q, shape).problem.array))
        for larger, offer in self.held:
            if all(have >= need for have, need in zip(larger, shape, strict=True)):
                yield self.cut(offer, larger, shape)
        for side in range(3):
            for length in range(1, shape[side] // 2 + 1):
                parts = [with_side(shape, side, n) for n in (length, shape[side] - length)]
                terms = sum(self.best(part).terms for part in parts)
                yield Offer(terms, partial(self.side_by_side, shape, side, *parts))
        for outer in product(*(range(1, n + 1) for n in shape)):
            if outer not in (shape, (1, 1, 1)) and self.best(outer).terms < prod(outer):
                inner = tuple(-(-n // m) for n, m in zip(shape, outer, strict=True))
                padded = tuple(m * n for m, n in zip(outer, inner, strict=True))
                terms = self.best(outer).terms * self.best(inner).terms
                yield self.cut(Offer(terms, partial(self.nested, outer, inner)), padded, shape)

    def turned(self, offer: Offer, shape: Shape, turned: Shape) -> Offer:
        return Offer(offer.terms, lambda: turning(self.q, shape, turned).carried(offer.make()))

    def cut(self, offer: Offer, larger: Shape, shape: Shape) -> Offer:
        """The chain lemma says how many terms that saves."""

        def in_order(sides: tuple[int, ...]) -> Offer:
            now, terms, cuts = larger, offer.terms, []
            for side in sides:
                across = longest_other(now, side)
                cuts.append((now, side, shape[side], across))
                terms -= (now[side] - shape[side]) * now[across]
                now = with_side(now, side, shape[side])

            def make() -> Scheme:
                return carried_along(
                    [s for c in cuts for s in shortening(self.q, *c)], offer.make()
                )

            return Offer(max(terms, 1), make)  # a header may claim too few

        return shortest(map(in_order, permutations(i for i in range(3) if larger[i] > shape[i])))

    def side_by_side(self, shape: Shape, side: int, first: Shape, second: Shape) -> Scheme:
        corners = [(first, ORIGIN), (second, with_side(ORIGIN, side, first[side]))]
        return summed((self.best(part).make(), block(shape, part, at)) for part, at in corners)

    def nested(self, outer: Shape, inner: Shape) -> Scheme:
        """The Kronecker product: each entry of the outer product is a block."""
        factors = []
        schemes = (factors_of(self.best(shape).make()) for shape in (outer, inner))
        for (rows, columns), left, right in zip(SIDES_OF_AXIS, *schemes, strict=True):
            blocks = left.reshape(-1, outer[rows], outer[columns])
            both = np.kron(blocks, right.reshape(-1, inner[rows], inner[columns]))
            factors.append(both.reshape(len(both), -1) % self.q)
        return Scheme(*factors)
