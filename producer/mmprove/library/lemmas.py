"""Which smaller cases are worth a search, when the library is not enough."""

from collections.abc import Callable, Iterable

from mmprove.library.cases import Case
from mmprove.library.routes import Route
from mmprove.orbits.choosing import most_dimension
from mmprove.orbits.numbering import count_subspaces


def size_of(route: Route) -> int:
    """The subspaces that a table lists, times the vectors of the longest side, which proofs try."""
    q, sides = route.case.q, route.case.sides
    return count_subspaces(q, min(sides)) * q ** max(sides)


def lemmas_among(
    routes: Iterable[Route], lower: int, upper_of: Callable[[Case], int]
) -> list[Route]:
    """Each could give more than `lower`, and more than any smaller one. The largest come first."""
    lemmas = []
    # With a side of 1, a flattening gives the rank.
    fitting = (r for r in routes if 1 < min(r.case.sides) <= most_dimension(r.case.q))
    for route in sorted(fitting, key=lambda route: (size_of(route), -route.gain)):
        a, b, _ = sorted(route.case.sides)
        if route.gain + a * b > lower and (most := route.gain + upper_of(route.case)) > lower:
            lemmas.append(route)
            lower = most
    return lemmas[::-1]
