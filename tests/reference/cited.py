"""The section "cited": the array that a record speaks of, and the premise that it needs."""

from dataclasses import dataclass
from itertools import product

from tests.reference.algebra import chunks, flat, multiply, transposed
from tests.reference.names import name_of
from tests.reference.verdicts import limit, must


@dataclass
class Premise:
    """R(E') ≥ lower."""

    q: int
    sides: list
    entries: list
    lower: int

    def __post_init__(self):
        self.name = name_of(self.q, self.sides, self.entries)

    def __str__(self):
        return f"F{self.q} {self.name} >= {self.lower}"


def premise_of(record, space):
    q, axes = space.q, record["axes"]
    must(space.problem.version == 3, "only format 3 cites")
    must(space.d >= 1, "the basis must not be empty")
    must(sorted(axes) == [0, 1, 2], "the axes must be 0, 1 and 2, each once")
    sides = [space.size[axis] for axis in axes]
    matrices = [
        space.problem.field_table(record[name], side)
        for name, side in zip(("first", "second", "third"), sides, strict=True)
    ]
    must(all(matrices), "each matrix must have a row")
    limit("side of an array", *map(len, matrices))

    entries = []
    for index in product(*map(range, sides)):
        x, y, z = (index[axes.index(axis)] for axis in range(3))
        entries.append(space.tensor[x][y][z])
    # Each pass maps the first axis and moves it to the end, so three put the axes back in order.
    for matrix, side in zip(matrices, sides, strict=True):
        entries = flat(transposed(multiply(matrix, chunks(entries, len(entries) // side), q)))
    return Premise(q, list(map(len, matrices)), entries, record["lower"])
