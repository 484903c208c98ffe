"""The best lower bound that follows from what a stock claims. It opens no proof."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from mmprove.algebra.rings import Ring, standard_field
from mmprove.families.problem import Problem
from mmprove.library.cases import Case
from mmprove.library.polynomials import RingCase
from mmprove.library.routes import Route, routes_from
from mmprove.library.steps import Step
from mmprove.library.stock import Fact, Stock
from mmprove.orbits.choosing import most_dimension


@dataclass(frozen=True)
class Chain:
    lower: int
    route: Route | None  # None if the fact is about the very array
    fact: Fact | None  # None if a flattening ends it

    def steps(self) -> list[Step]:
        if self.route is None:
            return []
        if self.fact is None:
            return self.route.steps()
        guise = self.fact.guise
        return [*self.route.steps(), self.route.case.matching(guise.case), guise.back]

    def __str__(self) -> str:
        source = f"{self.fact.lower} from {self.fact.path}" if self.fact else "a flattening"
        if self.route is None or not self.route.gain:
            return source
        return f"{source}, and {self.route.gain} on the way down to {self.route.case.problem.name}"


def routes_of(problem: Problem, stock: Stock) -> dict[Hashable, Route]:
    """They lead to the rings of the stock, and to some that a search could prove."""
    q, degrees = problem.q, range(2, most_dimension(problem.q) + 1)
    rings = [ring for n in degrees for ring in (Ring(q, (*[0] * n, 1)), standard_field(q, n))]
    wanted: list[Case] = [*(fact.guise.case for fact in stock.facts), *map(RingCase.of, rings)]
    return routes_from(problem, list(dict.fromkeys(wanted)))


def chains_of(problem: Problem, stock: Stock, routes: dict[Hashable, Route]) -> Iterator[Chain]:
    for route in routes.values():
        yield Chain(route.gain + max(route.case.sides), route, None)
    for fact in stock.facts:
        if fact.lower and fact.problem.name == problem.name:
            yield Chain(fact.lower, None, fact)
        elif fact.lower and (found := routes.get(fact.guise.case.key)):
            yield Chain(found.gain + fact.lower, found, fact)


def best_chain(problem: Problem, stock: Stock, routes: dict[Hashable, Route]) -> Chain:
    """Of equals, a file that there is already; or else the one with least to copy and check."""
    chains = list(chains_of(problem, stock, routes))
    lower = max(chain.lower for chain in chains)

    def cost(chain: Chain) -> tuple[int, ...]:
        weight = chain.fact.weight if chain.fact else 0
        return (1, weight, chain.route.length) if chain.route else (0, weight)

    return min((chain for chain in chains if chain.lower == lower), key=cost)
