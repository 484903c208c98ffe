"""Matrix products: the one family that format 1 can hold, since mmcheck knows their symmetries."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from math import isqrt
from typing import Any

import numpy as np

from mmprove.algebra.linear import Array, inverse
from mmprove.algebra.symmetry import matrix_of
from mmprove.families.linear_group import LinearGroup
from mmprove.families.matrix_group import MatrixGroup
from mmprove.families.problem import Problem


@dataclass(frozen=True)
class MatrixProduct(Problem):
    """Multiplying an n0×n1 by an n1×n2 matrix."""

    shape: tuple[int, int, int]

    @staticmethod
    def recognise(q: int, array: Array) -> "MatrixProduct | None":
        na, nb, nc = array.shape
        n0, n1, n2 = isqrt(na * nc // nb), isqrt(na * nb // nc), isqrt(nb * nc // na)
        problem = MatrixProduct(q, (n0, n1, n2))
        fits = (n0 * n1, n1 * n2, n0 * n2) == array.shape
        return problem if fits and np.array_equal(problem.array, array) else None

    @property
    def name(self) -> str:
        return "x".join(map(str, self.shape))

    @property
    def array(self) -> Array:
        return self.tensor()

    @cached_property
    def group(self) -> MatrixGroup:
        return MatrixGroup(self.q, *self.input_shape)

    @cached_property
    def linear_group(self) -> LinearGroup:
        """The same group as format 2 has it."""
        return LinearGroup(self.q, self.array.shape, self.symmetries)

    def symmetries(self) -> Iterator[Array]:
        """T(X) is Xᵀ⊗I, so the inverses of Q and P undo a generator."""
        q, each = self.q, np.eye(self.copies, dtype=np.int64)
        for element in self.group.generators():
            flag, left, right = self.group.split(element)
            undoing = [np.kron(inverse(matrix, q), each) for matrix in (right.T, left)]
            moved = self.group.matrices(element[None])[0]
            yield matrix_of(flag.item(), moved, *(undoing[::-1] if flag.item() else undoing))

    @property
    def fingerprint(self) -> dict[str, Any]:
        return {"field": self.q, "shape": list(self.shape)}

    def posed(self, most_dimension: int) -> "MatrixProduct":
        shapes = [self.shape, *sorted(permutations(self.shape), key=lambda s: s[0] * s[1])]
        options = [MatrixProduct(self.q, (n0, n1, n2)) for n0, n1, n2 in shapes]
        return min(options, key=lambda option: max(option.dimension, most_dimension))

    @property
    def dimension(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def input_shape(self) -> tuple[int, int]:
        return self.shape[:2]

    @property
    def copies(self) -> int:
        return self.shape[2]

    def tensor(self, basis: Array | None = None) -> Array:
        """T_S[s, n2·j + k, n2·i + k] = basis[s, n1·i + j], without building all of T."""
        n0, n1, n2 = self.shape
        if basis is None:
            basis = np.eye(self.dimension, dtype=np.int64)
        slices = np.einsum("sij,kl->sjkil", basis.reshape(-1, n0, n1), np.eye(n2, dtype=np.int64))
        return slices.reshape(len(basis), n1 * n2, n0 * n2)

    def pencils(self) -> list[Array]:
        """The split pencil Φ(a) = a. For a row or a column it is a plain flattening."""
        if min(self.input_shape) == 1:
            return []
        return [np.eye(self.dimension, dtype=np.int64).reshape(-1, *self.input_shape)]
