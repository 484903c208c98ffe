"""The multiplication tensor, its restrictions and their decompositions."""

from dataclasses import dataclass

import numpy as np

from mmprove.algebra.linear import Array


@dataclass(frozen=True)
class Problem:
    """Multiplying an n0×n1 by an n1×n2 matrix over the field of q elements."""

    q: int
    shape: tuple[int, int, int]

    def __str__(self) -> str:
        return f"F{self.q} {'x'.join(map(str, self.shape))}"

    @property
    def dimension(self) -> int:
        """Of the space A of first inputs."""
        return self.shape[0] * self.shape[1]

    def tensor(self, basis: Array | None = None) -> Array:
        """T_S[s, n2·j + k, n2·i + k] = basis[s, n1·i + j]; all of T when no basis is given."""
        n0, n1, n2 = self.shape
        if basis is None:
            basis = np.eye(self.dimension, dtype=np.int64)
        slices = np.einsum("sij,kl->sjkil", basis.reshape(-1, n0, n1), np.eye(n2, dtype=np.int64))
        return slices.reshape(len(basis), n1 * n2, n0 * n2)


@dataclass(frozen=True, eq=False)
class Scheme:
    """Terms first[t] ⊗ second[t] ⊗ third[t], indexed as the axes of `Problem.tensor`."""

    first: Array
    second: Array
    third: Array

    def __len__(self) -> int:
        return len(self.first)

    def total(self, q: int) -> Array:
        return np.einsum("ta,tb,tc->abc", self.first, self.second, self.third) % q
