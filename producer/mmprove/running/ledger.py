"""Whose saved tasks are whose, so that a run that succeeds removes no other run's work.

Beside the tasks, each errand has a file `DIGEST.open` that names every task it has used. Once
the errand has succeeded, that becomes `DIGEST.closed`. The last run to leave the folder removes the
tasks that are named in a closed ledger and in no open one.
"""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from mmprove.support.errors import UserError
from mmprove.support.files import blaming, remove_abandoned_drafts
from mmprove.support.locks import shared_folder

UNCLAIMED = "unclaimed.open"  # tasks found without a ledger, as those of release 1.1 are


class Ledger:
    def __init__(self, folder: Path, errand: object) -> None:
        self.folder = folder
        self.path = folder / f"{hashlib.sha256(repr(errand).encode()).hexdigest()[:32]}.open"
        self.used = names_in([self.path])
        # In this order, since a live run names a task before it saves it.
        saved = saved_names(folder)
        if unclaimed := saved - names_in(ledgers(folder, "open|closed")):
            append(folder / UNCLAIMED, sorted(unclaimed))

    def note(self, task: Path) -> None:
        if task.name not in self.used:
            append(self.path, [task.name])
            self.used.add(task.name)

    def close(self) -> int:
        """Gives up this errand's tasks. Returns how many saved tasks others still want."""
        saved, unclaimed = saved_names(self.folder), self.folder / UNCLAIMED
        with suppress(OSError, UserError):  # the certificate is written, so this is no failure
            append(self.path.with_suffix(".closed"), self.used)
            self.path.unlink(missing_ok=True)
            if names_in([unclaimed]) & saved <= self.used:  # so this run has finished that one
                unclaimed.unlink(missing_ok=True)
        return len(saved & names_in(ledgers(self.folder, "open")))


@contextmanager
def ledger_in(folder: Path, errand: object) -> Iterator[Ledger]:
    """Enters a checkpoint's folder. `errand` is plain data that says what the run is for."""
    with shared_folder(folder, partial(tidy, folder)):
        remove_abandoned_drafts(folder)
        yield Ledger(folder, errand)


def tidy(folder: Path) -> None:
    """Only while no run is in the folder."""
    closed, wanted = ledgers(folder, "closed"), names_in(ledgers(folder, "open"))
    for name in saved_names(folder) & names_in(closed) - wanted:
        (folder / name).unlink()
    saved = saved_names(folder)
    idle = [ledger for ledger in ledgers(folder, "open") if not names_in([ledger]) & saved]
    for ledger in (*closed, *idle):
        ledger.unlink()
    remove_abandoned_drafts(folder)


def saved_names(folder: Path) -> set[str]:
    return {path.name for path in folder.glob("*.task")}


def ledgers(folder: Path, state: str) -> list[Path]:
    pattern = re.compile(rf"([0-9a-f]{{32}}|unclaimed)\.({state})")
    return [folder / name for name in os.listdir(folder) if pattern.fullmatch(name)]


def names_in(paths: Iterable[Path]) -> set[str]:
    names: set[str] = set()
    for ledger in paths:
        with suppress(OSError):
            names.update(ledger.read_bytes().decode(errors="replace").split("\n"))
    return names


def append(ledger: Path, names: Iterable[str]) -> None:
    """Each name starts a line, so a write that was cut short spoils no later one."""
    with blaming(ledger), ledger.open("ab") as stream:
        stream.write(b"".join(b"\n" + os.fsencode(name) for name in names))
