"""Atomic writes: a reader sees the old file or the whole new one.

A draft is locked for as long as its writer lives. So one that kill -9 left behind can be told from
a live one, and the next write to its folder removes it.
"""

import os
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from mmprove.support.errors import UserError
from mmprove.support.locks import holding, remove_unless_held

DRAFT = re.compile(r"\.mmprove-[0-9a-f]{16}\.tmp")
UNLOCKED_DRAFT = re.compile(r"\.[0-9a-f]{16}\.tmp")  # of release 1.1 and before
LONGEST_WRITE = 24 * 3600  # seconds, after which a draft that has no lock counts as abandoned


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UserError(f"{path}: cannot write: {error.strerror or error}") from error


@contextmanager
def scratch_file(folder: Path) -> Iterator[Path]:
    """An empty hidden file that no other run has, and that does not outlast the block."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f".mmprove-{secrets.token_hex(8)}.tmp"
    try:
        with holding(path):
            yield path
    finally:
        path.unlink(missing_ok=True)


def remove_abandoned_drafts(folder: Path) -> None:
    for path in folder.glob(".*.tmp"):
        with suppress(OSError):
            if path.is_symlink() or not path.is_file():
                continue
            is_old = time.time() - path.stat().st_mtime > LONGEST_WRITE
            if DRAFT.fullmatch(path.name):
                remove_unless_held(path, if_unknown=is_old)
            elif UNLOCKED_DRAFT.fullmatch(path.name) and is_old:
                path.unlink()


@contextmanager
def write_durably(path: Path) -> Iterator[BinaryIO]:
    with path.open("wb") as stream:
        yield stream
        stream.flush()
        os.fsync(stream.fileno())


@contextmanager
def draft_for(path: Path) -> Iterator[Path]:
    """A scratch file beside `path`, which the caller may rename to it."""
    with blaming(path):
        remove_abandoned_drafts(path.parent)
        with scratch_file(path.parent) as draft:
            yield draft


@contextmanager
def atomic_writer(path: Path) -> Iterator[BinaryIO]:
    with draft_for(path) as draft:
        with write_durably(draft) as stream:
            yield stream
        draft.replace(path)


def write_atomically(path: Path, content: bytes) -> None:
    with atomic_writer(path) as stream:
        stream.write(content)
