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
from mmprove.kernels.steps import COMPLETE
from mmprove.search.completion import Refutation
from mmprove.search.tree.arena import Arena
from mmprove.search.tree.merging import with_completions
from mmprove.search.tree.recording import Trace

WORK_FOR_A_CALL = 1500
RATES = np.array([220, 1, 8])  # in 1024ths, for the pool's tallies; fitted to a clock

CapacityRows = tuple[Array, Array, Array]  # as `Arena.capacity_rows`


@dataclass(frozen=True, eq=False)
class Job:
    """To go on from this stack, over the live points, until frame `stop` is discharged."""

    path: Array
    highs: Array
    stop: int

    def split(self, ways: int = 2) -> list["Job"]:
        """What is above the lowest frames, and then the rest of each of them, downward."""
        jobs = [Job(self.path, self.highs, min(self.stop + ways - 1, len(self.path)))]
        while jobs[-1].stop > self.stop:
            jobs.append(jobs[-1].after())
        return jobs

    def after(self) -> "Job":
        """The rest of the frame below, once this job is done."""
        below = self.stop - 1
        path, point, highs = self.path[:below], self.path[below], self.highs[: self.stop].copy()
        highs[below, point] = np.count_nonzero(path == point)
        return Job(path, highs, below)


@dataclass
class Stretch:
    """What a job did. If `obstacle` is set, the trace proves nothing."""

    trace: Trace
    nodes: int
    profiles: Array  # the full profiles that it met, as points
    left: list[Job]
    work: int  # about a tenth of a microsecond each, but the same on every machine
    rows: CapacityRows | None = field(default=None, repr=False)  # enough for the jobs that are left
    obstacle: Array | None = None  # a profile that was not refuted
    scheme: Scheme | None = field(default=None, repr=False)  # which completes the obstacle


def root_job(arena: Arena) -> Job:
    return Job(np.zeros(0, dtype=np.int64), arena.caps[None, arena.live], 0)


def all_highs(arena: Arena, job: Job) -> np.ndarray:
    highs = np.zeros((len(job.highs), len(arena.points)), dtype=np.int64)
    highs[:, arena.live] = job.highs
    return highs


def new_sample(terms: int, chance: float = 1.0, seed: int = 0) -> kernel.Sample:
    children, weights = np.zeros(terms + 1, dtype=np.int64), np.ones(terms + 1)
    return kernel.Sample(chance, np.array([seed]), children, weights, np.zeros(3))


def new_meter(most_work: int = 2**52, for_a_node: int = 0) -> kernel.Meter:
    return kernel.Meter(1024 * most_work, 1024 * for_a_node, RATES)


def new_stack(terms: int, permutations: np.ndarray, images: np.ndarray) -> kernel.Stack:
    points = len(images)
    return kernel.Stack(
        path=np.zeros(terms + 1, dtype=np.int64),
        lows=np.zeros((terms + 1, points), dtype=np.int64),
        highs=np.zeros((terms + 1, points), dtype=np.int64),
        permutations=permutations,
        reach=np.zeros((terms + 1, len(permutations)), dtype=np.int8),
        images=images,
        spare=np.zeros(points, dtype=np.int64),
        rivals=np.zeros((points, points // 64 + 1), dtype=np.int64),
        open_points=np.zeros(points // 64 + 1, dtype=np.int64),
    )


def new_log(capacity: int, rows: int) -> kernel.Log:
    return kernel.Log(
        entries=np.empty((kernel.CHANNELS, capacity), dtype=np.int32),
        lengths=np.zeros(kernel.CHANNELS, dtype=np.int64),
        saturating=np.zeros(rows, dtype=bool),
    )


def compile_search() -> None:
    """Runs the kernel for no nodes, which takes no atlas and so can be done while one is made."""
    no_mirrors, no_rows = np.zeros((0, 1), dtype=np.int16), np.zeros(0, dtype=np.int64)
    rows = Rows(no_rows[None], no_rows[:, None], no_rows, no_rows.astype(np.int8))
    stack, pool = new_stack(1, no_mirrors, no_mirrors.T), new_pool(rows, 1)
    lp, dual, log = new_program(2, 1), new_dual(2, 1), new_log(1, 0)
    kernel.search(stack, 0, 0, 1, rows, pool, lp, dual, log, new_sample(1), new_meter(), 0, 0)


def branch(
    arena: Arena,
    job: Job,
    most_nodes: int,
    most_profiles: int,
    sample: kernel.Sample | None = None,
    capacity_rows: CapacityRows | None = None,
    most_work: int = 2**52,
) -> Stretch:
    """Runs the counting part of a job. Its full profiles are still to be refuted."""
    terms, points, depth = arena.terms, len(arena.live), len(job.path)
    stack = new_stack(terms, arena.permutations, arena.images)
    stack.path[:depth], stack.highs[: depth + 1] = job.path, job.highs
    for level, point in enumerate(job.path):
        stack.lows[level + 1 :, point] += 1

    subspaces, masks, limits = capacity_rows or arena.capacity_rows
    kept = breakable_rows(masks, limits, stack.highs[job.stop])
    meter = new_meter(most_work, work_for_a_node(len(kept), points, len(arena.permutations)))
    sample = sample or new_sample(terms)
    most_nodes = min(most_nodes, most_work // work_for_a_node(0, 0, 0) + 1)
    pencil_loads, pencil_limits = arena.pencil_rows
    rows = Rows(
        masks=masks.take(kept, axis=1),
        pencil_loads=pencil_loads,
        limits=np.concatenate([limits[kept], pencil_limits]),
        room=limits[kept].astype(np.int8),
    )
    lp = new_program(terms + 1, points)
    dual = new_dual(lp.basic.shape[1] + 1, int(arena.caps.sum()))
    capacity = 40 * most_nodes + 2 * (len(arena.permutations) + len(dual.rows) + terms + 2)
    log = new_log(capacity, len(kept))
    pool = new_pool(rows, points)
    budgets = sample, meter, most_nodes, most_profiles
    depth, nodes = kernel.search(stack, depth, job.stop, terms, rows, pool, lp, dual, log, *budgets)

    logged = [log.entries[channel, :length].copy() for channel, length in enumerate(log.lengths)]
    names = np.concatenate([subspaces[kept], -1 - np.arange(len(pencil_limits))])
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
    count = np.count_nonzero(trace.steps == COMPLETE)
    profiles = arena.live[logged[kernel.PROFILES]].reshape(count, terms)
    rest = Job(stack.path[:depth].copy(), stack.highs[: depth + 1].copy(), job.stop)
    work = WORK_FOR_A_CALL + nodes * meter.for_a_node // 1024 + int(RATES @ pool.tally) // 1024
    work += masks.size // 30
    left = rest.split() if depth >= job.stop else []
    return Stretch(trace, nodes, profiles, left, work, (subspaces[kept], rows.masks, limits[kept]))


def work_for_a_node(rows: int, points: int, mirrors: int) -> int:
    """But for its LP."""
    return 15 + rows // 150 + points // 3 + mirrors // 60


def refute_profiles(arena: Arena, stretch: Stretch, patience: int) -> None:
    """Adds the completions to the trace, or else notes the first profile that resists.

    `patience` is the work that each may have.
    """
    if len(stretch.profiles) == 0:
        return
    refutations, completer = [], arena.completer
    before = completer.work
    for profile in stretch.profiles:
        result = completer.settle(profile, patience)
        if not isinstance(result, Refutation):
            stretch.obstacle, stretch.scheme = profile, result
            break
        refutations.append(result)
    else:
        stretch.trace = with_completions(stretch.trace, stretch.profiles, refutations, completer)
    stretch.work += completer.work - before
