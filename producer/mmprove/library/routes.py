"""The greatest gain on the way from an array to each case below it."""

import heapq
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from mmprove.algebra.linear import independent
from mmprove.families.problem import Problem
from mmprove.library.arrays import array_guise, guise_of
from mmprove.library.cases import Case, Move, longest_restricted
from mmprove.library.recognising import case_named
from mmprove.library.steps import Step, flattening, identity


@dataclass(frozen=True)
class Route:
    """The rank of the array at the top is at least that of `case`, plus `gain`."""

    last: Move
    before: "Route | None" = None
    gain: int = 0
    length: int = 0

    @property
    def case(self) -> Case:
        return self.last.case

    def after(self, move: Move) -> "Route":
        return Route(move, self, self.gain + move.gain, self.length + 1)

    def steps(self) -> list[Step]:
        return [*(self.before.steps() if self.before else []), *self.last.steps()]


def routes_from(problem: Problem, wanted: Sequence[Case]) -> dict[Hashable, Route]:
    """By the key of the case. Each can be written, and has the fewest moves for its gain."""
    best: dict[Hashable, Route] = {}
    waiting: list[tuple[int, int, Hashable]] = []
    arrivals = count()

    def offer(route: Route) -> None:
        held = best.get(key := route.case.key)
        if held is None:
            heapq.heappush(waiting, (-sum(route.case.sides), next(arrivals), key))
        if held is None or (route.gain, -route.length) > (held.gain, -held.length):
            best[key] = route

    for route in entries(problem, wanted):
        offer(route)
    while waiting:  # every move shrinks the case, so the largest one waiting has its best route
        route = best[heapq.heappop(waiting)[2]]
        for move in route.case.moves(wanted):
            offer(route.after(move))
    return best


def entries(problem: Problem, wanted: Sequence[Case]) -> Iterator[Route]:
    """To the array's own case. If that is long, to what the quotient of a header can give."""
    q, array, most = problem.q, problem.array, longest_restricted(problem.q)
    if min(array.shape) <= most:
        if guise := guise_of(problem):
            yield Route(Move(guise.case, 0, lambda: [guise.forth]))
        return
    if case := case_named(problem):
        yield from (Route(m, gain=m.gain) for m in case.moves(wanted) if not m.case.is_long)
    if outputs := independent(flattening(array, 2), q)[:most]:
        first, second, third = map(identity, array.shape)
        cut = Step.of(q, [first, second, third[outputs]])
        rest = array_guise(cut.image(array), q)
        yield Route(Move(rest.case, 0, lambda: [cut, rest.forth]))
