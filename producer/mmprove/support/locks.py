"""Locks between processes, which the system drops even after kill -9. Windows goes without."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from mmprove.support.timing import SECONDS_BETWEEN_BEATS, Listener, beating

if sys.platform != "win32":
    import fcntl

LONGEST_SILENCE = 3.0  # seconds


@contextmanager
def shared_folder(folder: Path, tidy: Callable[[], None]) -> Iterator[None]:
    """A folder that several runs may share. The last to leave tidies it, and drops it if empty."""
    descriptor = entered(folder)
    try:
        yield
    finally:
        if descriptor is None or is_last(descriptor):
            with suppress(OSError):
                tidy()
                folder.rmdir()
        if descriptor is not None:
            os.close(descriptor)


def entered(folder: Path) -> int | None:
    """Makes the folder and locks it; None where the system has no such locks."""
    while True:
        # Until the lock is held, a run that is leaving may remove the folder at any moment.
        folder.parent.mkdir(parents=True, exist_ok=True)
        with suppress(FileExistsError):
            folder.mkdir()
        if sys.platform == "win32":
            return None
        try:
            descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
        except FileNotFoundError:
            if folder.is_symlink():
                raise
            continue
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_SH)
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), folder.stat()):
                return descriptor
        os.close(descriptor)


def is_last(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_UN)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, BlockingIOError)
    return True


@contextmanager
def holding(path: Path) -> Iterator[None]:
    """Makes a file, which `remove_unless_held` spares until the block ends."""
    if sys.platform == "win32":  # where an open file could not be renamed
        path.touch(exist_ok=False)
        yield
        return
    while True:
        with path.open("xb") as stream:
            with suppress(OSError):
                fcntl.flock(stream, fcntl.LOCK_EX)
            if path.exists():  # or it was removed just before it was locked
                yield
                return


def remove_unless_held(path: Path, if_unknown: bool) -> None:
    with ExitStack() as cleanup:
        is_free = if_unknown
        if sys.platform != "win32":
            stream = cleanup.enter_context(path.open("rb"))
            try:
                fcntl.flock(stream, fcntl.LOCK_SH | fcntl.LOCK_NB)
                is_free = True
            except OSError as error:
                is_free &= not isinstance(error, BlockingIOError)
        if is_free:
            path.unlink()


@contextmanager
def exclusively(path: Path) -> Iterator[None]:
    """Waits for its turn on a file or a folder. It goes ahead if it cannot lock."""
    with ExitStack() as cleanup:
        if sys.platform != "win32":
            with suppress(OSError):
                descriptor = os.open(path, os.O_RDONLY)
                cleanup.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield


@contextmanager
def turn_on(folder: Path) -> Iterator[bool]:
    """As `exclusively`, but it yields False rather than wait for a process that is suspended."""
    with ExitStack() as cleanup:
        has_turn = True
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
            cleanup.callback(os.close, descriptor)
            has_turn = lock_unless_stuck(descriptor, Listener(folder))
        if has_turn:
            cleanup.enter_context(beating(folder))
        yield has_turn


def lock_unless_stuck(descriptor: int, holder: Listener) -> bool:
    heard = time.monotonic()
    while sys.platform != "win32":
        with suppress(BlockingIOError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            break
        if holder.has_beaten():
            heard = time.monotonic()
        elif time.monotonic() - heard > LONGEST_SILENCE:
            return False
        time.sleep(SECONDS_BETWEEN_BEATS)
    return True
