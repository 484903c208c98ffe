"""Counting trees, as jobs: each does a bounded stretch of the search and names what is left.

The traces of a job and then of the jobs that it leaves, in order, are one sequence of steps. So
the tree is the same however many workers share it, and whenever it is interrupted.
"""

from dataclasses import dataclass, field

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.algebra.tensor import Scheme
from mmprove.kernels import tree as kernel
from mmprove.kernels.rounding import new_dual
from mmprove.kernels.rows import Rows, breakable_rows, new_pool
from mmprove.kernels.simplex import new_program
from mmprove.records.tree import Trace
from mmprove.search.arena import Arena
from mmprove.search.completion import Refutation

TUNING = np.array([0.5, 0.01, 1, 0, 0, 0.1, 0])


@dataclass(frozen=True, eq=False)
class Job:
    """To go on from this stack, over the live points, until frame `stop` is discharged."""

    path: Array
    highs: Array
    stop: int

    def split(self) -> list["Job"]:
        """What is above frame `stop`, and then the rest of that frame."""
        if len(self.path) == self.stop:
            return [self]
        path, point = self.path[: self.stop], self.path[self.stop]
        highs = self.highs[: self.stop + 1].copy()
        highs[self.stop, point] = np.count_nonzero(path == point)
        return [Job(self.path, self.highs, self.stop + 1), Job(path, highs, self.stop)]


@dataclass
class Stretch:
    """What a job did. If `obstacle` is set, the trace proves nothing."""

    trace: Trace
    nodes: int
    profiles: Array  # the full profiles that it met, as points
    left: list[Job]
    work: int = 0  # in completion
    obstacle: Array | None = None  # a profile that was not refuted
    scheme: Scheme | None = field(default=None, repr=False)  # which completes the obstacle


def root_job(arena: Arena) -> Job:
    return Job(np.zeros(0, dtype=np.int64), arena.caps[None, arena.live], 0)


def branch(arena: Arena, job: Job, most_nodes: int, most_profiles: int) -> Stretch:
    """Runs the counting part of a job. Its full profiles are still to be refuted."""
    terms, points, depth = arena.terms, len(arena.live), len(job.path)
    stack = kernel.Stack(
        path=np.zeros(terms + 1, dtype=np.int64),
        lows=np.zeros((terms + 1, points), dtype=np.int64),
        highs=np.zeros((terms + 1, points), dtype=np.int64),
        permutations=arena.permutations,
        reach=np.zeros((terms + 1, len(arena.permutations)), dtype=np.int8),
        priorities=arena.priorities,
        pressure=np.zeros(points),
        open_points=np.zeros(points // 64 + 1, dtype=np.int64),
        tuning=TUNING,
    )
    stack.path[:depth], stack.highs[: depth + 1] = job.path, job.highs
    for level, point in enumerate(job.path):
        stack.lows[level + 1 :, point] += 1

    subspaces, masks = arena.capacity_rows
    limits = arena.limits(subspaces)
    kept = breakable_rows(masks, limits, stack.lows[job.stop], stack.highs[job.stop])
    pencil_loads, pencil_limits = arena.pencil_rows
    rows = Rows(
        masks=np.ascontiguousarray(masks[:, kept]),
        pencil_loads=pencil_loads,
        limits=np.concatenate([limits[kept], pencil_limits]),
        room=limits[kept].astype(np.int8),
        scores=np.empty(len(kept), dtype=np.int32),
    )
    lp = new_program(terms + 1, points)
    dual = new_dual(lp.basic.shape[1] + 1, int(arena.caps.sum()))
    capacity = 40 * most_nodes + 2 * (len(arena.permutations) + len(dual.rows) + terms + 2)
    log = kernel.Log(
        entries=np.empty((kernel.CHANNELS, capacity), dtype=np.int32),
        lengths=np.zeros(kernel.CHANNELS, dtype=np.int64),
        saturating=np.zeros(len(kept), dtype=bool),
    )
    pool = new_pool(rows, points)
    depth, nodes = kernel.search(
        stack, depth, job.stop, terms, rows, pool, lp, dual, log, most_nodes, most_profiles
    )

    logged = [log.entries[channel, :length].copy() for channel, length in enumerate(log.lengths)]
    names = np.concatenate([subspaces[kept], -1 - np.arange(len(pencil_limits))]).astype(np.int32)
    trace = Trace(
        steps=logged[kernel.STEPS].astype(np.uint8),
        points=arena.live[logged[kernel.POINTS]].astype(np.int16),
        mirrors=logged[kernel.MIRRORS],
        levels=logged[kernel.LEVELS].astype(np.uint8),
        sizes=logged[kernel.SIZES],
        rows=names[logged[kernel.ROWS]],
        multipliers=logged[kernel.MULTIPLIERS],
        floors=logged[kernel.FLOORS],
        saturating=names[np.flatnonzero(log.saturating)],
    )
    count = np.count_nonzero(trace.steps == kernel.COMPLETE)
    profiles = arena.live[logged[kernel.PROFILES]].reshape(count, terms)
    rest = Job(stack.path[:depth].copy(), stack.highs[: depth + 1].copy(), job.stop)
    return Stretch(trace, nodes, profiles, rest.split() if depth >= job.stop else [])


def run_job(arena: Arena, job: Job, most_nodes: int, most_profiles: int, most_work: int) -> Stretch:
    """Runs a job, and spends up to `most_work` in all on refuting its full profiles."""
    stretch = branch(arena, job, most_nodes, most_profiles)
    refutations = []
    for profile in stretch.profiles:
        result = None
        if stretch.work < most_work:
            before = arena.completer.work
            result = arena.completer.attempt(profile, most_work - stretch.work)
            stretch.work += arena.completer.work - before
        if not isinstance(result, Refutation):
            stretch.obstacle, stretch.scheme = profile, result
            return stretch
        refutations.append(result)
    if refutations:
        stretch.trace.refutations.append(Refutation.joined(refutations))
    return stretch
