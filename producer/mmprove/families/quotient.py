"""A smaller array on which a lower bound is proved for a larger one, as docs/format.md has it."""

from dataclasses import dataclass, replace

import numpy as np

from mmprove.algebra.linear import Array, independent, null_space, solution
from mmprove.algebra.tensor import Scheme
from mmprove.families.general import GeneralProblem
from mmprove.families.problem import Problem
from mmprove.support.errors import UserError


@dataclass(frozen=True, eq=False)
class Quotient:
    """`whole` has the axis that the proof restricts."""

    whole: GeneralProblem
    first: Array  # the inputs that are set aside, one in each row
    second: Array
    outputs: Array

    @property
    def gain(self) -> int:
        return len(self.first) + len(self.second)

    @property
    def array(self) -> Array:
        a, b, _ = self.whole.array.shape
        kept = self.whole.array[: a - len(self.first), : b - len(self.second)]
        return kept @ self.outputs.T % self.whole.q

    def projected(self, scheme: Scheme) -> Scheme:
        """From a scheme of the whole. In both, the restricted axis comes first."""
        axis, (a, b, _) = self.whole.axis, self.array.shape
        terms = scheme.moved(0, axis)
        kept = terms.third @ self.outputs.T % self.whole.q
        factors = [terms.first[:, :a], terms.second[:, :b], kept]
        alive = np.all([factor.any(axis=1) for factor in factors], axis=0)
        return Scheme(*(factor[alive] for factor in factors)).moved(axis, 0)


def quotient_between(whole: Problem, smaller: Problem) -> Quotient:
    """The smaller array must be the leading inputs of the whole, under some map of the outputs."""

    def refusal(reason: str) -> UserError:
        return UserError(f"{smaller.name} is no quotient of {whole}: {reason}")

    if not isinstance(whole, GeneralProblem) or not isinstance(smaller, GeneralProblem):
        raise refusal("a matrix product is proved on itself alone")
    q, array, (a, b, c) = whole.q, whole.array, smaller.array.shape
    if np.greater(smaller.array.shape, array.shape).any():
        raise refusal("it has a longer side")
    columns = solution(array[:a, :b].reshape(a * b, -1), smaller.array.reshape(a * b, c), q)
    if columns is None:
        raise refusal("no map of the outputs gives it")
    outputs = columns.T
    first, second = unseen(array, outputs, a, q), unseen(array.swapaxes(0, 1), outputs, b, q)
    if first is None or second is None:
        raise refusal("the inputs that it lacks cannot be set aside")
    if (np.einsum("si,tj,ijk->stk", first, second, array) % q).any():
        raise refusal("the inputs that it lacks have a product that is not zero")
    return Quotient(replace(whole, axis=smaller.axis, given=b""), first, second, outputs)


def unseen(array: Array, outputs: Array, kept: int, q: int) -> Array | None:
    """As many first inputs as are not kept, with independent slices that no output sees."""
    slices, seen = (each.reshape(len(array), -1) for each in (array, array @ outputs.T % q))
    inputs = null_space(seen.T, q)
    usable = inputs[independent(inputs @ slices, q)]
    wanted = len(array) - kept
    return usable[:wanted] if len(usable) >= wanted else None
