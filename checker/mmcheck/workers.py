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

from mmcheck.limits import Deadline, in_time

Task = Callable[[], int]

START = "import sys; sys.path[:] = sys.argv[1:]; from mmcheck.workers import serve; serve()"
# For this many nanoseconds tasks run here, since a small file would not repay starting workers.
PATIENCE = 10**9


def run_in_order(tasks: Iterator[Task], jobs: int, deadline: Deadline = None) -> Generator[int]:
    started = time.monotonic_ns()
    # Only a worker can be stopped in the middle of a task.
    while deadline is None and (jobs <= 1 or time.monotonic_ns() < started + PATIENCE):
        if (task := next(tasks, None)) is None:
            return
        yield task()
    # Isolated: a worker from `multiprocessing` would import from a folder that may be under audit.
    path = [entry for entry in sys.path if os.path.realpath(entry) != os.path.realpath(".")]
    command = [sys.executable, "-I", "-c", START, *path, os.path.dirname(os.path.dirname(__file__))]
    idle: SimpleQueue[Popen[bytes]] = SimpleQueue()
    with ThreadPoolExecutor(jobs) as threads, ExitStack() as cleanup:
        for _ in range(jobs):
            worker = Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL)
            cleanup.callback(worker.communicate)  # runs after the kill, and waits for the process
            cleanup.callback(worker.kill)
            idle.put(worker)
        turns: deque[Future[int]] = deque()
        running: set[Future[int]] = set()
        while True:
            # Two tasks for each worker at most, so that memory does not grow with the file.
            for task in islice(tasks, 2 * jobs - len(running)):
                turns.append(threads.submit(ask, idle, task))
                running.add(turns[-1])
            if not turns:
                return
            running = wait(running, timeout=1, return_when=FIRST_COMPLETED).not_done
            in_time(deadline)
            while turns and turns[0] not in running:
                yield turns.popleft().result()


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
