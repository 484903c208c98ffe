"""Looks at a random part of a tree: how costly the whole would be, and what would shrink it."""

from collections import Counter
from dataclasses import dataclass, field
from math import sqrt

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.algebra.tensor import Scheme
from mmprove.kernels.steps import ASSUME, MIRROR, TIGHTEN
from mmprove.search.completion import Refutation
from mmprove.search.tree.arena import Arena
from mmprove.search.tree.climbing import Climber
from mmprove.search.tree.flats import flats_of, loads_of
from mmprove.search.tree.growing import CapacityRows, branch, new_sample, root_job
from mmprove.search.tree.recording import STEP_COST, Trace

CHANCES = (0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4, 0.55, 0.75, 1.0)
SAMPLE_NODES, FAIR_WORK = 4000, 2 * 10**6
SAMPLE_PROFILES = 24
SAMPLE_LEAVES, LEAF_WIDTH = 16, 2**11
WORTHWHILE_CUTS = 1 / 4  # of the leaves
STEPS_IN_A_NODE = 1.5
DEEP_ROW_WORDS = 10**5  # most nodes are deep, where most rows have been shed
HOPELESS = 1000  # times the work allowed: past that, a better estimate is of no use


@dataclass
class Estimate:
    """It has no nodes if even the smallest sample took more than was allowed."""

    nodes: int = 0
    profiles: int = 0
    work: int = 0  # of the whole search
    cost: int = 0  # microseconds of checking
    spent: int = 0  # on the sample
    leaves: list[Array] = field(default_factory=list)  # the paths of some closed frames
    scheme: Scheme | None = None


def estimate_tree(arena: Arena, rows: CapacityRows, allowance: int, seed: int) -> Estimate:
    """Knuth's estimator, on ever more of the tree until the sample is fair or far too costly."""
    estimate, rng = Estimate(), np.random.default_rng(seed)
    profiles: list[Array] = []
    for chance in CHANCES:
        sample = new_sample(arena.terms, chance, int(rng.integers(2**62)))
        root, most = root_job(arena), SAMPLE_NODES
        stretch = branch(arena, root, most, most, sample, rows, allowance // 2)
        rows, profiles = stretch.rows or rows, profiles + list(stretch.profiles)
        estimate.leaves += leaves_of(stretch.trace)
        estimate.spent += stretch.work
        if stretch.left and stretch.nodes < most:  # what was cut short has only its deepest frames
            break
        estimate.nodes, estimate.profiles, work = map(int, sample.totals)
        estimate.work = int(work * min(1, sqrt(DEEP_ROW_WORDS / (rows[1].size + 1)))) + 1
        is_fair = stretch.nodes > most // 4 or estimate.spent > min(allowance // 4, FAIR_WORK)
        if is_fair or estimate.work > HOPELESS * allowance:
            break
    estimate.cost = int(estimate.nodes * STEPS_IN_A_NODE * STEP_COST)
    estimate.leaves = some_of(estimate.leaves, SAMPLE_LEAVES, rng)
    if profiles and estimate.work < HOPELESS * allowance:
        tried = some_of(profiles, SAMPLE_PROFILES, rng)
        add_completions(arena, estimate, tried, min(allowance, 4 * FAIR_WORK))
    return estimate


def some_of(paths: list[Array], count: int, rng: np.random.Generator) -> list[Array]:
    return [paths[n] for n in rng.permutation(len(paths))[:count]]


def add_completions(arena: Arena, estimate: Estimate, tried: list[Array], allowance: int) -> None:
    completer, works, costs = arena.completer, list[int](), list[int]()
    for profile in tried:
        before = completer.work
        result = completer.settle(profile, allowance // 4)
        works.append(completer.work - before)
        if isinstance(result, Refutation):
            costs.append(result.checking_cost)
        else:
            costs.append(allowance // 4)
            estimate.scheme = result
            estimate.leaves.append(profile)
        if sum(works) > allowance // 4 or not isinstance(result, Refutation):
            break
    count = max(estimate.profiles, len(tried))
    estimate.spent += sum(works)
    estimate.work += count * sum(works) // len(works)
    estimate.cost += count * sum(costs) // len(costs)


def leaves_of(trace: Trace) -> list[Array]:
    """The path at each step that discharges a frame, in a trace that starts at the root."""
    path: list[int] = []
    leaves, points = [], iter(trace.points.tolist())
    for step in trace.steps.tolist():
        if step == ASSUME:
            path.append(next(points))
        elif step not in (MIRROR, TIGHTEN) and path:
            leaves.append(np.array(path))
            path.pop()
    return leaves


def leaves_of_climb(climber: Climber) -> list[Array]:
    """Some of them, evenly spaced, after the profile that stopped it."""
    leaves = leaves_of(Trace.joined([trace for trace, _ in climber.pieces]))
    obstacles = [] if climber.obstacle is None else [climber.obstacle]
    return obstacles + leaves[:: len(leaves) // SAMPLE_LEAVES + 1]


def blamed_orbits(arena: Arena, leaves: list[Array], allowance: int) -> tuple[list[int], int]:
    """Those on which a bound higher by one would have cut off many leaves; and the work.

    It cuts off a leaf whose points fill one of the orbit's rows exactly.
    """
    cuts, work, seen = Counter[int](), 0, 0
    for leaf in leaves:
        path = np.searchsorted(arena.live, leaf)
        flats = flats_of(arena, path, np.zeros_like(arena.live), LEAF_WIDTH)
        full = flats.subspaces[(loads_of(flats.masks, path) >= flats.limits) & (flats.limits > 0)]
        cuts.update(np.unique(arena.atlas.orbits_of(full)).tolist())
        work, seen = work + flats.work, seen + 1
        if work > allowance:
            break
    return sorted(o for o, count in cuts.items() if count >= WORTHWHILE_CUTS * seen), work
