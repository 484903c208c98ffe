"""Runs plans side by side. A plan yields lists of tasks, and is sent their results."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from mmprove.proving.checkpoint import Checkpoint
from mmprove.proving.clock import Clock
from mmprove.proving.results import Result
from mmprove.proving.tasks import Task
from mmprove.support.timing import heard_at

Value = TypeVar("Value")
First = TypeVar("First", bound=Result)
Second = TypeVar("Second", bound=Result)
Plan = Generator[list[Task[Result]], list[Any], Value]

SECONDS_BETWEEN_TICKS = 0.5


def result_of(task: Task[First]) -> Plan[First]:
    """`yield from` this, or the next, and the type of the result follows from the task."""
    (result,) = yield [task]
    return result


def results_of(
    first: Sequence[Task[First]], second: Sequence[Task[Second]]
) -> Plan[tuple[list[First], list[Second]]]:
    results = yield [*first, *second]
    return results[: len(first)], results[len(first) :]


class OutOfTime(Exception):
    pass


class OtherSchedule(Exception):
    """The checkpoint holds work that the plans have not asked for, and now they need new work."""


@dataclass
class Waiting:
    plan: Plan[Any]
    results: list[Any]
    missing: int


Order = tuple[Waiting, int, Task[Result]]  # a task, and where its result goes


@dataclass
class Runner:
    executor: Executor
    checkpoint: Checkpoint
    clock: Clock
    tick: Callable[[int, int], None] = lambda finished, total: None
    running: dict[Future[Result], Order] = field(default_factory=dict)
    held: list[Order] = field(default_factory=list)
    # Waiting on `running` itself would visit thousands of futures for each one that ends.
    done: SimpleQueue[Future[Result]] = field(default_factory=SimpleQueue)

    def run(self, plans: list[Plan[None]]) -> None:
        """Plans see their results in the order of their tasks, so timing changes nothing."""
        finished = sum(self.advance(plan, None) for plan in plans)
        while self.release():
            self.tick(finished, len(plans))
            finished += sum(map(self.receive, self.ended()))
            if (self.running or self.held) and self.clock.is_late():
                raise OutOfTime

    def ended(self) -> list[Future[Result]]:
        """Waits for one tick at most."""
        futures = []
        with suppress(Empty):
            futures.append(self.done.get(timeout=SECONDS_BETWEEN_TICKS))
            while True:
                futures.append(self.done.get_nowait())
        return futures

    def release(self) -> bool:
        """Starts the held tasks once every saved one has been used. Returns whether any runs."""
        if not self.checkpoint.unread:
            for order in self.held:
                self.start(order)
            self.held.clear()
        elif self.held and not self.running:
            self.held.clear()
            raise OtherSchedule
        return bool(self.running)

    def start(self, order: Order) -> None:
        future = self.executor.submit(heard_at, self.clock.pulse, order[2].perform)
        self.running[future] = order
        future.add_done_callback(self.done.put)

    def receive(self, future: Future[Result]) -> bool:
        waiting, position, task = self.running.pop(future)
        waiting.results[position] = future.result()
        self.checkpoint.save(task, waiting.results[position])
        waiting.missing -= 1
        return waiting.missing == 0 and self.advance(waiting.plan, waiting.results)

    def advance(self, plan: Plan[Any], results: Any) -> bool:
        """Feeds a plan until it needs a task that is not saved. Returns whether it has ended."""
        while True:
            try:
                tasks = plan.send(results)
            except StopIteration:
                return True
            results = [self.checkpoint.load(task) for task in tasks]
            missing = [position for position, result in enumerate(results) if result is None]
            waiting = Waiting(plan, results, len(missing))
            for position in missing:
                task = tasks[position]
                if self.checkpoint.unread and not self.checkpoint.was_damaged(task):
                    self.held.append((waiting, position, task))
                else:
                    self.start((waiting, position, task))
            if missing:
                return False
