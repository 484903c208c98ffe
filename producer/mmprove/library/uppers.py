"""The shortest scheme that the schemes of a stock give, beside those that we can construct."""

from collections.abc import Hashable, Iterator
from functools import partial

import numpy as np

from mmprove.algebra.tensor import Scheme
from mmprove.constructions import product_scheme, quotient_scheme
from mmprove.constructions.products import Products
from mmprove.constructions.targets import FullProduct, Target
from mmprove.library.arrays import array_guise, blocks_of
from mmprove.library.blocks import Blocks, Offer, shortest, summed
from mmprove.library.cases import Case
from mmprove.library.matrices import MatrixCase
from mmprove.library.polynomials import FullCase, RingCase
from mmprove.library.routes import Route, routes_from
from mmprove.library.steps import carried_along, identity
from mmprove.library.stock import Fact, Stock
from mmprove.search.flips import naive_scheme


class Uppers:
    """Making a scheme raises `Unusable` if a file does not hold what it claims."""

    def __init__(self, stock: Stock, wanted: Case) -> None:
        self.q, self.wanted = stock.q, [wanted]
        self.facts = [fact for fact in stock.facts if fact.entry.claim.upper]
        self.routes: dict[Fact, dict[Hashable, Route]] = {}
        products = ((fact.guise.case, self.offered(fact)) for fact in self.facts)
        shapes = [(case.shape, offer) for case, offer in products if isinstance(case, MatrixCase)]
        self.blocks = Blocks(self.q, shapes)

    def scheme(self, case: Case) -> Scheme:
        built = self.built(case)
        return min(built, self.held(case, len(built)) or built, key=len)

    def built(self, case: Case) -> Scheme:
        match case:
            case MatrixCase():
                return self.blocks.best(case.shape).make()
            case FullCase():
                return product_scheme(self.q, *case.lengths, effort=0, known=self.for_piece)
            case RingCase():
                return quotient_scheme(self.q, case.ring.modulus, effort=0, known=self.for_piece)
        array, parts = case.problem.array, []
        if len(blocks := blocks_of(array)) == 1:
            return naive_scheme(array)
        for indices in blocks:
            guise = array_guise(array[np.ix_(*indices)], self.q)
            places = [identity(side)[kept] for side, kept in zip(case.sides, indices, strict=True)]
            parts.append((guise.back.carried(self.scheme(guise.case)), places))
        return summed(parts)

    def for_piece(self, piece: Target, products: Products) -> Products:
        case = (
            FullCase(self.q, (piece.m, piece.n))
            if isinstance(piece, FullProduct)
            else RingCase.of(piece.ring)
        )
        scheme = self.held(case, len(products))
        return products if scheme is None else Products(scheme.first, scheme.second)

    def held(self, case: Case, beaten: int) -> Scheme | None:
        """One with fewer than `beaten` terms, from a file about the case or about one above it."""
        offers = [offer for offer in self.restrictions(case) if offer.terms < beaten]
        return shortest(offers).make() if offers else None

    def restrictions(self, case: Case) -> Iterator[Offer]:
        for fact in self.facts:
            above, terms = fact.guise.case, self.offered(fact).terms
            if above.key == case.key:
                yield Offer(terms, partial(self.matched, fact, case))
            elif np.less_equal(sorted(case.sides), sorted(above.sides)).all():
                if fact not in self.routes:
                    self.routes[fact] = routes_from(fact.problem, self.wanted)
                if route := self.routes[fact].get(case.key):
                    yield Offer(terms - route.gain, partial(self.restricted, fact, route, case))

    def offered(self, fact: Fact) -> Offer:
        return Offer(fact.entry.claim.upper or 0, lambda: fact.guise.forth.carried(fact.scheme))

    def matched(self, fact: Fact, case: Case) -> Scheme:
        return fact.guise.case.matching(case).carried(self.offered(fact).make())

    def restricted(self, fact: Fact, route: Route, case: Case) -> Scheme:
        return carried_along([*route.steps(), route.case.matching(case)], fact.scheme)
