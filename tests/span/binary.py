"""Slow and plain F2 algebra on integers, as an oracle for the engines."""

from itertools import combinations, product

import numpy as np

from mmprove.algebra.linear import decode, encode


def echelon(vectors):
    """The reduced basis of the span: equal for equal spans."""
    basis = []
    for vector in map(int, vectors):
        for row in basis:
            vector = min(vector, vector ^ row)
        if vector:
            basis = [min(row, row ^ vector) for row in basis] + [vector]
    return tuple(sorted(basis))


def elements(basis):
    span = [0]
    for row in basis:
        span += [vector ^ row for vector in span]
    return span


def subspaces(length, dimension):
    for pivots in combinations(range(length), dimension):
        taken = sum(1 << pivot for pivot in pivots)
        rows = [[1 << p | low for low in range(1 << p) if not low & taken] for p in pivots]
        yield from product(*rows)


def rank_one_matrices(height, width):
    columns, rows = decode(range(1, 2**height), 2, height), decode(range(1, 2**width), 2, width)
    return np.einsum("fi,oj->foij", columns, rows).reshape(-1, height * width)


def all_witnesses(space, k):
    matrices = rank_one_matrices(space.height, space.width)
    by_key = {}
    for key, code in zip(encode(matrices @ space.key_map % 2, 2), encode(matrices, 2), strict=True):
        by_key.setdefault(int(key), []).append(int(code))
    return {
        basis
        for basis in subspaces(space.quotient_dimension, k)
        if len(echelon(m for key in elements(basis) for m in by_key.get(key, ()))) == space.rho + k
    }


def as_set(witnesses):
    return {echelon(encode(witness, 2)) for witness in witnesses}
