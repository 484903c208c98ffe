"""Completes a partial profile in place of the full ones above it, where that is cheaper to check.

A frame that lacks only a few terms often has several full profiles, and they fail for a reason that
its own points already show. All of the frame's steps then give way to one *complete* step.
"""

from dataclasses import replace

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.steps import ASSUME, COMPLETE, MIRROR, REFUTE, TIGHTEN
from mmprove.search.completion import EASY_WORK, Completer, Refutation
from mmprove.search.tree.recording import STEP_COST, Trace

UNKNOWN_TERMS = 2  # each adds to the excess of every pencil, so that more seldom pay


def with_completions(
    trace: Trace, profiles: Array, refutations: list[Refutation], completer: Completer
) -> Trace:
    """The trace, which has no completions yet, with one for each of its *complete* steps."""
    steps, chosen = trace.steps, dict(enumerate(refutations))
    kept, leaves = np.ones(len(steps), dtype=bool), np.flatnonzero(steps == COMPLETE)
    known = completer.terms - UNKNOWN_TERMS
    for start, end in frames_of(steps, UNKNOWN_TERMS) if known > 0 else ():
        above = range(*np.searchsorted(leaves, [start, end + 1]))
        if len(above) < 2:
            continue
        cost = STEP_COST * (end - start) + sum(refutations[n].checking_cost for n in above)
        partial = completer.attempt(profiles[above[0], :known], min(cost, EASY_WORK))
        if isinstance(partial, Refutation) and partial.checking_cost < cost:
            kept[start + 1 : end + 1], kept[leaves[above[0]]] = False, True
            chosen[above[0]] = partial
            for n in above[1:]:
                del chosen[n]
    return replace(only(trace, kept), refutations=[Refutation.joined(list(chosen.values()))])


def frames_of(steps: np.ndarray, unknown: int) -> list[tuple[int, int]]:
    """The steps that push and discharge each whole frame with so many terms still to assume."""
    changes = np.select([steps == ASSUME, np.isin(steps, [MIRROR, TIGHTEN])], [1, 0], -1)
    depths = np.cumsum(changes)
    depth = depths[np.argmax(steps == COMPLETE)] + 1 - unknown
    starts = np.flatnonzero((changes > 0) & (depths == depth))
    ends = np.flatnonzero((changes < 0) & (depths == depth - 1))
    ends = ends[ends > starts.min(initial=len(steps))]
    return list(zip(starts.tolist(), ends.tolist(), strict=False))


def only(trace: Trace, kept: np.ndarray) -> Trace:
    """The marked steps, each with its arguments."""
    mirrors, sums = kept[trace.steps == MIRROR], kept[np.isin(trace.steps, [TIGHTEN, REFUTE])]
    rows = np.repeat(sums, trace.sizes)
    return replace(
        trace,
        steps=trace.steps[kept],
        points=trace.points[kept[trace.steps == ASSUME]],
        mirrors=trace.mirrors[mirrors],
        levels=trace.levels[mirrors],
        sizes=trace.sizes[sums],
        floors=trace.floors[sums],
        rows=trace.rows[rows],
        multipliers=trace.multipliers[rows],
    )
