"""Exclusion for a restriction T_S, up to the changes of basis in the columns of b and c.

Those map witnesses to witnesses. So if there is one, there is one through the key of a rank-one
matrix whose last factor, as a matrix with n2 columns, is in column echelon form.
"""

from itertools import combinations

import numpy as np

from mmprove.algebra.linear import Array, projective_points, row_reduce
from mmprove.kernels.span_exhaustive import Groups, scan_pivot_set
from mmprove.span.exhaustive import group_by_key
from mmprove.span.slices import SliceSpace


def is_excluded(tensor: Array, q: int, axis: int, terms: int, n2: int) -> bool:
    """Whether T_S needs more than `terms` terms, which must be less than its core's size."""
    space = SliceSpace(tensor, q, axis)
    excess = terms - space.rho
    if excess <= 0:
        return excess < 0 or space.needed(0) > 0
    groups = group_by_key(space, every_multiple=True)
    return not any(has_witness(groups, key, excess, q) for key in standard_keys(space, n2))


def standard_keys(space: SliceSpace, n2: int) -> Array:
    q = space.q
    is_swapped = space.order[1] > space.order[2]
    other, last = (space.width, space.height) if is_swapped else (space.height, space.width)
    forms = set()
    for factor in projective_points(q, last):
        columns, _ = row_reduce(factor.reshape(-1, n2).T, q)
        forms.add(tuple(np.pad(columns, ((0, n2 - len(columns)), (0, 0))).T.ravel().tolist()))
    product = "fi,gj->fgji" if is_swapped else "fi,gj->fgij"
    matrices = np.einsum(product, projective_points(q, other), np.array(sorted(forms)))
    keys = np.unique(matrices.reshape(-1, other * last) @ space.key_map % q, axis=0)
    return keys[keys.any(axis=1)]


def has_witness(groups: Groups, key: Array, dimension: int, q: int) -> bool:
    """Tries the key with each subspace of a hyperplane that misses it."""
    columns, points = np.arange(len(key)), projective_points(q, dimension)
    in_hyperplane = columns != np.flatnonzero(key)[0]
    for chosen in combinations(columns[in_hyperplane].tolist(), dimension - 1):
        pivots = np.array(chosen, dtype=np.int64)
        basis = np.vstack([np.eye(len(key), dtype=np.int64)[pivots], key])
        free = (columns < pivots[:, None]) & in_hyperplane & ~np.isin(columns, pivots)
        if scan_pivot_set(groups, points, basis, np.ascontiguousarray(np.argwhere(free)), q)[0]:
            return True
    return False
