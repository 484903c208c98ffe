"""The time limit of a run, which stands still while that run compiles a search."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from pathlib import Path

from mmprove.kernels.compiling import is_cached
from mmprove.kernels.tree import search
from mmprove.running.workers import local_workers
from mmprove.search.tree.growing import compile_search
from mmprove.support.timing import Listener, search_time

SECONDS_BETWEEN_LOOKS = 0.5


class Clock:
    """The run's workers, and no others, touch the file `pulse` while they compile."""

    def __init__(self, limit: float | None, pulse: Path, say: Callable[[str], None]) -> None:
        self.looked, self.pulse, self.say = search_time(), pulse, say
        self.deadline = None if limit is None else self.looked + limit  # a value of search_time()
        self.workers, self.has_said = Listener(pulse), False

    def is_late(self, grace: float = 0) -> bool:
        now = search_time()
        if now - self.looked >= SECONDS_BETWEEN_LOOKS:
            if self.workers.has_beaten():
                self.wait(now - self.looked)
            self.looked = now
        return self.deadline is not None and now > self.deadline + grace

    def seconds_left(self) -> float:
        return inf if self.deadline is None else self.deadline - search_time()

    def wait(self, seconds: float) -> None:
        if self.deadline is not None:
            self.deadline += seconds
        if not self.has_said:
            self.say("compiling the searches for this and later runs; the time limit waits")
            self.has_said = True


@contextmanager
def compiling_ahead(jobs: int) -> Iterator[None]:
    """On a first run, one process starts at once on the kernel that takes longest to compile."""
    if jobs == 1 or is_cached(search):
        yield
        return
    with local_workers(1) as helper:
        helper.submit(compile_search)
        yield
