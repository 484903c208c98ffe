"""Which smaller case is worth a search, when the library is not enough."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from math import prod

from mmprove.library.cases import Case
from mmprove.library.routes import Route
from mmprove.orbits.choosing import most_dimension
from mmprove.orbits.numbering import count_subspaces

# A case within both takes seconds for a first round.
QUICK_SUBSPACES = 2**16
QUICK_VECTORS = 3**9


@dataclass(frozen=True)
class Lemma:
    case: Case
    target: int
    is_enough: bool  # or else it would only come nearer


def size_of(route: Route) -> tuple[int, int]:
    """The subspaces that a table lists, and the vectors of the longest side, which proofs try."""
    q, sides = route.case.q, route.case.sides
    return count_subspaces(q, min(sides)), q ** max(sides)


def lemmas_among(
    routes: Iterable[Route],
    lower: int,
    target: int | None,
    upper_of: Callable[[Case], int],
    held: set[Hashable],
) -> Iterator[Lemma]:
    """The smallest that could reach the target come first. Then the quick ones that could raise
    `lower` most, but for those that have a file."""
    fitting = [r for r in routes if min(r.case.sides) <= most_dimension(r.case.q)]
    # With a side of 1, a flattening gives the rank.
    fitting = sorted((r for r in fitting if min(r.case.sides) > 1), key=lambda r: prod(size_of(r)))
    for route in fitting if target else ():
        needed, (a, b, _) = (target or 0) - route.gain, sorted(route.case.sides)
        if needed <= a * b and needed <= upper_of(route.case):
            yield Lemma(route.case, needed, is_enough=True)
    quick = [
        (route, upper_of(route.case))
        for route in fitting
        if route.case.key not in held
        and size_of(route)[0] <= QUICK_SUBSPACES
        and size_of(route)[1] <= QUICK_VECTORS
    ]
    for route, upper in sorted(quick, key=lambda pair: -pair[0].gain - pair[1]):
        if route.gain + upper > lower:
            yield Lemma(route.case, upper, is_enough=False)
