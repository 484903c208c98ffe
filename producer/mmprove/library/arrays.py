"""Any other array. There are too many ways down to try them all, so it takes a few.

A way restricts one axis to a subspace, and sets aside whatever that subspace does not see.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import permutations

import numpy as np

from mmprove.algebra.linear import Array, null_space, ranks
from mmprove.families.explicit import ExplicitArray
from mmprove.families.problem import Problem
from mmprove.library.cases import Case, Move
from mmprove.library.recognising import Guise, case_named, named_guise, trimming
from mmprove.library.steps import AXES, Step, along, flattening, identity, others
from mmprove.orbits.choosing import most_dimension


def guise_of(problem: Problem) -> Guise | None:
    """None for an array of zeros."""
    if case := case_named(problem):
        same = Step.turning(problem.q, case.sides)
        return Guise(case, same, same)
    return array_guise(problem.array, problem.q) if problem.array.any() else None


def array_guise(array: Array, q: int, axes: tuple[int, ...] = AXES) -> Guise:
    forth, back = trimming(array, q)
    core = forth.image(array)
    if named := named_guise(core, q):
        return Guise(named.case, forth.then(named.forth), named.back.then(back))
    return Guise(ArrayCase(q, ExplicitArray.of(q, core), axes), forth, back)


def blocks_of(array: Array) -> list[list[Array]]:
    """The summands of a direct sum, each as its indices on the three axes."""
    entries, blocks = np.argwhere(array), []
    while len(entries):
        inside, size = np.arange(len(entries)) == 0, 0
        while size < (size := int(inside.sum())):
            inside = np.any([np.isin(column, column[inside]) for column in entries.T], axis=0)
        blocks.append([np.unique(column[inside]) for column in entries.T])
        entries = entries[~inside]
    return blocks


@dataclass(frozen=True)
class ArrayCase(Case):
    explicit: ExplicitArray
    # Those that it may restrict. Steps on one axis fit in one file, so below the top there is one.
    axes: tuple[int, ...] = field(default=AXES, compare=False)

    @cached_property
    def key(self) -> tuple[object, ...]:
        turned = (self.explicit.array.transpose(order) for order in permutations(AXES))
        return "array", min(ExplicitArray.of(self.q, array).digest for array in turned)

    @property
    def sides(self) -> tuple[int, ...]:
        return self.explicit.extents

    @property
    def problem(self) -> ExplicitArray:
        return self.explicit

    def matching(self, other: "ArrayCase") -> Step:
        array, turned = self.explicit.array, other.explicit.array
        order = next(o for o in permutations(AXES) if np.array_equal(array.transpose(o), turned))
        return Step.turning(self.q, self.sides, order)

    def moves(self, wanted: Sequence[Case]) -> Iterator[Move]:
        if self.is_long:
            return
        for axis in self.axes:
            yield from self.onto(axis, self.past_thinnest_slice(axis))
        if self.axes == AXES:
            yield from self.to_parts(wanted)
        shortest, most = int(np.argmin(self.sides)), most_dimension(self.q)
        if self.axes == AXES and self.sides[shortest] > most:
            yield from self.onto(shortest, identity(self.sides[shortest])[:most])

    def past_thinnest_slice(self, axis: int) -> Array:
        """What does not see the last slice of least rank on another axis, which costs least."""
        array = self.explicit.array
        slices = [np.moveaxis(array, (other, axis), (0, 2))[::-1] for other in others(axis)]
        found = [ranks(stack, self.q) for stack in slices]
        best = min((0, 1), key=lambda i: found[i].min())
        return null_space(slices[best][found[best].argmin()], self.q)

    def to_parts(self, wanted: Sequence[Case]) -> Iterator[Move]:
        """To each summand, and to each wanted case that is a leading corner."""
        array = self.explicit.array
        parts = blocks if len(blocks := blocks_of(array)) > 1 else []
        for case in wanted:
            for order in permutations(AXES):
                sides = [case.sides[i] for i in order]
                corner = array[: sides[0], : sides[1], : sides[2]]
                if list(corner.shape) == sides != list(self.sides) and np.array_equal(
                    corner, case.problem.array.transpose(order)
                ):
                    parts.append([np.arange(side) for side in sides])
        for indices in parts:
            maps = [identity(side)[kept] for side, kept in zip(self.sides, indices, strict=True)]
            for axis in AXES:
                yield self.move(Step.of(self.q, maps, axis=axis))

    def onto(self, axis: int, subspace: Array) -> Iterator[Move]:
        if len(subspace):
            maps = [subspace if i == axis else identity(self.sides[i]) for i in AXES]
            yield self.move(Step.of(self.q, maps, axis=axis))

    def move(self, plain: Step) -> Move:
        """With all that the step can set aside: most on one axis, and what is left on the other."""
        q, array, axis = self.q, self.explicit.array, plain.axis
        seen = along(array, axis, plain.maps[axis], q)
        unseen = {other: null_space(flattening(seen, other).T, q) for other in others(axis)}
        first, second = sorted(unseen, key=lambda other: -len(unseen[other]))
        products = along(along(array, first, unseen[first], q), second, unseen[second], q)
        unseen[second] = null_space(flattening(products, second).T, q) @ unseen[second] % q
        guise = array_guise(plain.image(array), q, (axis,))
        step = Step.of(q, plain.maps, aside=unseen, axis=axis)
        return Move(guise.case, step.gain, lambda: [step, guise.forth])
