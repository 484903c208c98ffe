"""The tensor that a header gives, its symmetries x -> x·G, and its restrictions to subspaces."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mmcheck.core.errors import located, require
from mmcheck.core.field import Array, Field, flattening, pivots, take
from mmcheck.core.limits import Deadline, batches, in_time, within
from mmcheck.core.names import matrix_product, name_of
from mmcheck.core.records import Record, unpack, unpack_table


class MatrixProblem:
    """Format 1: a matrix product. A symmetry is a flag, P and Q."""

    def __init__(self, q: int, shape: Sequence[int]) -> None:
        self.field = Field(q)
        require(min(shape) >= 1, "each side of the shape must be at least 1")
        within("side of the shape", max(shape))
        self.n0, self.n1, self.n2 = shape
        self.name = "x".join(map(str, shape))
        self.array = self.whole = self.tensor = matrix_product(*shape).astype(self.field.dtype)
        self.symmetry_length = 1 + self.n0**2 + self.n1**2
        self.set_aside = 0

    def symmetries(self, table: Array) -> Array:
        """The matrices of the maps X -> P·X·Q, or with flag 1, X -> P·Xᵀ·Q."""
        n0, n1, field = self.n0, self.n1, self.field
        require((table[:, 0] <= int(n0 == n1)).all(), "a flag must be 0, or 1 if n0 = n1")
        left, right = field.squares(table[:, 1:], n0, n1)
        require((field.ranks(left) == n0).all(), "P must be invertible")
        require((field.ranks(right) == n1).all(), "Q must be invertible")
        maps = field.contract("nki,njl->nijkl", left, right)  # X_ij goes to P_ki·Q_jl at (k, l)
        if (flipped := table[:, 0] == 1).any():
            maps[flipped] = maps[flipped].swapaxes(1, 2)
        return maps.reshape(-1, n0 * n1, n0 * n1)


class ArrayProblem:
    """Formats 2 and 3: any array. A symmetry is a word in the header's table of letters."""

    n2 = 1
    set_aside = 0  # the rank of E is at least that of T plus this

    def __init__(self, header: Record, deadline: Deadline = None) -> None:
        self.field = field = Field(header["field"])
        e0, e1, e2 = sides = header["sides"]
        require(min(sides) >= 1, "each side of the array must be at least 1")
        within("side of an array", max(sides))
        self.array = field.elements(unpack(header, "entries", e0 * e1 * e2)).reshape(sides)  # E
        self.name = name_of(field, self.array)
        require(header["name"] == self.name[:64], f"the array is {self.name}, not {header['name']}")
        self.whole = slices_along(self.array, header["axis"])  # T for a decomposition
        posed = self.take_quotient(header["quotient"]) if "quotient" in header else self.array
        self.tensor = slices_along(posed, header["axis"])  # T for all else
        self.symmetry_length = header["word_length"]
        require(self.symmetry_length >= 1, "a word must have at least one letter")
        within("length of a word", self.symmetry_length)
        na, nb, nc = self.tensor.shape
        table = unpack_table(header, "symmetries", 1 + na**2 + nb**2 + nc**2)
        within("number of symmetries", len(table))
        flags = table[:, 0]
        require((flags <= int(nb == nc)).all(), "a flag must be 0, or 1 if nb = nc")
        self.letters, u, v = field.squares(table[:, 1:], na, nb, nc)  # a letter acts by its G
        for batch in batches(len(table), self.tensor.size):
            in_time(deadline)
            self.check_letters(flags[batch] == 1, self.letters[batch], u[batch], v[batch])

    @located("quotient")
    def take_quotient(self, packed: Record) -> Array:
        e0, e1, e2 = self.array.shape
        first = self.field.elements(unpack_table(packed, "first", e0))
        second = self.field.elements(unpack_table(packed, "second", e1))
        outputs = self.field.elements(unpack_table(packed, "outputs", e2))
        k, m = len(first), len(second)
        require(k < e0 and m < e1 and 1 <= len(outputs) <= e2, "a side does not fit")
        self.set_aside = terms_saved(self.field, self.array, first, second, kept=outputs)
        return self.field.product(self.array[: e0 - k, : e1 - m], outputs.T)

    def check_letters(self, flipped: Array, g: Array, u: Array, v: Array) -> None:
        """T(x) = U·T(x·G)·Vᵀ for each unit vector x, with T(x·G) transposed under flag 1."""
        require((self.field.ranks(g) == len(self.tensor)).all(), "G must be invertible")
        slices = self.field.contract("nxa,abc->nxbc", g, self.tensor)
        if flipped.any():
            slices[flipped] = slices[flipped].swapaxes(2, 3)
        fixed = self.field.sandwich(u, slices, v) == self.tensor
        require(fixed.all(), "a map in the table is not a symmetry of the tensor")

    def symmetries(self, table: Array) -> Array:
        """The matrix of each word: the product of the G of its letters, from left to right."""
        require((table < len(self.letters)).all(), "a letter is not in the table of symmetries")
        product = take(self.letters, table[:, 0])
        for column in table.T[1:]:
            product = self.field.product(product, take(self.letters, column))
        return product


Problem = MatrixProblem | ArrayProblem


def slices_along(tensor: Array, axis: int) -> Array:
    require(axis in (0, 1, 2), "the axis must be 0, 1 or 2")
    return np.moveaxis(tensor, axis, 0)


def terms_saved(field: Field, array: Array, first: Array, second: Array, kept: Array) -> int:
    """The three conditions on a quotient, in order: `first` has the X_s, and `kept` is N."""
    firsts = field.contract("sa,abc->sbc", first, array)  # each E(X_s, ·)
    seconds = field.contract("tb,abc->tac", second, array)  # each E(·, Y_t)
    for slices in (firsts, seconds):
        require(field.ranks(flattening(slices, 0)[None]) == len(slices), "slices are dependent")
        require(not field.product(slices, kept.T).any(), "what is kept sees what is set aside")
    require(not field.product(first, seconds).any(), "vectors that are set aside have a product")
    return len(first) + len(second)


class Subspace:
    """A subspace S of first inputs, in the basis that its record gives."""

    def __init__(self, problem: Problem, codes: Sequence[int]) -> None:
        self.problem, self.field = problem, problem.field
        self.codes, self.dimension = tuple(codes), len(codes)
        self.basis = self.vectors(codes)
        within("side of an array", max(problem.tensor.shape))
        self.tensor = self.field.contract("sa,abc->sbc", self.basis, problem.tensor)
        # Reducing [basis | 1] also records which combination of the basis each pivot row is.
        tagged = np.hstack([self.basis, self.field.identity(self.dimension)])
        form = self.field.echelon(tagged[None])[0, : len(problem.tensor)]
        require(pivots(form).sum() == self.dimension, "the basis is dependent")
        self.solver = form[:, len(problem.tensor) :]  # X·solver is the coordinates of any X in S

    @cached_property
    def points(self) -> Array:
        return self.field.points(self.dimension)

    def vectors(self, codes: Sequence[int]) -> Array:
        """The first inputs with these codes."""
        length = len(self.problem.tensor)
        within("number of vectors in a space", self.field.q**length)
        require(max(codes, default=0) < self.field.q**length, "a basis code is out of range")
        return self.field.decode(np.array(codes, dtype=np.int64), length)

    def images(self, vectors: Array, table: Array) -> Array:
        """The coordinates in S of the images of the vectors, under each symmetry of a table."""
        images = self.field.product(vectors, self.problem.symmetries(table))
        coordinates = self.field.product(images, self.solver)
        rebuilt = self.field.product(coordinates, self.basis)
        require((rebuilt == images).all(), "the image must lie in the subspace")
        return coordinates
