"""Constructions: each reduces a product to smaller ones, and takes the best schemes for those."""

from collections.abc import Callable, Iterator

import numpy as np

from mmprove.algebra.linear import inverse, rank
from mmprove.algebra.rings import Ring, standard_field, thickening
from mmprove.constructions.curves import Curve, EllipticCurve, Line, Place, rich_curves
from mmprove.constructions.divisors import LARGEST_FIELD, Divisor, cheapest_divisor, options
from mmprove.constructions.products import Products, joined
from mmprove.constructions.targets import FullProduct, LocalProduct, Target

DIVISORS_TRIED = 6
LONGEST_CORNER = 4

Refinement = Callable[[Target, Products], Products]


def unrefined(piece: Target, products: Products) -> Products:
    return products


class Builder:
    """Remembers its results. `refine` may shorten each one before it is used in others."""

    def __init__(self, q: int, refine: Refinement = unrefined) -> None:
        self.q, self.refine = q, refine
        self.prime_field = standard_field(q, 1)
        self.built: dict[Target, Products] = {}

    def best(self, target: Target) -> Products:
        if target not in self.built:
            if isinstance(target, FullProduct):
                products = self.build_full(target.m, target.n)
            else:
                products = self.build_local(target.ring)
            self.built[target] = self.refine(target, products)
        return self.built[target]

    def full(self, m: int, n: int) -> Products:
        return self.best(FullProduct(self.q, m, n))

    def local(self, field: Ring, multiplicity: int) -> Products:
        return self.best(LocalProduct(thickening(field, multiplicity).ring))

    def cost(self, place: Place, multiplicity: int) -> int:
        return len(self.local(place.field, multiplicity))

    def build_full(self, m: int, n: int) -> Products:
        if m > n:
            swapped = self.full(n, m)
            return Products(swapped.second, swapped.first)
        if m == 1:
            return Products(np.ones((n, 1), dtype=np.int64), np.eye(n, dtype=np.int64))
        ways = list(self.on_line(Line(self.prime_field), m, n))
        if not ways or len(ways[0]) > m + n - 1:
            ways += [*self.in_blocks(m, n), *self.nested(m, n)]
        return min(ways, key=len)

    def build_local(self, ring: Ring) -> Products:
        n = ring.degree
        best = self.full(n, n)
        if len(best) > 2 * n - 1:
            best = min([best, *self.short_products(ring), *self.towers(ring)], key=len)
        if self.q > 2 and len(best) > 2 * n:
            for curve in rich_curves(self.q):
                best = self.on_elliptic_curve(ring, curve, len(best)) or best
        return best

    def evaluated(self, curve: Curve, divisor: Divisor, m: int, n: int) -> Products:
        """Multiplies the values of two functions, from the curve's first m and its first n."""
        return joined(
            self.local(place.field, e).after(
                curve.values(place, e, m), curve.values(place, e, n), self.q
            )
            for place, e in divisor
        )

    def on_line(self, line: Line, m: int, n: int) -> Iterator[Products]:
        """Toom's and Winograd's method. Here m ≤ n, and both count over the prime field."""
        needed = m + n - line.constants.degree
        divisor = cheapest_divisor(options(line, needed, n - 1), needed, self.cost)
        if divisor is not None:
            yield self.evaluated(line, divisor, m, n)

    def in_blocks(self, m: int, n: int) -> Iterator[Products]:
        """Cuts a piece off the longer polynomial."""
        left, right = np.eye(m, dtype=np.int64), np.eye(n, dtype=np.int64)
        for cut in [1, *range(m, n // 2 + 1)] if m < n else []:
            head = self.full(m, cut).after(left, right[:, :cut], self.q)
            tail = self.full(m, n - cut).after(left, right[:, cut:], self.q)
            yield joined([head, tail])

    def nested(self, m: int, n: int) -> Iterator[Products]:
        """Karatsuba's recursion: polynomials whose coefficients have d coefficients."""
        for d in range(2, m):
            if m % d == n % d == 0:
                outer, inner = self.full(m // d, n // d), self.full(d, d)
                first = np.kron(outer.first, inner.first) % self.q
                yield Products(first, np.kron(outer.second, inner.second) % self.q)

    def short_products(self, ring: Ring) -> Iterator[Products]:
        """Modulo t^n: a full product of the low parts, and two short ones for the corners."""
        q, n = self.q, ring.degree
        if ring.residue_degree > 1:
            return
        root = ring.x @ ring.frobenius(n.bit_length())
        series = inverse(ring.powers((ring.x - root) % q, n), q)
        for k in range(1, min(LONGEST_CORNER, n // 2) + 1):
            body, low, high = series[:, : n - k], series[:, :k], series[:, n - k :]
            full = self.full(n - k, n - k).after(body, body, q)
            corner = self.local(self.prime_field, k)
            yield joined([full, corner.after(low, high, q), corner.after(high, low, q)])

    def towers(self, ring: Ring) -> Iterator[Products]:
        """Takes the elements as polynomials over a subfield, which has more points."""
        q, n = self.q, ring.degree
        for d in range(2, n):
            if ring.residue_degree % d == 0 and q**d <= LARGEST_FIELD:
                line = Line(standard_field(q, d))
                lift = inverse(line.onto(ring), q)
                for products in self.on_line(line, n, n):
                    yield products.after(lift, lift, q)

    def on_elliptic_curve(self, ring: Ring, curve: EllipticCurve, record: int) -> Products | None:
        """The Chudnovskys' method in genus 1, if it takes fewer than `record` products."""
        q, n = self.q, ring.degree
        choices = options(curve, 2 * n, n - 1)
        random = np.random.default_rng(0)
        for _ in range(DIVISORS_TRIED):
            shuffled = [choices[i] for i in random.permutation(len(choices))]
            divisor = cheapest_divisor(shuffled, 2 * n, self.cost)
            if divisor is None or sum(self.cost(place, e) for place, e in divisor) >= record:
                return None
            # A product lies among the first 2n functions. On some divisors one of those vanishes.
            if rank(np.hstack([curve.values(place, e, 2 * n) for place, e in divisor]), q) < 2 * n:
                continue
            values = curve.onto(ring)
            if values is None:
                return None
            lift = inverse(values, q)
            return self.evaluated(curve, divisor, n, n).after(lift, lift, q)
        return None
