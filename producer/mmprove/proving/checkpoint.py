"""A folder that holds each finished task with its result, so that a run can start over for free.

Each file is a msgpack map: `format` is "mmcheckpoint", `version` is 1, `content` is a bin that
holds the map {"task": ..., "result": ...}, and `sha256` is the digest of `content`. Its name is the
first 32 hex digits of the SHA-256 of the packed task. Proofs inside are records of the certificate
format, which cite a bound as 2048·orbit + value, and in format 2 hold a symmetry as its matrix G.
Nothing in it is trusted.
"""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import msgpack

from mmprove.certificate.arrays import Record
from mmprove.families.problem import Problem
from mmprove.proving.results import MALFORMED, Result
from mmprove.proving.tasks import R, Task, task_from
from mmprove.support.errors import UserError
from mmprove.support.files import draft_of

CHECKPOINT_VERSION = 1


class Checkpoint:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.found = set(folder.glob("*.task"))  # what earlier runs left
        self.unread = set(self.found)
        self.reused: set[Path] = set()
        self.damaged: set[Path] = set()

    def rewind(self) -> None:
        """For plans that start again, and may ask for other tasks."""
        self.unread = set(self.found)

    def path_of(self, task: Task[Result]) -> Path:
        digest = hashlib.sha256(msgpack.packb(task.saved())).hexdigest()
        return self.folder / f"{digest[:32]}.task"

    def save(self, task: Task[Result], result: Result) -> None:
        content = msgpack.packb({"task": task.saved(), "result": result.saved()})
        envelope = {
            "format": "mmcheckpoint",
            "version": CHECKPOINT_VERSION,
            "content": content,
            "sha256": hashlib.sha256(content).digest(),
        }
        # Syncing takes longer than most tasks, and the digest shows up a file that a crash tore.
        with draft_of(self.path_of(task)) as draft:
            draft.write_bytes(msgpack.packb(envelope))

    def load(self, task: Task[R]) -> R | None:
        """The saved result. A damaged file is noted, and its task is simply done again."""
        path = self.path_of(task)
        self.unread.discard(path)
        if not path.exists():
            return None
        with suppress(*MALFORMED):
            if (entry := read_entry(path)) and entry["task"] == task.saved():
                result = task.result_from(entry["result"])
                self.reused |= {path} & self.found  # not what this run saved itself
                return result
        self.damaged.add(path)
        return None

    def was_damaged(self, task: Task[Result]) -> bool:
        return self.path_of(task) in self.damaged

    def entries(self, problem: Problem) -> Iterator[tuple[Path, Task[Result], Result]]:
        """All that earlier runs saved about the problem, whatever their schedule."""
        self.unread.clear()
        for path in sorted(self.found):
            with suppress(*MALFORMED):
                if (entry := read_entry(path)) and (task := task_from(entry["task"], problem)):
                    yield path, task, task.result_from(entry["result"])

    def discard(self, path: Path) -> None:
        path.unlink(missing_ok=True)
        self.found.discard(path)
        self.reused.discard(path)
        self.damaged.add(path)


def read_entry(path: Path) -> Record | None:
    """The task and result in a file, or None if it is damaged."""
    try:
        envelope = msgpack.unpackb(path.read_bytes())
    except (ValueError, FileNotFoundError):
        return None
    if not isinstance(envelope, dict) or envelope.get("format") != "mmcheckpoint":
        return None
    if envelope.get("version") != CHECKPOINT_VERSION:
        raise UserError(f"{path}: unknown checkpoint version {envelope.get('version')!r}")
    content = envelope.get("content")
    if not isinstance(content, bytes) or hashlib.sha256(content).digest() != envelope.get("sha256"):
        return None
    return msgpack.unpackb(content)
