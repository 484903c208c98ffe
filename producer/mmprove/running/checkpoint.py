"""A folder that holds each finished task with its result, so that a run can start over for free.

Each file is a msgpack map: `format` is "mmcheckpoint", `version` is 1, `content` is a bin that
holds the map {"task": ..., "result": ...}, and `sha256` is the digest of `content`. Its name is the
first 32 hex digits of the SHA-256 of the packed task. Proofs inside are records of the certificate
format, which cite a bound as 2048·orbit + value, and in format 2 hold a symmetry as its matrix G.
Nothing in it is trusted.

A later version must put its number under the digest. Version 1 does not, so `is_later` has to tell
a damaged number from a true one.
"""

import hashlib
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import msgpack

from mmprove.certificate.arrays import Record
from mmprove.running.ledger import Ledger
from mmprove.running.results import MALFORMED, Result
from mmprove.running.tasks import R, Task
from mmprove.support.errors import UserError
from mmprove.support.files import blaming, scratch_file

CHECKPOINT_VERSION = 1


class Checkpoint:
    def __init__(self, folder: Path, ledger: Ledger | None = None) -> None:
        self.folder, self.ledger = folder, ledger
        self.found = set(folder.glob("*.task"))  # what earlier runs left
        self.unread = set(self.found)
        self.reused: set[Path] = set()
        self.damaged: set[Path] = set()

    def path_of(self, task: Task[Result]) -> Path:
        digest = hashlib.sha256(msgpack.packb(task.saved())).hexdigest()
        return self.folder / f"{digest[:32]}.task"

    def claim(self, path: Path) -> None:
        if self.ledger:
            self.ledger.note(path)

    def save(self, task: Task[Result], result: Result) -> None:
        content = msgpack.packb({"task": task.saved(), "result": result.saved()})
        envelope = {
            "format": "mmcheckpoint",
            "version": CHECKPOINT_VERSION,
            "content": content,
            "sha256": hashlib.sha256(content).digest(),
        }
        # Syncing takes longer than most tasks, and the digest shows up a file that a crash tore.
        path = self.path_of(task)
        self.claim(path)
        with blaming(path), scratch_file(self.folder) as draft:
            draft.write_bytes(msgpack.packb(envelope))
            draft.replace(path)

    def load(self, task: Task[R]) -> R | None:
        """The saved result. A damaged file is noted, and its task is simply done again."""
        path = self.path_of(task)
        self.unread.discard(path)
        if not path.exists():
            return None
        self.claim(path)
        with suppress(*MALFORMED):
            if (entry := self.read(path)) and entry["task"] == task.saved():
                result = task.result_from(entry["result"])
                self.reused |= {path} & self.found  # not what this run saved itself
                return result
        self.damaged.add(path)
        return None

    def was_damaged(self, task: Task[Result]) -> bool:
        return self.path_of(task) in self.damaged

    def entries(self) -> Iterator[tuple[Path, Record, Record]]:
        """Each task that earlier runs saved, with its result. Neither has been checked."""
        for path in sorted(self.found):
            with suppress(*MALFORMED):
                entry = self.read(path)
                if entry and isinstance(entry["task"], dict) and isinstance(entry["result"], dict):
                    yield path, entry["task"], entry["result"]
                    continue
            self.damaged.add(path)

    def discard(self, path: Path) -> None:
        path.unlink(missing_ok=True)
        self.found.discard(path)
        self.reused.discard(path)
        self.damaged.add(path)

    def read(self, path: Path) -> Record | None:
        """The task and result in a file, or None if it is damaged."""
        envelope = envelope_of(path)
        if self.is_later(envelope):
            raise UserError(
                f"{path}: unknown checkpoint version {envelope['version']}: "
                "resume with the release that wrote it, or give another --out"
            )
        return entry_of(envelope)

    def is_later(self, envelope: Record) -> bool:
        """Another number is damage if all else is of version 1, as is most of the folder."""
        version = envelope.get("version")
        if not isinstance(version, int) or version <= CHECKPOINT_VERSION:
            return False
        is_next = version == CHECKPOINT_VERSION + 1  # which no one flipped bit gives
        is_usual = self.versions[version] > max(len(self.found) // 2, 1)
        return is_next or is_usual or not is_sealed(envelope)

    @cached_property
    def versions(self) -> Counter[int]:
        stated = (envelope_of(path).get("version") for path in self.found)
        return Counter(version for version in stated if isinstance(version, int))


def envelope_of(path: Path) -> Record:
    """Empty if the file is none."""
    with suppress(ValueError, OSError):
        envelope = msgpack.unpackb(path.read_bytes())
        if isinstance(envelope, dict) and envelope.get("format") == "mmcheckpoint":
            return envelope
    return {}


def is_sealed(envelope: Record) -> bool:
    content = envelope.get("content")
    return isinstance(content, bytes) and hashlib.sha256(content).digest() == envelope.get("sha256")


def entry_of(envelope: Record) -> Record | None:
    is_whole = envelope.get("version") == CHECKPOINT_VERSION and is_sealed(envelope)
    return msgpack.unpackb(envelope["content"]) if is_whole else None


def read_entry(path: Path) -> Record | None:
    """The task and result in a whole file of this version."""
    return entry_of(envelope_of(path))
