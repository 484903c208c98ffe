"""span: no space of r dimensions is spanned by rank-one matrices and holds all the slices."""

from collections.abc import Iterator
from itertools import combinations
from math import prod

import numpy as np

from mmcheck.core.errors import require
from mmcheck.core.field import Array, Field, flattening, pivots, ragged, where
from mmcheck.core.limits import batches, within
from mmcheck.core.records import Facts, Record
from mmcheck.core.tensor import Subspace, slices_along


def check_span(record: Record, space: Subspace, facts: Facts) -> int:
    field, terms = space.field, record["lower"] - 1
    slices = core(field, slices_along(space.tensor, record["axis"]))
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
    """The key of a rank-one matrix is its point in K/V. A candidate holds those of its keys."""
    independent, height, width = slices.shape
    size, quotient = height * width, height * width - independent
    matrices = field.reduce(np.kron(field.points(height), field.points(width)))
    keys = field.encode(field.normalise(modulo(field, matrices, flattening(slices, 0))))
    standard_keys = keys.reshape(-1, field.count_points(width))[:, standard]
    # Every candidate holds the matrices of key zero, so work modulo their span.
    matrices = modulo(field, matrices, matrices[keys == 0])
    needed = independent + excess - (size - matrices.shape[1])
    if excess == 0:
        return needed == 0
    matrices, keys = map(np.concatenate, zip(*bases_by_key(field, matrices, keys), strict=True))
    # Keys that together give `needed` dimensions include one that gives at least its share.
    occupied, gains = np.unique(keys, return_counts=True)
    anchors = np.intersect1d(occupied[gains * field.count_points(excess) >= needed], standard_keys)
    vectors, matrices = field.decode(keys, quotient), np.asfortranarray(matrices[:, None])
    for anchor in field.decode(anchors, quotient):
        # The candidates through the anchor are the subspaces of the quotient by it.
        keys = field.encode(field.normalise(modulo(field, vectors, anchor[None])))
        gains = np.bincount(keys, minlength=2 * field.q ** (quotient - 2))
        order, starts = np.argsort(keys), np.cumsum(gains) - gains
        for members in subspaces(field, quotient - 1, excess - 1, size):
            (members,) = where(gains[members].sum(axis=1) >= needed, members)
            member, held = ragged(gains[members].ravel(), starts[members].ravel())
            owners = member // members.shape[1]
            forms = field.joint_echelon(matrices, order[held], owners, len(members))
            if (pivots(forms).sum(axis=1) >= needed).any():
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
    kept = ~pivots(form)
    return field.reduce(vectors[:, kept] - field.product(vectors[:, ~kept], form[~kept][:, kept]))


def bases_by_key(field: Field, matrices: Array, keys: Array) -> Iterator[tuple[Array, Array]]:
    """A basis for the matrices of each key: its members, and the key of each."""
    order, matrices = np.argsort(keys), np.asfortranarray(matrices[:, None])
    occupied, owners = np.unique(keys[order], return_inverse=True)
    for batch in batches(len(occupied), matrices.shape[2] ** 2):
        mine = where((batch.start <= owners) & (owners < batch.stop), order, owners - batch.start)
        forms = field.joint_echelon(matrices, mine[0], mine[1], len(occupied[batch]))
        yield forms[pivots(forms)], occupied[batch][np.nonzero(pivots(forms))[0]]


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
