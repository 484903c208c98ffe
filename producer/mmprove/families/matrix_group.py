"""The symmetries X -> P·X·Q and X -> P·Xᵀ·Q, in batches, as rows [flag, P, Q] of format 1."""

from math import prod

import numpy as np

from mmprove.algebra.linear import Array, inverse, linear_generators, rank, ranks, reciprocals
from mmprove.families.problem import Group


class MatrixGroup(Group):
    def __init__(self, q: int, n0: int, n1: int) -> None:
        self.q, self.n0, self.n1 = q, n0, n1
        self.transposes = self.n0 == self.n1 > 1
        self.identity = self.element(0, np.eye(self.n0), np.eye(self.n1))

    @property
    def order(self) -> int:
        q = self.q
        sides = (prod(q**n - q**i for i in range(n)) // (q - 1) for n in (self.n0, self.n1))
        return prod(sides) * (2 if self.transposes else 1)

    def element(self, flag: int, left: np.ndarray, right: np.ndarray) -> Array:
        return np.concatenate([[flag], left.ravel(), right.ravel()]).astype(np.int64)

    def split(self, elements: Array) -> tuple[Array, Array, Array]:
        middle, batch = 1 + self.n0**2, elements.shape[:-1]
        left = elements[..., 1:middle].reshape(*batch, self.n0, self.n0)
        right = elements[..., middle:].reshape(*batch, self.n1, self.n1)
        return elements[..., :1, None], left, right

    def generators(self) -> Array:
        lefts = [self.element(0, m, np.eye(self.n1)) for m in linear_generators(self.n0, self.q)]
        if self.transposes:
            return np.array([*lefts, self.element(1, np.eye(self.n0), np.eye(self.n1))])
        rights = [self.element(0, np.eye(self.n0), m) for m in linear_generators(self.n1, self.q)]
        return np.array([*lefts, *rights] or [self.identity])

    def compose(self, outer: Array, inner: Array) -> Array:
        outer_flag, outer_left, outer_right = self.split(outer)
        inner_flag, left, right = self.split(inner)
        if self.transposes:
            left, right = (
                np.where(outer_flag, right.swapaxes(-1, -2), left),
                np.where(outer_flag, left.swapaxes(-1, -2), right),
            )
        parts = [outer_flag ^ inner_flag, outer_left @ left % self.q, right @ outer_right % self.q]
        flat = [part.reshape(*part.shape[:-2], part.shape[-2] * part.shape[-1]) for part in parts]
        return np.concatenate(flat, axis=-1)

    def invert(self, element: Array) -> Array:
        flag, left, right = self.split(element)
        left, right = inverse(left, self.q), inverse(right, self.q)
        return self.element(1, right.T, left.T) if flag.item() else self.element(0, left, right)

    def images(self, elements: Array, basis: Array) -> Array:
        flag, left, right = (part[:, None] for part in self.split(elements))
        matrices = basis.reshape(1, len(basis), self.n0, self.n1)
        if self.transposes:
            matrices = np.where(flag, matrices.swapaxes(-1, -2), matrices)
        return (left @ matrices @ right % self.q).reshape(len(elements), *basis.shape)

    def matrices(self, elements: Array) -> Array:
        """The reverse of `elements_of`."""
        return self.images(elements, np.eye(self.n0 * self.n1, dtype=np.int64))

    def elements_of(self, matrices: Array) -> Array:
        """The unit matrix at (i, j) goes to column i of P times row j of Q; flagged, j and i."""
        q, n0, n1, each = self.q, self.n0, self.n1, np.arange(len(matrices))
        entries = matrices.reshape(-1, n0, n1, n0, n1)
        products = entries.transpose(0, 3, 1, 2, 4).reshape(-1, n0**2, n1**2).copy()
        flags = ranks(products, q) > 1
        products[flags] = entries[flags].transpose(0, 3, 2, 1, 4).reshape(-1, n0**2, n1**2)
        row, column = np.divmod((products != 0).reshape(-1, (n0 * n1) ** 2).argmax(axis=1), n1**2)
        scales = reciprocals(q)[products[each, row, column], None]
        return np.hstack(
            [flags[:, None], products[each, :, column], products[each, row] * scales % q]
        )

    def random(self, rng: np.random.Generator) -> Array:
        def invertible(n: int) -> Array:
            while rank(matrix := rng.integers(self.q, size=(n, n)), self.q) < n:
                pass
            return matrix

        flag = int(rng.integers(2)) if self.transposes else 0
        return self.element(flag, invertible(self.n0), invertible(self.n1))
