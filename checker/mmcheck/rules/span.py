"""span: no space of r dimensions is spanned by rank-one matrices and holds all the slices."""

from collections.abc import Iterator
from itertools import combinations
from math import prod

import numpy as np

from mmcheck.errors import require
from mmcheck.facts import Facts
from mmcheck.field import Array, Field, flattening, pivots
from mmcheck.limits import batches, within
from mmcheck.records import Record
from mmcheck.tensor import Subspace


def check_span(record: Record, space: Subspace, facts: Facts) -> int:
    field, axis, terms = space.field, record["axis"], record["lower"] - 1
    require(axis in (0, 1, 2), "the axis must be 0, 1 or 2")
    slices = core(field, np.moveaxis(space.tensor, axis, 0))
    independent, height, width = slices.shape
    if terms < independent:
        return independent
    size, excess = height * width, terms - independent
    require(terms < size, f"the {size} matrix units of the core are a decomposition")
    within("span table", field.count_points(height) * field.count_points(width) * size**2)
    standard = standard_factors(field, width, space.problem.n2)
    through_each = count_subspaces(field.q, size - independent - 1, excess - 1)
    candidates = field.count_points(height) * len(standard) * through_each
    within("number of span candidates", candidates)
    within("span work", candidates * field.count_points(excess) * size * min(height, width))
    found = any_spanned(field, slices, excess, standard)
    require(not found, f"a decomposition into {terms} terms exists")
    return terms + 1


def standard_factors(field: Field, width: int, n2: int) -> Array:
    """The index of one point for each column space, a point being a matrix with n2 columns."""
    columns = field.points(width).reshape(-1, width // n2, n2).swapaxes(1, 2)
    return np.unique(field.echelon(columns), axis=0, return_index=True)[1]


def any_spanned(field: Field, slices: Array, excess: int, standard: Array) -> bool:
    independent, height, width = slices.shape
    size, quotient = height * width, height * width - independent
    # The key of a rank-one matrix is its point in K/V. A candidate holds the matrices of its keys.
    matrices = field.reduce(np.kron(field.points(height), field.points(width)))
    keys = field.encode(field.normalise(modulo(field, matrices, flattening(slices, 0))))
    # Every candidate holds the matrices of key zero, so work modulo their span.
    matrices = modulo(field, matrices, matrices[keys == 0])
    needed = independent + excess - (size - matrices.shape[1])
    if excess == 0:
        return needed == 0
    occupied, spans = spans_by_key(field, matrices, keys)
    dimensions = spans.any(axis=2).sum(axis=1)

    points = field.points(excess)
    # Keys that together give `needed` dimensions include one that gives at least its share.
    heavy = occupied[dimensions[:-1] * len(points) >= needed]
    anchors = np.intersect1d(heavy, keys.reshape(-1, field.count_points(width))[:, standard])
    cost = len(points) * size
    for bases in subspaces_through(field, field.decode(anchors, quotient), excess, cost):
        inside = field.encode(field.normalise(field.product(points, bases)))
        slots = np.searchsorted(occupied, inside).clip(max=len(occupied) - 1)
        slots[occupied[slots] != inside] = len(occupied)  # no matrix has that key
        slots = slots[dimensions[slots].sum(axis=1) >= needed]
        stacked = spans[slots].reshape(len(slots), len(points) * spans.shape[1], spans.shape[2])
        if (field.ranks(stacked) >= needed).any():
            return True
    return False


def core(field: Field, tensor: Array) -> Array:
    """The tensor cut down, along each axis, to a largest independent set of slices."""
    for axis in (0, 1, 2):
        form = field.echelon(flattening(tensor, axis).T[None])[0]
        tensor = np.compress(pivots(form), tensor, axis=axis)
    return tensor


def modulo(field: Field, vectors: Array, spanning: Array) -> Array:
    """Coordinates of the vectors in the quotient by the span of `spanning`."""
    form = field.echelon(spanning[None])[0]
    return field.reduce(vectors - vectors @ form)[:, ~pivots(form)]


def spans_by_key(field: Field, matrices: Array, keys: Array) -> tuple[Array, Array]:
    """The keys that occur, a padded basis for the matrices of each, and last an empty one."""
    occupied, owners = np.unique(keys, return_inverse=True)
    forms = field.echelon_by_owner(matrices, owners, len(occupied) + 1)
    nonzero_first = np.argsort(~pivots(forms), axis=1)[:, : pivots(forms).sum(axis=1).max()]
    return occupied, np.take_along_axis(forms, nonzero_first[:, :, None], axis=1)


def count_subspaces(q: int, length: int, dimension: int) -> int:
    bases = prod(q**length - q**i for i in range(dimension))
    return bases // prod(q**dimension - q**i for i in range(dimension))


def subspaces(field: Field, length: int, dimension: int, cost: int) -> Iterator[Array]:
    """Every subspace once, by its basis whose rows end in a 1 that is alone in its column."""
    for ends in combinations(range(length), dimension):
        free = np.arange(length) < np.array(ends, dtype=int)[:, None]
        free[:, list(ends)] = False
        entries = int(free.sum())
        for batch in batches(field.q**entries, cost):
            codes = np.arange(batch.start, batch.stop)
            bases = np.zeros((len(codes), dimension, length), dtype=np.int32)
            bases[:, np.arange(dimension), list(ends)] = 1
            bases[:, free] = field.decode(codes, entries)
            yield bases


def subspaces_through(field: Field, vectors: Array, dimension: int, cost: int) -> Iterator[Array]:
    """For each vector, every subspace that holds it: the vector, and a basis of a complement."""
    for vector in vectors:
        for others in subspaces(field, len(vector) - 1, dimension - 1, cost):
            others = np.insert(others, np.flatnonzero(vector)[0], 0, axis=2)
            yield np.insert(others, 0, vector, axis=1)
