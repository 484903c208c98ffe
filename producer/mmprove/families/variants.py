"""Other problems whose lower bounds carry over to a given one, within a single certificate."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, permutations, product

from mmprove.algebra.embeddings import Factor, expanded, factors_of
from mmprove.algebra.rings import standard_field
from mmprove.algebra.tensor import Scheme
from mmprove.families.matrix import MatrixProduct
from mmprove.families.modular import ModularProduct
from mmprove.families.polynomial import PolynomialProduct
from mmprove.families.problem import Problem
from mmprove.families.quotient import Quotient, quotient_between
from mmprove.support.errors import UserError

MOST_DIVISORS = 32  # that are looked at


def reordered(problem: Problem, most_dimension: int) -> Problem:
    """As `Problem.posed`, where that changes the name. It seeks no symmetries."""
    return problem.posed(most_dimension) if isinstance(problem, MatrixProduct) else problem


def best_order(problem: Problem) -> Problem:
    """A matrix product is easiest with its longest side in the copies, and a tall first input."""
    if not isinstance(problem, MatrixProduct):
        return problem
    short, middle, long = sorted(problem.shape)
    return MatrixProduct(problem.q, (middle, short, long))


def carried(scheme: Scheme, source: Problem, posed: Problem) -> Scheme:
    """From the axes of an array to those of `posed.tensor()`, which may have another order."""
    if not isinstance(source, MatrixProduct) or not isinstance(posed, MatrixProduct):
        return scheme.moved(posed.axis, 0)
    shape, terms = source.shape, len(scheme)
    factors = {(0, 1): scheme.first, (1, 2): scheme.second, (0, 2): scheme.third}
    for (i, j), factor in list(factors.items()):
        factors[j, i] = factor.reshape(terms, shape[i], shape[j]).swapaxes(1, 2).reshape(terms, -1)
    i, j, k = next(o for o in permutations(range(3)) if tuple(shape[n] for n in o) == posed.shape)
    return Scheme(factors[i, j], factors[j, k], factors[i, k])


def quotients_of(problem: Problem, most_dimension: int) -> Iterator[tuple[Problem, Quotient]]:
    """The largest first."""
    for smaller in sorted(candidates(problem, most_dimension), key=lambda each: -each.dimension):
        with suppress(UserError):
            yield smaller, quotient_between(problem, smaller)


def candidates(problem: Problem, most_dimension: int) -> Iterator[Problem]:
    """A full product has the field of its length, whose group is far larger. Modulo f, there are
    the divisors whose squares f divides: each degree that is lost gains two terms."""
    q = problem.q
    if isinstance(problem, PolynomialProduct) and 1 < min(problem.lengths) <= most_dimension:
        yield ModularProduct(q, standard_field(q, min(problem.lengths)).modulus)
    if isinstance(problem, ModularProduct):
        factors = factors_of(problem.ring)
        choices = (range((f.multiplicity + 1) // 2, f.multiplicity + 1) for f in factors)
        for powers in islice(product(*choices), MOST_DIVISORS):
            kept = (Factor(d, power, p) for (d, _, p), power in zip(factors, powers, strict=True))
            ring = expanded(kept, q)
            if 1 < ring.degree <= min(problem.degree - 1, most_dimension):
                yield ModularProduct(q, ring.modulus)
