"""Upper bounds on rank by a walk on the flip graph.

Flips and reductions are those of Kauers and Moosbauer; plus transitions are those of Arai,
Ichikawa and Hukushima.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.algebra.tensor import Scheme
from mmprove.kernels.flips import MARGIN, TERMS, Lanes, Walk, descend
from mmprove.kernels.scalar import WORD_BITS

SHORTEST_ROUND = 1 << 19


def flip_search(
    tensor: Array, q: int, *, steps: int, seed: int, goal: int = 0, start: Scheme | None = None
) -> Scheme:
    """The shortest scheme met in `steps` steps, or the first with at most `goal` terms.

    The walk sets out from `start`, or from the naive scheme. A step takes about 60 ns. On the
    restrictions of F2 3x3x3, 10^6 steps match what 5·10^6 find on 95% of the orbits, and 10^5 on
    77%. Allow 10^7 for F2 3x3x3 itself, and 10^8 for F2 3x3x4 or an odd field.
    """
    tensor = np.asarray(tensor, dtype=np.int64) % q
    origin = naive_scheme(tensor) if start is None else without_zero_terms(start, q)
    if not np.array_equal(origin.total(q), tensor):
        raise ValueError("the scheme to start from does not sum to the tensor")
    if not tensor.any():
        return naive_scheme(tensor)
    goal = max(goal, 1)
    random = np.random.default_rng(seed)
    best = origin
    for index, length in enumerate(round_lengths(steps)):
        if len(best) <= goal:
            break
        # Over an odd field a free walk gets lost among dense schemes. A strict one keeps entries
        # at 0 and ±1, which suits matrix multiplication but not every tensor.
        strict = q > 2 and index % 3 != 2
        found = walk_from(origin, q, length, goal, int(random.integers(1 << 63)), strict)
        best = min(best, found, key=len)
    if not np.array_equal(best.total(q), tensor):
        raise RuntimeError("the flip-graph walk no longer sums to its tensor")
    return best


def round_lengths(steps: int) -> Iterator[int]:
    """Lengths in proportion 1, 2, 1, 4, 1, 2, 1, 8, ...: each length gets about the same time."""
    unit = min(SHORTEST_ROUND, steps // 4 + 1)
    for index in itertools.count(1):
        if steps <= 0:
            return
        yield min(steps, unit * (index & -index))
        steps -= unit * (index & -index)


def walk_from(origin: Scheme, q: int, steps: int, goal: int, seed: int, strict: bool) -> Scheme:
    lanes = lanes_for(q)
    walk = packed(origin, lanes, seed)
    sizes = [factor.shape[1] for factor in (origin.first, origin.second, origin.third)]
    best = origin
    while len(best) > goal:
        steps = descend(walk, lanes, steps, len(best), strict)
        if walk.counters[TERMS] >= len(best):
            break
        best = unpacked(walk, lanes, sizes)
    return best


def restrict(scheme: Scheme, basis: Array, q: int) -> Scheme:
    """A scheme for T_S, from a scheme for T and a basis of S."""
    return without_zero_terms(Scheme(scheme.first @ basis.T, scheme.second, scheme.third), q)


def without_zero_terms(scheme: Scheme, q: int) -> Scheme:
    factors = [factor % q for factor in (scheme.first, scheme.second, scheme.third)]
    kept = np.all([factor.any(axis=1) for factor in factors], axis=0)
    return Scheme(*(factor[kept] for factor in factors))


def naive_scheme(tensor: Array) -> Scheme:
    """One term for each nonzero fibre, along the axis that has the fewest."""
    axis = min(range(3), key=lambda axis: np.count_nonzero(tensor.any(axis=axis)))
    fibres = np.moveaxis(tensor, axis, 2)
    rows, columns = np.nonzero(fibres.any(axis=2))
    height, width, _ = fibres.shape
    factors = [np.eye(height, dtype=np.int64)[rows], np.eye(width, dtype=np.int64)[columns]]
    factors.insert(axis, fibres[rows, columns])
    return Scheme(*factors)


def lanes_for(q: int) -> Lanes:
    bits = 1 if q == 2 else q.bit_length() + 1
    return Lanes(q, bits, sum(1 << bits * lane for lane in range(WORD_BITS // bits)))


def lane_shifts(lanes: Lanes) -> Array:
    return lanes.bits * np.arange(WORD_BITS // lanes.bits)


def packed(scheme: Scheme, lanes: Lanes, seed: int) -> Walk:
    q, terms, shifts = lanes.q, len(scheme), lane_shifts(lanes)
    factors = (scheme.first, scheme.second, scheme.third)
    # The kernel compares keys 32 at a time.
    room = (terms + MARGIN + 32) // 32 * 32
    words = -(-max(factor.shape[1] for factor in factors) // len(shifts))
    entries = np.zeros((3, room, words * len(shifts)), dtype=np.int64)
    scale = np.ones(room, dtype=np.int64)
    for axis, factor in enumerate(factors):
        leads = factor[np.arange(terms), (factor != 0).argmax(axis=1)]
        divisors = np.array([pow(lead, -1, q) for lead in leads.tolist()])
        entries[axis, :terms, : factor.shape[1]] = factor * divisors[:, None] % q
        scale[:terms] = scale[:terms] * leads % q
    return Walk(
        words=(entries.reshape(3, room, words, -1) << shifts).sum(axis=3),
        scale=scale,
        keys=np.zeros((3, room), dtype=np.int64),
        pairs=np.zeros(3 * room * room // 2, dtype=np.int64),
        place=np.zeros((3, room, room), dtype=np.int64),
        counters=np.array([terms, 0, seed]),
    )


def unpacked(walk: Walk, lanes: Lanes, sizes: list[int]) -> Scheme:
    terms = walk.counters[TERMS]
    entries = walk.words[:, :terms, :, None] >> lane_shifts(lanes) & (1 << lanes.bits) - 1
    first, second, third = (entries[axis].reshape(terms, -1)[:, : sizes[axis]] for axis in range(3))
    return Scheme(first, second, third * walk.scale[:terms, None] % lanes.q)
