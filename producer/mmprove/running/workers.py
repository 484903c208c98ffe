"""Tasks in local processes, behind a plain `Executor`."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from subprocess import DEVNULL, PIPE, Popen
from typing import Any

from mmcheck.workers import START, ask
from mmprove.kernels.compiling import NotStored, stored_only
from mmprove.support.errors import UserError

# A forked worker starts with the orbits and the kernels that its parent has. Elsewhere than on
# Linux, forking is unsafe or impossible.
FORKS = sys.platform == "linux"
PATIENCE = 1.0  # CPU seconds of tasks, after which workers are likely to repay their start


@contextmanager
def local_workers(jobs: int) -> Iterator[Executor]:
    """Never by `spawn` or `forkserver`: those and their helpers import from the current folder."""
    try:
        with forked_pool(jobs) if FORKS else fresh_pool(jobs) as pool:
            yield pool
    except BrokenExecutor:
        raise UserError("a worker died, perhaps out of memory; the same command resumes") from None


class PatientPool(Executor):
    """Does the first tasks itself. Where a task runs never changes its result."""

    def __init__(self, start_workers: Callable[[], Executor]) -> None:
        self.start_workers, self.patience = start_workers, PATIENCE
        self.workers: Executor | None = None

    def submit(self, call: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if self.workers is None and self.patience > 0:
            # Compiling is left to the workers, so that this process can say what is going on.
            with suppress(NotStored), stored_only():
                started, future = time.process_time(), Future[Any]()
                future.set_result(call(*args, **kwargs))
                self.patience -= time.process_time() - started
                return future
        self.workers = self.workers or self.start_workers()
        return self.workers.submit(call, *args, **kwargs)


@contextmanager
def patient_workers(jobs: int) -> Iterator[Executor]:
    """As `local_workers`, but a short run starts none. Its first tasks cannot be cut short."""
    with ExitStack() as cleanup:
        yield PatientPool(lambda: cleanup.enter_context(local_workers(jobs)))


@contextmanager
def forked_pool(jobs: int) -> Iterator[Executor]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), follow_parent)
    try:
        yield pool
    finally:
        # A task that is still running is no longer wanted, and may be long.
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        pool.shutdown(cancel_futures=True)


class FreshPool(ThreadPoolExecutor):
    """Its threads hand their calls to mmcheck's kind of worker: a new Python, in isolated mode."""

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs)
        self.idle: SimpleQueue[Popen[bytes]] = SimpleQueue()

    def submit(self, call: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self.hand_over, partial(call, *args, **kwargs))

    def hand_over(self, call: Callable[[], Any]) -> Any:
        try:
            return ask(self.idle, call)
        except RuntimeError as error:
            if isinstance(error.__context__, EOFError | OSError):
                raise BrokenExecutor from None
            raise


@contextmanager
def fresh_pool(jobs: int) -> Iterator[Executor]:
    homes = (str(Path(sys.modules[name].__path__[0]).parent) for name in ("mmcheck", "mmprove"))
    elsewhere = (entry for entry in sys.path if Path(entry).resolve() != Path.cwd().resolve())
    command = [sys.executable, "-I", "-c", START, *elsewhere, *homes]
    workers = [Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL) for _ in range(jobs)]
    pool = FreshPool(jobs)
    try:
        for worker in workers:
            pool.idle.put(worker)
        yield pool
    finally:
        for worker in workers:
            worker.kill()
        pool.shutdown(cancel_futures=True)
        for worker in workers:
            worker.communicate()


def follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it even after kill -9."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def exit_with_parent() -> None:
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
