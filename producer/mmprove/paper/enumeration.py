"""The profile enumerator (Section 3.3 and Appendix A), split into jobs and held to its limits."""

from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field, replace
from threading import Event

from mmprove.algebra.linear import Array
from mmprove.kernels.profiles import DONE, JOB, PROFILE
from mmprove.paper.instance import Instance
from mmprove.paper.recorder import Recorder
from mmprove.paper.walk import Leg, Position, walk
from mmprove.support.timing import search_time

LEGS_AHEAD = 64  # of the one that is being recorded, for each thread


@dataclass(frozen=True)
class Plan:
    """How to run a search. The threads change neither its result nor its trace."""

    threads: int = 1
    split_depth: int = 3
    most_nodes: int = 10**18  # noticed at the end of a leg, so it may be passed
    most_profiles: int = 10**18
    deadline: float | None = None  # a value of search_time()

    def limit_reached(self, nodes: int, profiles: int) -> str | None:
        if profiles >= self.most_profiles:
            return "the solution limit was reached"
        if nodes >= self.most_nodes:
            return "the node limit was reached"
        if self.deadline is not None and search_time() >= self.deadline:
            return "the time ran out"
        return None


@dataclass
class Enumeration:
    nodes: int = 0  # one for each point that was added
    jobs: int = 0
    profiles: list[Array] = field(default_factory=list)  # as slots, so without the fixed part
    stopped: str | None = None  # why the search is incomplete

    def absorb(self, other: "Enumeration") -> None:
        self.nodes += other.nodes
        self.jobs += other.jobs
        self.profiles += other.profiles
        self.stopped = other.stopped

    def rest_of(self, plan: Plan) -> Plan:
        """The plan, less what this search has spent."""
        return replace(
            plan,
            most_nodes=max(plan.most_nodes - self.nodes, 0),
            most_profiles=max(plan.most_profiles - len(self.profiles), 0),
        )


def enumerate_profiles(
    instance: Instance, plan: Plan, recorder: Recorder | None = None
) -> Enumeration:
    """With symmetry, the profiles are the least of each orbit; without it, all of them."""
    result = Enumeration()
    with closing(legs_in_order(instance, plan, recorder is not None)) as legs:
        for leg in legs:
            result.nodes += leg.nodes
            result.jobs += leg.event == JOB
            if leg.event == PROFILE:
                result.profiles.append(leg.position.path)
            if recorder is not None:
                recorder.add(instance, leg)
                result.stopped = recorder.failure
                if result.stopped:
                    break
            if leg.event == DONE and len(leg.position.path) == 0:
                break
            result.stopped = plan.limit_reached(result.nodes, len(result.profiles))
            if result.stopped:
                break
        else:
            result.stopped = "a job was cut short"
    return result


def legs_in_order(instance: Instance, plan: Plan, traced: bool) -> Generator[Leg, None, None]:
    """The legs of the walk down to the split depth, each job followed by its own."""
    abandoned = Event()

    def legs_from(start: Position, split_depth: int = -1) -> Iterator[Leg]:
        return walk(
            instance, start, most_nodes=plan.most_nodes, traced=traced, split_depth=split_depth
        )

    def run_job(start: Position) -> list[Leg]:
        """A job that reaches a limit by itself stops there."""
        legs, nodes, profiles = [], 0, 0
        for leg in legs_from(start):
            legs.append(leg)
            nodes, profiles = nodes + leg.nodes, profiles + (leg.event == PROFILE)
            if abandoned.is_set() or plan.limit_reached(nodes, profiles):
                break
        return legs

    splitting = legs_from(Position.root(instance), plan.split_depth)
    if plan.threads == 1:
        for leg in splitting:
            yield leg
            yield from legs_from(leg.position) if leg.event == JOB else ()
        return
    waiting: deque[tuple[Leg, Future[list[Leg]] | None]] = deque()
    pool = ThreadPoolExecutor(plan.threads)
    try:
        for leg in splitting:
            waiting.append((leg, pool.submit(run_job, leg.position) if leg.event == JOB else None))
            while len(waiting) > (0 if leg.event == DONE else LEGS_AHEAD * plan.threads):
                earliest, job = waiting.popleft()
                yield earliest
                if job is not None:
                    yield from job.result()
                    if job.result()[-1].event != DONE:
                        return
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)
