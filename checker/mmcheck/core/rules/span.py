"""span: no space of r dimensions is spanned by rank-one matrices and holds all the slices."""

from collections.abc import Iterator
from itertools import combinations
from math import prod

import numpy as np

from mmcheck.core.errors import require
from mmcheck.core.field import Array, Field, concatenated, flattening, pivots, ragged, where
from mmcheck.core.limits import batches, within
from mmcheck.core.records import Facts, Record
from mmcheck.core.tensor import Subspace, slices_along


def check_span(record: Record, space: Subspace, facts: Facts) -> int:
    field, terms = space.field, record["lower"] - 1
    slices = core(field, slices_along(space.tensor, record["axis"]))
    independent, height, width = slices.shape
    if terms < independent:
        return independent
    size, excess = height * width, terms - independent  # dim K, and e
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
    """Tries the candidates through each anchor. A matrix's key is the code of its point in K/V."""
    independent, height, width = slices.shape
    size = height * width
    matrices = field.reduce(np.kron(field.points(height), field.points(width)))  # each x⊗y
    keys = field.encode(field.normalise(modulo(field, matrices, flattening(slices, 0))))
    standard_keys = keys.reshape(-1, field.count_points(width))[:, standard]
    # Every candidate holds the matrices of key zero, so work modulo their span V_0.
    matrices = modulo(field, matrices, matrices[keys == 0])
    needed = independent + excess - (size - matrices.shape[1])  # r - dim V_0: the lost columns
    if excess == 0:
        return needed == 0
    matrices, keys = concatenated(bases_by_key(field, matrices, keys))
    occupied, gains = np.unique(keys, return_counts=True)
    heavy = occupied[gains * field.count_points(excess) >= needed]
    anchors = field.decode(np.intersect1d(heavy, standard_keys), size - independent)
    points, rows = field.decode(keys, size - independent), np.asfortranarray(matrices[:, None])
    return any(any_through(field, anchor, points, rows, excess, needed) for anchor in anchors)


def any_through(field: Field, anchor: Array, points: Array, rows: Array, e: int, rank: int) -> bool:
    """Whether the rows over the points of some candidate through the anchor reach this rank."""
    if e == 1:  # the anchor is the whole candidate, and it is heavy
        return True
    length = len(anchor) - 1  # the candidates are the subspaces of K/V modulo the anchor
    keys = field.encode(field.normalise(modulo(field, points, anchor[None])))
    counts = np.bincount(keys, minlength=2 * field.q ** (length - 1))  # every key is below that
    order, starts = np.argsort(keys), np.cumsum(counts) - counts  # the rows, listed key by key
    for candidates in subspaces(field, length, e - 1, rows.shape[2]):
        (candidates,) = where(counts[candidates].sum(axis=1) >= rank, candidates)
        which_key, listed = ragged(counts[candidates].ravel(), starts[candidates].ravel())
        owners = which_key // candidates.shape[1]  # the candidate that holds each listed row
        forms = field.joint_echelon(rows, order[listed], owners, len(candidates))
        if (pivots(forms).sum(axis=1) >= rank).any():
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
    is_pivot = pivots(form)
    return field.reduce(vectors - field.product(vectors[:, is_pivot], form[is_pivot]))[:, ~is_pivot]


def bases_by_key(field: Field, matrices: Array, keys: Array) -> Iterator[tuple[Array, Array]]:
    """A basis for the matrices of each key: its members, and the key of each."""
    order, matrices = np.argsort(keys), np.asfortranarray(matrices[:, None])
    occupied, owners = np.unique(keys[order], return_inverse=True)
    for batch in batches(len(occupied), matrices.shape[2] ** 2):
        is_inside = (batch.start <= owners) & (owners < batch.stop)
        chosen, owner = where(is_inside, order, owners - batch.start)
        forms = field.joint_echelon(matrices, chosen, owner, len(occupied[batch]))
        key, row = np.nonzero(pivots(forms))
        yield forms[key, row], occupied[batch][key]


def count_subspaces(q: int, length: int, dimension: int) -> int:
    bases = prod(q**length - q**i for i in range(dimension))
    return bases // prod(q**dimension - q**i for i in range(dimension))


def subspaces(field: Field, length: int, dimension: int, cost: int) -> Iterator[Array]:
    """Every subspace once, as 0 and the codes of its points."""
    points = np.insert(field.points(dimension), 0, 0, axis=0)
    # Each row of a basis ends in a 1 that is alone in its column, so points combine into points.
    for ends in combinations(range(length), dimension):
        free = np.arange(length) < np.array(ends, dtype=np.int64)[:, None]
        free[:, ends] = False
        for batch in batches(field.q ** int(free.sum()), len(points) * cost):
            bases = field.zeros(batch.stop - batch.start, dimension, length)
            bases[:, range(dimension), ends] = 1
            bases[:, free] = field.decode(np.arange(batch.start, batch.stop), int(free.sum()))
            yield field.encode(field.product(points, bases))
