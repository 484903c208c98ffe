"""The multiplication tensor, its restrictions to subspaces, and its symmetries."""

from collections.abc import Sequence

import numpy as np

from mmcheck.errors import require
from mmcheck.field import Array, Field, pivots
from mmcheck.limits import within


class Problem:
    """Multiplying an n0×n1 by an n1×n2 matrix over a prime field."""

    def __init__(self, q: int, shape: Sequence[int]) -> None:
        self.field = Field(q)
        require(min(shape) >= 1, "each side of the shape must be at least 1")
        within("side of the shape", max(shape))
        self.n0, self.n1, self.n2 = shape
        self.dimension = self.n0 * self.n1
        self.symmetry_length = 1 + self.n0**2 + self.n1**2

    def tensor(self, basis: Array) -> Array:
        """T_S. The slice of a matrix X holds X_ij in row (j, k) and column (i, k)."""
        matrices = basis.reshape(len(basis), self.n0, self.n1)
        return np.kron(matrices.swapaxes(1, 2), np.eye(self.n2, dtype=np.int32))

    def matrices(self, codes: Sequence[int]) -> Array:
        """The matrices with these codes, each flattened row by row."""
        size = self.field.q**self.dimension
        within("number of vectors in a space", size)
        require(all(code < size for code in codes), "a basis code is out of range")
        return self.field.decode(np.array(codes, dtype=np.int64), self.dimension)


class Symmetries:
    """A table of maps X -> P·X·Q or X -> P·Xᵀ·Q, each checked to be a symmetry of T."""

    def __init__(self, problem: Problem, table: Array) -> None:
        n0, n1, field = problem.n0, problem.n1, problem.field
        self.problem = problem
        require((table[:, 0] <= 1).all(), "a transposition flag must be 0 or 1")
        self.transposed = table[:, 0] == 1
        require(n0 == n1 or not self.transposed.any(), "transposition needs n0 = n1")
        self.left = field.elements(table[:, 1 : 1 + n0**2]).reshape(-1, n0, n0)
        self.right = field.elements(table[:, 1 + n0**2 :]).reshape(-1, n1, n1)
        require((field.ranks(self.left) == n0).all(), "P must be invertible")
        require((field.ranks(self.right) == n1).all(), "Q must be invertible")

    def images(self, chosen: Array | slice, basis: Array) -> Array:
        """For each chosen symmetry, its image of each matrix in `basis`."""
        n0, n1, field = self.problem.n0, self.problem.n1, self.problem.field
        flipped = self.transposed[chosen]
        matrices = np.tile(basis.reshape(len(basis), n0, n1), (len(flipped), 1, 1, 1))
        if n0 == n1:
            matrices[flipped] = matrices[flipped].swapaxes(2, 3)
        matrices = field.product(self.left[chosen, None], matrices)
        matrices = field.product(matrices, self.right[chosen, None])
        return matrices.reshape(len(flipped), *basis.shape)


class Subspace:
    """A subspace S of first inputs, in the basis that its record gives."""

    def __init__(self, problem: Problem, codes: Sequence[int]) -> None:
        self.problem = problem
        self.field = problem.field
        self.codes = tuple(codes)
        self.dimension = len(codes)
        self.basis = problem.matrices(codes)
        self.tensor = problem.tensor(self.basis)
        # Reducing [basis | 1] also records which combination of the basis each pivot row is.
        tagged = np.hstack([self.basis, np.eye(self.dimension, dtype=np.int32)])
        form = self.field.echelon(tagged[None])[0, : problem.dimension]
        require(pivots(form).sum() == self.dimension, "the basis is dependent")
        self.solver = form[:, problem.dimension :]

    def coordinates(self, images: Array) -> Array:
        """The coordinates of matrices that a symmetry is said to have put inside S."""
        coordinates = self.field.product(images, self.solver)
        rebuilt = self.field.product(coordinates, self.basis)
        require((rebuilt == images).all(), "the image must lie in the subspace")
        return coordinates
