"""The paper's method: a table by its five techniques, and then its enumerator for the last step."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mmprove.bounds.table import Table
from mmprove.families.problem import Problem
from mmprove.paper.enumeration import Plan
from mmprove.paper.recorder import Recorder
from mmprove.paper.techniques import by_backtracking, by_enumeration, by_flattening
from mmprove.search.flips import flip_search
from mmprove.search.forced import by_forced_products
from mmprove.search.span import by_span
from mmprove.search.transport import by_transport
from mmprove.search.tree.arena import Arena, Goal
from mmprove.support.timing import search_time
from mmprove.support.wording import counted

NODE_BUDGETS = (10**5, 10**6, 10**7)  # for each backtracking search, in each sweep
FORCED_COST = 10**7  # microseconds of checking
FLIP_STEPS = 10**5


class Sweeper:
    """Fills a table upward by dimension. No bound is raised past `ceiling`."""

    def __init__(self, problem: Problem, ceiling: int, plan: Plan, *, seed: int) -> None:
        self.table, self.plan, self.seed = Table(problem), plan, seed
        self.atlas = self.table.atlas
        self.ceilings = np.full(len(self.atlas), ceiling)  # lowered as decompositions turn up
        self.visited: set[int] = set()
        self.tried_spans: set[tuple[int, int]] = set()
        self.failed_goals: set[Goal] = set()
        self.out_of_nodes = 0  # searches of the last sweep that more nodes might have won

    @property
    def is_late(self) -> bool:
        return self.plan.deadline is not None and search_time() >= self.plan.deadline

    def is_open(self, orbit: int) -> bool:
        return self.table.lowers[orbit] < self.ceilings[orbit] and not self.is_late

    def sweep(self, most_nodes: int, say: Callable[[str], None]) -> None:
        """Past the deadline it goes on with flattening and transport alone."""
        self.out_of_nodes = 0
        for dimension in range(self.atlas.problem.dimension + 1):
            orbits = self.atlas.of_dimension(dimension)
            for orbit in orbits:
                self.bound_cheaply(orbit)
                while self.is_open(orbit):
                    if not (self.backtrack(orbit, most_nodes) or self.span(orbit)):
                        break
            best = self.table.lowers[orbits].max()
            say(f"dimension {dimension}: {counted(len(orbits), 'orbit')}, bounds up to {best}")

    def bound_cheaply(self, orbit: int) -> None:
        atlas, lowers = self.atlas, self.table.lowers
        is_new = orbit not in self.visited
        self.visited.add(orbit)
        if is_new:
            self.table.offer(by_flattening(atlas, orbit))
        self.table.offer(by_transport(atlas, orbit, lowers))
        if is_new and self.is_open(orbit):
            # A short decomposition saves the searches that could only fail.
            tensor = atlas.problem.tensor(atlas.bases[orbit])
            scheme = flip_search(
                tensor, atlas.q, steps=FLIP_STEPS, seed=self.seed, goal=int(lowers[orbit])
            )
            self.ceilings[orbit] = min(self.ceilings[orbit], len(scheme))
        if is_new and self.is_open(orbit):
            self.table.offer(by_forced_products(atlas, orbit, int(lowers[orbit]), FORCED_COST))

    def goal(self, orbit: int) -> Goal:
        return Goal.of(self.atlas, orbit, int(self.table.lowers[orbit]), self.table.lowers)

    def backtrack(self, orbit: int, most_nodes: int) -> bool:
        goal = self.goal(orbit)
        if goal in self.failed_goals:
            return False
        plan = replace(self.plan, most_nodes=most_nodes, most_profiles=1)
        proof, search = by_backtracking(goal, plan)
        if search.profiles:
            self.failed_goals.add(goal)
        elif proof is None:
            self.out_of_nodes += 1
        return self.table.offer(proof)

    def span(self, orbit: int) -> bool:
        terms = int(self.table.lowers[orbit])
        if (orbit, terms) in self.tried_spans:
            return False
        self.tried_spans.add((orbit, terms))
        return self.table.offer(by_span(self.atlas, orbit, terms))

    def last_step(self, plan: Plan, say: Callable[[str], None]) -> bool:
        """Raises the bound on the whole space by one, if completion refutes every profile."""
        arena = Arena(self.goal(self.atlas.top))
        recorder = Recorder(arena)
        proof, search = by_enumeration(recorder, plan)
        found = f"{counted(len(search.profiles), 'profile')} in {counted(search.nodes, 'node')}"
        if recorder.scheme is not None:
            self.table.add_scheme(recorder.scheme)
            self.ceilings[self.atlas.top] = arena.terms
        say(f"{arena.terms} terms: {found}; {search.stopped or 'no decomposition'}")
        return self.table.offer(proof)


def paper_table(problem: Problem, ceiling: int, plan: Plan) -> Table:
    """The table before the last step, after one sweep."""
    sweeper = Sweeper(problem, ceiling, plan, seed=0)
    sweeper.sweep(NODE_BUDGETS[0], lambda line: None)
    return sweeper.table


def prove_as_paper(
    problem: Problem,
    target: int,
    *,
    seed: int,
    jobs: int,
    deadline: float | None,
    say: Callable[[str], None],
) -> Table:
    """The best table reached on the way to `target`. `deadline` is a value of search_time().

    It sweeps again with a larger budget while some search stops for want of nodes.
    """
    plan = Plan(threads=jobs, deadline=deadline)
    sweeper = Sweeper(problem, target, plan, seed=seed)
    top = sweeper.atlas.top
    for most_nodes in NODE_BUDGETS:
        sweeper.sweep(most_nodes, say)
        is_final = most_nodes == NODE_BUDGETS[-1] or not sweeper.out_of_nodes
        last = replace(plan, most_nodes=most_nodes * (1000 if is_final else 100))
        while sweeper.is_open(top) and sweeper.last_step(last, say):
            pass
        if is_final or not sweeper.is_open(top):
            break
    return sweeper.table
