"""The one driver of counting trees: it works on a job for a while, and says what is left.

A tree has all its rows from the start if listing them is affordable. Otherwise they are found as it
goes. Each frame gets the flats of its own points. While those are incomplete, a frame is given a
short trial; if that does not end it, the trial is dropped for a single assumption, above which the
rows are found again. With thousands of points that is too slow: there is no trial, and a frame that
has few of them left lends its rows to those above it, for as long as they end easily.

Where their group is too large to list, a part of it would seldom fix the first assumption. So that
one is chosen in advance, as an *anchor*, and the mirrors are those that fix it. One more takes it
to each point of its class, and so carries there whatever has been excluded beside it.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from mmcheck.limits import LIMITS
from mmprove.algebra.linear import Array
from mmprove.algebra.tensor import Scheme
from mmprove.certificate.arrays import Record
from mmprove.kernels.steps import ASSUME
from mmprove.search.tree.capping import capping
from mmprove.search.tree.flats import Flats, flats_of, loads_of
from mmprove.search.tree.growing import Job, Stretch, all_highs, branch, refute_profiles, root_job
from mmprove.search.tree.lean import LeanArena
from mmprove.search.tree.recording import Trace, refutation_by

FEW_OPEN_POINTS = 300
TRIAL_NODES, NODES_AT_A_TIME, PROFILES_AT_A_TIME = 64, 2000, 64
# With many rows, a call stops early: the jobs that it leaves start deeper, where fewer matter.
WORK_AT_A_TIME = 2 * 10**6
PART_ENTRIES, PART_COST = 2**23, 10**6  # rows × points, and microseconds of checking


@dataclass
class Climber:
    """Without a job, it starts at the root."""

    arena: LeanArena
    job: Job | None = None
    nodes: int = 0
    work: int = 0
    profiles: int = 0
    pieces: list[tuple[Trace, Job | None]] = field(default_factory=list)  # with the job after each
    obstacle: Array | None = None  # a profile that completion did not refute
    scheme: Scheme | None = None  # which completes the obstacle

    def __post_init__(self) -> None:
        arena, start = self.arena, self.job or root_job(self.arena)
        self.stop, self.end = start.stop, start.after() if start.stop else None
        # A job keeps the rows of the frame that it came from, if those were complete.
        self.pending: list[tuple[Job, Flats | None]] = [(start, arena.listed_rows)]
        if arena.listed_rows is None:
            self.pending = [(each, None) for each in start.split(arena.terms + 1)]
        if self.job is None and arena.anchor is not None:
            self.pieces.append(self.assume(arena.anchor))

    @property
    def checking_cost(self) -> int:
        return sum(trace.checking_cost for trace, _ in self.pieces)

    @property
    def is_done(self) -> bool:
        return not self.pending and self.obstacle is None

    def climb(self, quota: int, patience: int) -> None:
        """Until the job is done, a profile outlasts the patience, or the quota is about spent."""
        self.quota = quota
        while self.pending and self.work < quota and self.obstacle is None:
            stretch = self.advance(*self.pending.pop(0))
            refute_profiles(self.arena, stretch, patience)
            self.obstacle, self.scheme = stretch.obstacle, stretch.scheme
            self.nodes, self.work = self.nodes + stretch.nodes, self.work + stretch.work
            self.profiles += len(stretch.profiles)
            following = compact(self.pending[0][0]) if self.pending else self.end
            self.pieces.append((stretch.trace, following))

    def left(self, ways: int) -> list[Job]:
        return replace(self.pending[0][0], stop=self.stop).split(ways) if self.pending else []

    def assume(self, point: int) -> tuple[Trace, Job]:
        """In the root frame."""
        ((root, _),) = self.pending
        path = np.searchsorted(self.arena.live, [point])
        jobs = Job(path, np.vstack([root.highs, root.highs]), 0).split()
        self.pending = [(job, None) for job in jobs]
        return Trace(steps=np.array([ASSUME]), points=np.array([point])), jobs[0]

    def advance(self, job: Job, flats: Flats | None) -> Stretch:
        """Does a stretch of the job, and puts what is left at the front."""
        if flats is not None:
            return self.run_with(job, flats)
        flats = flats_of(self.arena, job.path, job.highs[-1], self.arena.width)
        self.work += flats.work
        room = flats.limits - loads_of(flats.masks, job.path)
        if room.min(initial=0) < 0:
            trace = refutation_by(int(flats.subspaces[room.argmin()]), floor=0)
            return Stretch(trace, 1, np.arange(0), [], 0)
        job, saturating = saturated(job, flats, room)
        stretch = self.run_with(job, flats)
        stretch.trace.saturating = np.append(stretch.trace.saturating, saturating)
        return stretch

    def run_with(self, job: Job, flats: Flats) -> Stretch:
        if flats.is_complete:
            return self.run_with_all(job, flats)
        if not self.arena.is_wide:
            return self.run_trial(job, flats)
        if np.count_nonzero(job.highs[job.stop]) <= FEW_OPEN_POINTS:
            return self.run_while_easy(job, flats)
        return self.run_one_node(job, flats)

    def run(self, job: Job, flats: Flats, most_nodes: int, most_profiles: int) -> Stretch:
        rows = flats.subspaces, flats.masks, flats.limits
        most_nodes = min(most_nodes, PART_ENTRIES // (8 * len(self.arena.points)))
        most_work = min(self.quota - self.work, WORK_AT_A_TIME if flats.is_complete else self.quota)
        return branch(self.arena, job, most_nodes, most_profiles, None, rows, max(most_work, 0))

    def run_with_all(self, job: Job, flats: Flats) -> Stretch:
        """It takes as many profiles as the rest of the quota is likely to pay for."""
        affordable = (self.quota - self.work) * self.profiles // (self.work + 1)
        profiles = int(np.clip(min(affordable, 4 * self.profiles), 2, PROFILES_AT_A_TIME))
        stretch = self.run(job, flats, NODES_AT_A_TIME, profiles)
        assert stretch.rows is not None
        self.pending[:0] = [(left, Flats(*stretch.rows, True, 0)) for left in stretch.left]
        return stretch

    def run_trial(self, job: Job, flats: Flats) -> Stretch:
        stretch = self.run(job, flats, TRIAL_NODES, 1)
        if not stretch.left and not self.is_doubtful(job, stretch):
            return stretch
        self.work += stretch.work
        return self.run_one_node(job, flats)

    def run_one_node(self, job: Job, flats: Flats) -> Stretch:
        stretch = self.run(job, flats, 1, 1)
        self.pending[:0] = [(left, None) for left in stretch.left]
        return stretch

    def run_while_easy(self, job: Job, flats: Flats) -> Stretch:
        """Each frame above gets rows of its own if it meets a profile, or outlasts a stretch."""
        stretch = self.run(job, flats, NODES_AT_A_TIME // 2, 1)
        is_doubtful = self.is_doubtful(job, stretch)
        if is_doubtful:
            self.work += stretch.work
            stretch = self.run(job, flats, stretch.nodes - 1, 1)
        if stretch.left and (is_doubtful or job.stop < len(job.path)):
            *above, last = replace(stretch.left[0], stop=job.stop).split(self.arena.terms + 1)
            rows = flats if above and job.stop == len(job.path) else None
            self.pending[:0] = [*((each, None) for each in above), (last, rows)]
        else:
            self.pending[:0] = [(left, flats) for left in stretch.left]
        return stretch

    def is_doubtful(self, job: Job, stretch: Stretch) -> bool:
        """A full profile may well break a row that is missing, unless the rows are its own."""
        return len(stretch.profiles) > 0 and job.stop < self.arena.terms


def compact(job: Job) -> Job:
    """Thousands are kept until the tree is written."""
    return replace(job, highs=job.highs.astype(np.int8))


def saturated(job: Job, flats: Flats, room: Array) -> tuple[Job, Array]:
    """Freezes the points of the full rows, as the checker will. Also returns the rows it took."""
    highs = job.highs.copy()
    low = np.bincount(job.path, minlength=highs.shape[1])
    full = np.flatnonzero(room == 0)
    octets = np.ascontiguousarray(flats.masks[:, full].T).view(np.uint8)
    members = np.unpackbits(octets, axis=1, count=len(low), bitorder="little")
    frozen = np.flatnonzero(members.any(axis=0) & (highs[-1] > low))
    highs[-1, frozen] = low[frozen]
    used = full[members[:, frozen].argmax(axis=0)] if len(frozen) else frozen
    return replace(job, highs=highs), flats.subspaces[np.unique(used)]


def written(climber: Climber) -> list[Record] | None:
    """Its steps, in as few records as the limits allow. None if one stretch has too many rows."""
    arena, pieces = climber.arena, climber.pieces
    atlas, goal, points = arena.atlas, arena.goal, len(arena.points)
    writer = arena.writer(completes=any(trace.refutations for trace, _ in pieces))
    traces: list[Trace] = []
    if climber.job is None:
        everywhere = np.ones(points, dtype=bool)
        extra, opening = capping(atlas, goal.orbit, goal.terms, arena.caps, everywhere)
        writer.mirrors = np.vstack([arena.mirrors, extra])
        traces = [replace(opening, mirrors=opening.mirrors + len(arena.mirrors))]
    records: list[Record] = []
    rows, cost = {row for trace in traces for row in rows_of(trace)}, 0
    for n, (trace, following) in enumerate(pieces, start=1):
        traces.append(trace)
        rows.update(rows_of(trace))
        cost += trace.checking_cost
        if len(rows) * points > LIMITS["tree table"] or len(rows) > LIMITS["number of rows"]:
            return None
        if following is None:
            records += writer.proof([], Trace.joined(traces)).records
        elif n == len(pieces) or len(rows) * points > PART_ENTRIES or cost > PART_COST:
            stack = arena.live[following.path], all_highs(arena, following)
            records.append(writer.part(Trace.joined(traces), *stack))
            traces, rows, cost = [], set(), 0
    return records


def rows_of(trace: Trace) -> list[int]:
    return np.union1d(trace.rows, trace.saturating).tolist()
