"""The exhaustive engine: try every subspace of the quotient, over any prime field."""

from itertools import combinations

import numpy as np

from mmprove.algebra.linear import Array, encode, gaussian_binomial, projective_points
from mmprove.kernels.scalar import WORD_BITS
from mmprove.kernels.span_exhaustive import Groups, scan_pivot_set
from mmprove.span.result import Engine, NoClaim, SpanResult, Verdict
from mmprove.span.slices import SliceSpace

DEFAULT_CANDIDATES = 10**9
MAX_TABLE_ENTRIES = 1 << 25


def candidate_count(tensor: Array, q: int, axis: int, terms: int) -> int:
    """How many subspaces an exclusion of `terms` terms has to try, slicing along `axis`."""
    return candidates_of(SliceSpace(tensor, q, axis), terms)


def candidates_of(space: SliceSpace, terms: int) -> int:
    return sum(
        gaussian_binomial(space.quotient_dimension, k, space.q) for k in dimensions(space, terms)
    )


def dimensions(space: SliceSpace, terms: int) -> range:
    return range(min(terms - space.rho, space.quotient_dimension) + 1)


def exhaustive_search(
    tensor: Array, q: int, axis: int, terms: int, budget: int = DEFAULT_CANDIDATES
) -> SpanResult:
    """Decide whether the rank is at most `terms`.

    A dimension is begun only if all its candidates fit in what is left of the budget.
    """
    space = SliceSpace(tensor, q, axis)
    groups = None
    tried = 0
    try:
        for k in dimensions(space, terms):
            total = candidates_of(space, space.rho + k)
            if total > budget:
                raise NoClaim(f"k = {k} takes {total:,} candidates, past the budget of {budget:,}")
            if k == 0:
                empty = np.zeros((0, space.quotient_dimension), dtype=np.int64)
                witness, count = (empty if space.needed(0) == 0 else None), 1
            else:
                groups = groups or group_by_key(space)
                witness, count = first_witness(space, groups, k)
            tried += count
            if witness is not None:
                scheme = space.decomposition(witness)
                return SpanResult(Engine.EXHAUSTIVE, Verdict.DECOMPOSITION, tried, scheme)
    except NoClaim as stop:
        return SpanResult(Engine.EXHAUSTIVE, Verdict.NO_CLAIM, tried, reason=str(stop))
    return SpanResult(Engine.EXHAUSTIVE, Verdict.EXCLUSION, tried)


def first_witness(space: SliceSpace, groups: Groups, k: int) -> tuple[Array | None, int]:
    """A witness of dimension k if there is one, and how many subspaces were tried."""
    points = projective_points(space.q, k)
    tried = 0
    for pivots in combinations(range(space.quotient_dimension), k):
        basis = np.eye(space.quotient_dimension, dtype=np.int64)[list(pivots)]
        free = np.arange(space.quotient_dimension) < np.array(pivots)[:, None]
        free[:, pivots] = False
        entries = np.ascontiguousarray(np.argwhere(free))
        found, count = scan_pivot_set(groups, points, basis, entries, space.q)
        tried += count
        if found:
            return basis, tried
    return None, tried


def group_by_key(space: SliceSpace, every_multiple: bool = False) -> Groups:
    """The rank-one matrices outside V, scaled so that each key ends in a 1, or in every way."""
    q = space.q
    keys_in_all = q**space.quotient_dimension
    matrix_count = space.family_count * gaussian_binomial(space.width, 1, q)
    entries = max(keys_in_all, matrix_count * space.height * space.width)
    if entries > MAX_TABLE_ENTRIES:
        raise NoClaim(f"a table of {entries:,} entries is past the limit of {MAX_TABLE_ENTRIES:,}")
    coordinates = space.families @ np.hstack([space.key_map, space.remainder_map]) % q
    matrices = (projective_points(q, space.width) @ coordinates).reshape(matrix_count, -1) % q
    keys = matrices[:, : space.quotient_dimension]
    last = keys[np.arange(matrix_count), -1 - (keys[:, ::-1] != 0).argmax(axis=1)]
    values, which = np.unique(last[last != 0], return_inverse=True)
    divisors = np.array([pow(value, -1, q) for value in values.tolist()])[which]
    keys, remainders = np.hsplit(matrices[last != 0] * divisors[:, None] % q, [keys.shape[1]])
    scaled = [
        np.column_stack([encode(keys * scale % q, q), remainders * scale % q])
        for scale in range(1, q if every_multiple else 2)
    ]
    table = np.unique(np.vstack(scaled), axis=0)
    starts = np.zeros(keys_in_all + 1, dtype=np.int32)
    np.add.at(starts, table[:, 0] + 1, 1)
    remainders = np.ascontiguousarray(table[:, 1:])
    fits = q == 2 and space.needed(space.quotient_dimension) <= WORD_BITS
    words = encode(remainders, 2) if fits else np.zeros(0, dtype=np.int64)
    return Groups(np.cumsum(starts, out=starts), remainders, words)
