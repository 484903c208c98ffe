"""Picking the engine and the axis, where the caller leaves them open."""

import math
from collections.abc import Iterable

from mmprove.algebra.linear import Array
from mmprove.span.exhaustive import DEFAULT_CANDIDATES, candidates_of, exhaustive_search
from mmprove.span.family import DEFAULT_OPERATIONS, family_search
from mmprove.span.result import Engine, NoClaim, SpanResult, Verdict
from mmprove.span.slices import SliceSpace

# Up to here the exhaustive engine is preferred, as the span rule can replay its search.
QUICK_CANDIDATES = 1 << 21


def span_search(
    tensor: Array,
    q: int,
    terms: int,
    engine: Engine | None = None,
    axis: int | None = None,
    budget: int | None = None,
) -> tuple[SliceSpace, SpanResult]:
    """The orientation that was used, and the result. The budget is in the engine's own unit."""
    spaces = [SliceSpace(tensor, q, choice) for choice in (range(3) if axis is None else [axis])]
    cheapest = min(spaces, key=lambda space: candidates_of(space, terms))
    count = candidates_of(cheapest, terms)
    candidates, operations = (
        (DEFAULT_CANDIDATES, DEFAULT_OPERATIONS) if budget is None else (budget, budget)
    )
    if engine is Engine.FAMILY or (engine is None and q == 2 and count > QUICK_CANDIDATES):
        space = best_for_families(spaces)
        result = family_search(tensor, q, space.axis, terms, operations)
        if engine is Engine.FAMILY or result.verdict is not Verdict.NO_CLAIM or count > candidates:
            return space, result
    return cheapest, exhaustive_search(tensor, q, cheapest.axis, terms, candidates)


def best_for_families(spaces: Iterable[SliceSpace]) -> SliceSpace:
    """The most slices leave the smallest k, and then the largest n − N prunes best."""

    def merit(space: SliceSpace) -> tuple[int, float]:
        try:
            return space.rho, space.needed(0) - space.family_count
        except NoClaim:
            return space.rho, -math.inf

    return max(spaces, key=merit)
