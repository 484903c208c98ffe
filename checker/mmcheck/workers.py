"""Runs tasks side by side, with the results and the first failure of running them in turn."""

import os
import pickle
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from itertools import islice
from queue import SimpleQueue
from subprocess import DEVNULL, PIPE, Popen
from threading import Thread
from typing import Any

from mmcheck.core.limits import Deadline, in_time
from mmcheck.core.verify import Task

START = "import sys; sys.path[:] = sys.argv[1:]; from mmcheck.workers import serve; serve()"
PATIENCE = 10**9  # nanoseconds for which tasks run here, as a short run does not repay any worker


class Workers(ExitStack):
    """Processes that start when they are first needed, and then serve every file of a run."""

    def __init__(self, jobs: int, deadline: Deadline = None) -> None:
        super().__init__()
        self.jobs, self.deadline = max(jobs, 1), deadline
        self.start_after = time.monotonic_ns() + PATIENCE
        self.submit: Callable[[Task], Future[int]] | None = None

    def start(self) -> Callable[[Task], Future[int]]:
        # Isolated: a worker from `multiprocessing` would import from the folder under audit.
        path = [entry for entry in sys.path if os.path.realpath(entry) != os.path.realpath(".")]
        path.append(os.path.dirname(os.path.dirname(__file__)))
        command = [sys.executable, "-I", "-c", START, *path]
        idle: SimpleQueue[Popen[bytes]] = SimpleQueue()
        threads = self.enter_context(ThreadPoolExecutor(self.jobs))
        for _ in range(self.jobs):
            worker = Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL)
            self.callback(worker.communicate)  # runs after the kill, and waits for the process
            self.callback(worker.kill)
            idle.put(worker)
        return lambda task: threads.submit(ask, idle, task)

    def run(self, tasks: Iterator[Task]) -> Iterator[int]:
        # Only a worker can be stopped in the middle of a task.
        while self.deadline is None and (self.jobs == 1 or time.monotonic_ns() < self.start_after):
            if (task := next(tasks, None)) is None:
                return
            yield task()
        self.submit = self.submit or self.start()
        turns: deque[Future[int]] = deque()
        running: set[Future[int]] = set()
        try:
            while True:
                # Two tasks for each worker at most, so that memory does not grow with the file.
                for task in islice(tasks, 2 * self.jobs - len(running)):
                    turns.append(self.submit(task))
                    running.add(turns[-1])
                if not turns:
                    return
                running = wait(running, timeout=1, return_when=FIRST_COMPLETED).not_done
                in_time(self.deadline)
                while turns and turns[0] not in running:
                    yield turns.popleft().result()
        except Exception:
            if wait(running, timeout=1).not_done:  # the next file must not wait for these
                self.close()
                self.submit = None
            raise


def run_in_order(tasks: Iterator[Task], jobs: int, deadline: Deadline = None) -> Generator[int]:
    with Workers(jobs, deadline) as workers:
        yield from workers.run(tasks)


def ask(idle: SimpleQueue[Any], task: Task) -> int:
    worker = idle.get()
    try:
        pickle.dump(task, worker.stdin)
        worker.stdin.flush()
        answer = pickle.load(worker.stdout)
    except (EOFError, OSError):
        raise RuntimeError("a worker process died, or could not start") from None
    finally:
        idle.put(worker)
    if isinstance(answer, Exception):
        raise answer
    return answer


def serve() -> None:
    tasks: SimpleQueue[Task] = SimpleQueue()
    Thread(target=listen, args=(tasks,), daemon=True).start()
    while True:
        try:
            answer = pickle.dumps(tasks.get()())
        except Exception as failure:
            answer = pickle.dumps(failure)
        sys.stdout.buffer.write(answer)
        sys.stdout.buffer.flush()


def listen(tasks: SimpleQueue[Task]) -> None:
    """Ends the worker once its parent is gone, even in the middle of a task."""
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(1)
