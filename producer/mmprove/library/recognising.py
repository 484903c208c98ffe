"""Finds a named product in an array that has redundant slices, turned axes or other bases."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from mmprove.algebra.linear import Array, independent, inverse, product, ranks, solution
from mmprove.algebra.rings import Ring
from mmprove.families.matrix import MatrixProduct
from mmprove.families.modular import ModularProduct
from mmprove.families.naming import recognised
from mmprove.families.polynomial import PolynomialProduct
from mmprove.families.problem import Problem
from mmprove.library.cases import Case
from mmprove.library.matrices import MatrixCase
from mmprove.library.polynomials import FullCase, RingCase
from mmprove.library.steps import AXES, Step, flattening, identity, others

SAMPLES = 64  # random elements, among which to find a unit and a generator of a ring


@dataclass(frozen=True)
class Guise:
    """An array that has the rank of a case: the steps from it to the case, and back."""

    case: Case
    forth: Step
    back: Step


def case_named(problem: Problem) -> Case | None:
    match problem:
        case MatrixProduct():
            return MatrixCase(problem.q, problem.shape)
        case PolynomialProduct():
            return FullCase(problem.q, problem.lengths)
        case ModularProduct():
            return RingCase.of(problem.ring)
    return None


def trimming(array: Array, q: int) -> tuple[Step, Step]:
    """To the first slices on each axis that span the others, and back."""
    forth, back = [], []
    for axis in AXES:
        slices = flattening(array, axis)
        kept = independent(slices, q)
        weights = (
            identity(len(kept))
            if len(kept) == len(slices)
            else solution(slices[kept].T, slices.T, q)
        )
        assert weights is not None
        forth.append(identity(len(slices))[kept])
        back.append(weights.T)
    return Step.of(q, forth), Step.of(q, back)


def named_guise(array: Array, q: int) -> Guise | None:
    """Of an array that has no redundant slice."""
    for order in permutations(AXES):
        if case := case_named(recognised(q, array.transpose(order))):
            turn = Step.turning(q, array.shape, order)
            return Guise(case, turn, turn.undone())
    return toeplitz_guise(array, q) or ring_guise(array, q)


def toeplitz_guise(array: Array, q: int) -> Guise | None:
    """A Toeplitz matrix times a vector is a full product, with an index that runs backwards."""
    longest = int(np.argmax(array.shape))
    (m, n), order = np.delete(array.shape, longest).tolist(), (*others(longest), longest)
    if array.shape[longest] != m + n - 1 or np.count_nonzero(array) != m * n:
        return None
    case = FullCase(q, (m, n))
    for backwards in AXES:
        maps = [
            identity(side)[:: -1 if i == backwards else 1] for i, side in enumerate(array.shape)
        ]
        change = Step.of(q, maps, order)
        if np.array_equal(change.image(array), case.problem.array):
            return Guise(case, change, change.undone())
    return None


def ring_guise(array: Array, q: int) -> Guise | None:
    """Divided by an invertible one, the slices of F[x]/(f) in any bases are polynomials in one."""
    n, random = len(array), np.random.default_rng(0)
    if array.shape != (n, n, n):
        return None
    inputs = random.integers(q, size=(SAMPLES, n))
    slices = product(inputs, flattening(array, 0), q).reshape(-1, n, n)
    if not (is_unit := ranks(slices, q) == n).any():
        return None
    unit = slices[is_unit.argmax()]
    multipliers = product(slices, inverse(unit, q), q)
    if (product(multipliers[0], multipliers, q) != product(multipliers, multipliers[0], q)).any():
        return None
    powers = [random.integers(q, size=(SAMPLES, 1, n))]
    for _ in range(n):
        powers.append(product(powers[-1], multipliers, q))
    stacks = np.concatenate(powers, axis=1)
    if not (generates := ranks(stacks[:, :n], q) == n).any():
        return None
    second, last = stacks[generates.argmax(), :n], stacks[generates.argmax(), n]
    ring = Ring(q, (*(-last @ inverse(second, q) % q).tolist(), 1))
    outputs = product(second, unit, q)  # what stands for 1, x, x², ...
    first = solution(product(second[0], array, q).T, outputs.T, q)
    if first is None:
        return None
    change = Step.of(q, [first.T, second, inverse(outputs, q).T])
    is_ring = np.array_equal(change.image(array), ring.table)
    return Guise(RingCase.of(ring), change, change.undone()) if is_ring else None
