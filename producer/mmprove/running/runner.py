"""Runs plans side by side.

A plan yields the tasks that it wants started, and is sent the result of the oldest that it has not
had yet. So timing changes nothing, and a plan can keep every worker busy.
"""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import Any, Self, TypeVar

from mmprove.running.checkpoint import Checkpoint
from mmprove.running.clock import Clock
from mmprove.running.results import Result
from mmprove.running.tasks import Task
from mmprove.support.timing import heard_at, in_background

Value = TypeVar("Value")
Wanted = TypeVar("Wanted", bound=Result)
Plan = Generator[list[Task[Result]], Any, Value]

SECONDS_BETWEEN_TICKS = 0.25


def result_of(task: Task[Wanted]) -> Plan[Wanted]:
    """`yield from` this, and the type of the result follows from the task."""
    return (yield [task])


class OutOfTime(Exception):
    pass


class OtherSchedule(Exception):
    """The checkpoint holds work that the plans have not asked for, and now they need new work."""


@dataclass
class Order:
    task: Task[Result]
    result: Result | None
    plan: Plan[None]
    queue: deque["Order"]  # the plan's orders, oldest first


@dataclass
class Runner:
    workers: Callable[[], AbstractContextManager[Executor]]
    checkpoint: Checkpoint
    clock: Clock
    tick: Callable[[], None] = lambda: None
    executor: Executor | None = None
    cleanup: ExitStack = field(default_factory=ExitStack)
    running: dict[Future[Result], Order] = field(default_factory=dict)
    held: deque[Order] = field(default_factory=deque)
    # Waiting on `running` itself would visit thousands of futures for each one that ends.
    done: SimpleQueue[Future[Result]] = field(default_factory=SimpleQueue)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: Any) -> None:
        self.cleanup.__exit__(*exception)  # a pool words its own failure

    def close(self) -> None:
        """Stops the workers. The next task starts new ones, which know what this process does."""
        self.executor, self.running, self.held, self.done = None, {}, deque(), SimpleQueue()
        self.cleanup.close()

    def run(self, plans: list[Plan[None]]) -> None:
        for plan in plans:
            self.advance(plan, deque())
        while self.running or self.held:
            self.release()
            self.tick()
            for future in self.ended():
                self.receive(future)
            if self.running and self.clock.is_late():
                raise OutOfTime

    def wait_for(self, call: Callable[[], Value], grace: float) -> Value:
        """Makes a call in this process, but gives it up `grace` seconds after the time limit."""
        with in_background(call) as future:
            while True:
                with suppress(TimeoutError):
                    return future.result(SECONDS_BETWEEN_TICKS)
                self.tick()
                if self.clock.is_late(grace):
                    raise OutOfTime

    def ended(self) -> list[Future[Result]]:
        """Waits for one tick at most."""
        futures = []
        with suppress(Empty):
            futures.append(self.done.get(timeout=SECONDS_BETWEEN_TICKS))
            while True:
                futures.append(self.done.get_nowait())
        return futures

    def release(self) -> None:
        """Starts the held tasks once every saved one has been used, or to mend damage."""
        checkpoint, held, self.held = self.checkpoint, self.held, deque()
        for order in held:
            if checkpoint.unread and not checkpoint.was_damaged(order.task):
                self.held.append(order)
            else:
                self.start(order)
        if not self.running:
            self.held.clear()
            raise OtherSchedule

    def start(self, order: Order) -> None:
        if self.clock.is_late():
            raise OutOfTime
        self.executor = self.executor or self.cleanup.enter_context(self.workers())
        future = self.executor.submit(heard_at, self.clock.pulse, order.task.perform)
        self.running[future] = order
        future.add_done_callback(self.done.put)

    def receive(self, future: Future[Result]) -> None:
        order = self.running.pop(future)
        order.result = future.result()
        self.checkpoint.save(order.task, order.result)
        if order.queue[0] is order:
            self.advance(order.plan, order.queue)

    def advance(self, plan: Plan[None], queue: deque[Order]) -> None:
        """Feeds a plan until it ends, or needs a result that is not there."""
        with suppress(StopIteration):
            while not queue or queue[0].result is not None:
                for task in plan.send(queue.popleft().result if queue else None):
                    queue.append(Order(task, self.checkpoint.load(task), plan, queue))
                    if queue[-1].result is None:
                        self.held.append(queue[-1])
