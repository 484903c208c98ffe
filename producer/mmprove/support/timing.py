"""Keeps the time spent on compiling out of a time limit.

In the process that compiles, `search_time` stands still. Another process learns of it by a pulse: a
file whose time is set many times a second. Unlike a lock, that stops if the process is suspended.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TypeVar

SECONDS_BETWEEN_BEATS = 0.1
PULSE: ContextVar[Path | None] = ContextVar("pulse", default=None)
ABANDONED: ContextVar[threading.Event | None] = ContextVar("abandoned", default=None)

Value = TypeVar("Value")


class Stopwatch:
    def __init__(self) -> None:
        self.lost = 0.0
        self.stopped_at: float | None = None

    def __call__(self) -> float:
        stopped_at = self.stopped_at
        return time.monotonic() - self.lost if stopped_at is None else stopped_at

    @contextmanager
    def stopped(self) -> Iterator[None]:
        self.stopped_at = reading = self()
        try:
            yield
        finally:
            self.lost = time.monotonic() - reading
            self.stopped_at = None


search_time = Stopwatch()


@contextmanager
def compiling() -> Iterator[None]:
    """For one thread at a time."""
    with search_time.stopped(), ExitStack() as cleanup:
        if pulse := PULSE.get():
            cleanup.enter_context(beating(pulse))
        yield


def heard_at(pulse: Path, call: Callable[[], Value]) -> Value:
    """Makes a call in a worker, for the run that listens to that file."""
    token = PULSE.set(pulse)
    try:
        return call()
    finally:
        PULSE.reset(token)


@contextmanager
def in_background(call: Callable[[], Value]) -> Iterator[Future[Value]]:
    """For a call that cannot be interrupted. Nobody waits for it after the block."""
    future, is_over = Future[Value](), threading.Event()

    def work() -> None:
        ABANDONED.set(is_over)
        try:
            future.set_result(call())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    try:
        yield future
    finally:
        is_over.set()


def stop_if_abandoned() -> None:
    """A long loop calls this, so that it does not go on in the background for nothing."""
    if (is_over := ABANDONED.get()) and is_over.is_set():
        raise CancelledError


@contextmanager
def beating(path: Path) -> Iterator[None]:
    over = threading.Event()

    def beat() -> None:
        with suppress(OSError):  # a worker on another machine has no such file
            os.utime(path)
            while not over.wait(SECONDS_BETWEEN_BEATS):
                os.utime(path)

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


class Listener:
    def __init__(self, path: Path) -> None:
        self.path, self.last = path, 0
        self.has_beaten()

    def has_beaten(self) -> bool:
        """Since the last time that this was asked."""
        before = self.last
        with suppress(OSError):
            self.last = self.path.stat().st_mtime_ns
        return self.last != before
