"""Which construction gives the schemes of each family. Any other has the flip graph alone."""

from collections.abc import Callable
from functools import partial

from mmprove.algebra.tensor import Scheme
from mmprove.constructions import product_scheme, quotient_scheme
from mmprove.families.modular import ModularProduct
from mmprove.families.polynomial import PolynomialProduct
from mmprove.families.problem import Problem
from mmprove.search.flips import flip_search

QUICK_FLIP_STEPS = 10**6


def construction_of(problem: Problem) -> Callable[..., Scheme] | None:
    """It takes `effort`, `seed` and `goal`, and gives a scheme on the axes of the array."""
    match problem:
        case PolynomialProduct():
            return partial(product_scheme, problem.q, *problem.lengths)
        case ModularProduct():
            return partial(quotient_scheme, problem.q, problem.modulus)
    return None


def quick_scheme(problem: Problem) -> Scheme:
    """For a run that has no time left, on the axes of the array."""
    if construction := construction_of(problem):
        return construction(effort=0)
    return flip_search(problem.array, problem.q, steps=QUICK_FLIP_STEPS, seed=0)
