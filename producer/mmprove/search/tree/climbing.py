"""A whole counting tree within an allowance of work, with rows that are found as it goes.

Each frame gets the flats of its own points. While those are incomplete, a frame is given a short
trial; if that does not end it, the trial is dropped for a single assumption, above which the rows
are found again. With thousands of points that is too slow: there is no trial, and a frame that has
few of them left lends its rows to those above it, for as long as they end easily.

Where their group is too large to list, a part of it would seldom fix the first assumption. So that
one is chosen in advance, as an *anchor*, and the mirrors are those that fix it. One more takes it
to each point of its class, and so carries there whatever has been excluded beside it.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mmcheck.limits import LIMITS
from mmprove.algebra.linear import Array, gaussian_binomial
from mmprove.algebra.tensor import Scheme
from mmprove.bounds.table import Proof
from mmprove.certificate.arrays import Record
from mmprove.kernels.pencils import LONGEST_PENCIL
from mmprove.kernels.steps import ASSUME
from mmprove.orbits.stabiliser import GENERATORS, generated, random_mirrors, stabiliser_order
from mmprove.search.completion import Completer
from mmprove.search.tree.arena import MANY_POINTS, MIRROR_ENTRIES, Arena, Goal
from mmprove.search.tree.capping import capping
from mmprove.search.tree.flats import Flats, flats_of, loads_of
from mmprove.search.tree.growing import Job, Stretch, all_highs, branch, refute_profiles, root_job
from mmprove.search.tree.recording import Trace, TreeWriter, refutation_by

ANCHORED_ENTRIES = 2**26  # as MIRROR_ENTRIES, for the mirrors that fix an anchor
MOST_LIVE_POINTS = 2**12  # the LP is dense
MOST_PENCIL_SPACES = 2**15  # of one dimension, for completion to choose from
LEAST_WIDTH, MOST_WIDTH = 2**14, 2**18
FEW_OPEN_POINTS = 300
TRIAL_NODES, NODES_AT_A_TIME, PROFILES_AT_A_TIME = 64, 1000, 8
COMPLETION_SHARE = 4  # for one stretch; most hopeless trees meet their obstacle in the first
PART_ENTRIES, PART_COST = 2**23, 10**6  # rows × points, and microseconds of checking


@dataclass(frozen=True)
class Climb:
    """What came of it. Without a proof, `obstacle` says why."""

    proof: Proof | None
    scheme: Scheme | None = None
    obstacle: str | None = None


class LeanArena(Arena):
    """Its mirrors and pencils are in proportion to the work allowed, not to the subspace."""

    def __init__(self, goal: Goal, most_work: int) -> None:
        super().__init__(goal)
        self.most_work = most_work

    def affordable_mirrors(self, entries: int) -> int:
        points = len(self.live)
        return min(self.most_work // (4000 + 4 * points), entries // (points + 512))

    @cached_property
    def anchor(self) -> int | None:
        """Of the live points with the fewest symmetries, the one that kills a representative."""
        atlas, orbit = self.atlas, self.goal.orbit
        is_listable = atlas.group.order <= self.affordable_mirrors(MIRROR_ENTRIES)
        if orbit != atlas.top or is_listable or len(self.live) <= MANY_POINTS:
            return None
        kernels = np.unique(atlas.kernels[orbit][self.live]).tolist()
        kernel = max(kernels, key=lambda each: atlas.sizes[each], default=0)
        if not kernel or stabiliser_order(atlas, kernel) > self.affordable_mirrors(
            ANCHORED_ENTRIES
        ):
            return None
        return int(np.flatnonzero(self.point_rows == atlas.number(atlas.bases[kernel]))[0])

    @cached_property
    def mirrors(self) -> Array:
        atlas, orbit = self.atlas, self.goal.orbit
        if self.anchor is not None:
            kernel = int(atlas.kernels[orbit][self.anchor])
            generators = random_mirrors(atlas, kernel)[:GENERATORS]
            fixing = generated(atlas, orbit, generators, stabiliser_order(atlas, kernel))
            carriers = atlas.carriers(self.point_rows[atlas.kernels[orbit] == kernel])
            return np.vstack([[atlas.group.invert(each) for each in carriers], fixing])
        most = min(stabiliser_order(atlas, orbit), self.affordable_mirrors(MIRROR_ENTRIES))
        if most <= 1:
            return atlas.group.identity[None]
        return generated(atlas, orbit, random_mirrors(atlas, orbit)[:GENERATORS], most)

    @cached_property
    def completer(self) -> Completer:
        counts = (
            gaussian_binomial(self.dimension, k + 1, self.atlas.q) for k in range(LONGEST_PENCIL)
        )
        longest = sum(count <= MOST_PENCIL_SPACES for count in counts)
        return Completer(self.atlas, self.goal.orbit, self.terms, self.lowers, longest)


def climb(goal: Goal, most_work: int) -> Climb:
    arena = LeanArena(goal, most_work)
    if len(arena.live) > MOST_LIVE_POINTS or len(arena.live) ** 2 > most_work:
        return Climb(None, obstacle=f"its tree would have {len(arena.live):,} points to try")
    return Climber(arena).finish()


class Climber:
    def __init__(self, arena: LeanArena) -> None:
        self.arena, self.nodes, self.work = arena, 0, 0
        self.is_wide = len(arena.live) > MANY_POINTS
        most_width = LEAST_WIDTH if self.is_wide else MOST_WIDTH
        self.width = int(np.clip(arena.most_work // 1000, LEAST_WIDTH, most_width))
        # A job keeps the rows of the frame that it came from, if those were complete.
        self.pending: list[tuple[Job, Flats | None]] = [(root_job(arena), None)]

    def finish(self) -> Climb:
        pieces: list[tuple[Trace, Job | None]] = []  # each with the job that follows it
        if self.arena.anchor is not None:
            pieces.append(self.assume(self.arena.anchor))
        while self.pending:
            if self.work > self.arena.most_work:
                return Climb(None, obstacle=f"its tree was unfinished after {self.nodes:,} nodes")
            stretch = self.advance(*self.pending.pop(0))
            refute_profiles(self.arena, stretch, self.arena.most_work // COMPLETION_SHARE)
            if stretch.obstacle is not None:
                return Climb(
                    None, stretch.scheme, "completion could not refute one of its profiles"
                )
            self.nodes, self.work = self.nodes + stretch.nodes, self.work + stretch.work
            pieces.append((stretch.trace, compact(self.pending[0][0]) if self.pending else None))
        return written(self.arena, pieces)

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
        flats = flats_of(self.arena, job.path, job.highs[-1], self.width)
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
        if not self.is_wide:
            return self.run_trial(job, flats)
        if np.count_nonzero(job.highs[job.stop]) <= FEW_OPEN_POINTS:
            return self.run_while_easy(job, flats)
        return self.run_one_node(job, flats)

    def run(self, job: Job, flats: Flats, most_nodes: int, most_profiles: int) -> Stretch:
        rows = flats.subspaces, flats.masks, flats.limits
        most_nodes = min(most_nodes, PART_ENTRIES // (16 * len(self.arena.points)))
        return branch(self.arena, job, most_nodes, most_profiles, capacity_rows=rows)

    def run_with_all(self, job: Job, flats: Flats) -> Stretch:
        nodes = min(TRIAL_NODES + self.nodes, NODES_AT_A_TIME)
        stretch = self.run(job, flats, nodes, PROFILES_AT_A_TIME)
        self.pending[:0] = [(left, flats) for left in stretch.left]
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
        stretch = self.run(job, flats, NODES_AT_A_TIME, 1)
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


def written(arena: LeanArena, pieces: list[tuple[Trace, Job | None]]) -> Climb:
    """Joins the traces into as few records as the limits allow."""
    atlas, goal, points = arena.atlas, arena.goal, len(arena.points)
    extra, opening = capping(atlas, goal.orbit, goal.terms, arena.caps, np.ones(points, dtype=bool))
    opening.mirrors = opening.mirrors + len(arena.mirrors)
    writer = arena.writer(completes=any(trace.refutations for trace, _ in pieces))
    writer.mirrors = np.vstack([arena.mirrors, extra])
    parts: list[Record] = []
    traces, rows, cost = [opening], {*opening.rows.tolist(), *opening.saturating.tolist()}, 0
    for trace, following in pieces:
        traces.append(trace)
        rows.update(trace.rows.tolist(), trace.saturating.tolist())
        cost += trace.checking_cost
        if len(rows) * points > LIMITS["tree table"] or len(rows) > LIMITS["number of rows"]:
            return Climb(None, obstacle="its tree has more rows than a record may hold")
        if following and (len(rows) * points > PART_ENTRIES or cost > PART_COST):
            parts.append(part_before(writer, arena, Trace.joined(traces), following))
            traces, rows, cost = [], set(), 0
    return Climb(writer.proof(parts, Trace.joined(traces)))


def part_before(writer: TreeWriter, arena: Arena, trace: Trace, job: Job) -> Record:
    return writer.part(trace, arena.live[job.path], all_highs(arena, job))
