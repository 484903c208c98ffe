"""Runs tasks side by side, with the results and the first failure of running them in turn.

The standard pools either cannot stop a running task, or wait for ever on a worker that died.
"""

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from multiprocessing.connection import wait
from typing import Any

Task = Callable[[], int]


def run_in_order(tasks: Iterator[Task], jobs: int) -> Iterator[int]:
    if jobs <= 1:
        yield from (task() for task in tasks)
        return
    workers = dict(start_worker() for _ in range(jobs))
    try:
        for answer in answers_in_order(enumerate(tasks), list(workers)):
            if isinstance(answer, Exception):
                raise answer
            yield answer
    finally:
        for worker in workers.values():
            worker.kill()
            worker.join()


def answers_in_order(tasks: Iterator[tuple[int, Task]], idle: list[Any]) -> Iterator[Any]:
    """Each worker holds one task at a time, so memory does not grow with the file."""
    busy: dict[Any, int] = {}
    answers, turn = {}, 0
    while True:
        try:
            while idle and (numbered := next(tasks, None)):
                pipe = idle.pop()
                busy[pipe], task = numbered
                pipe.send(task)
            if not busy:
                return
            ready: list[Any] = wait(list(busy))
            for pipe in ready:
                answers[busy.pop(pipe)] = pipe.recv()
                idle.append(pipe)
        except (EOFError, ConnectionError):
            raise RuntimeError("a worker process died") from None
        while turn in answers:
            yield answers.pop(turn)
            turn += 1


def start_worker() -> tuple[Any, multiprocessing.Process]:
    ours, theirs = multiprocessing.Pipe()
    worker = multiprocessing.Process(target=serve, args=(theirs,), daemon=True)
    worker.start()
    theirs.close()
    return ours, worker


def serve(pipe: Any) -> None:
    """Answers tasks until it is killed or its parent is gone. Ctrl-C is for the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent: Any = multiprocessing.parent_process()
    while parent.sentinel not in wait([pipe, parent.sentinel]):
        try:
            task = pipe.recv()
            pipe.send(task())
        except Exception as failure:
            pipe.send(failure)
