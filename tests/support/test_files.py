"""Drafts that kill -9 left behind go with the next write; live ones and users' files stay."""

import os
import subprocess
import sys

from mmprove.families.naming import named
from mmprove.proving.prove import Request, prove
from mmprove.support.files import write_atomically

WRITER = """import sys, pathlib, mmprove.support.files as files
with files.atomic_writer(pathlib.Path(sys.argv[1])):
    print(flush=True)
    input()
"""


def writing(path):
    command = [sys.executable, "-c", WRITER, path]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    process.stdout.readline()
    return process


def test_a_draft_stays_for_as_long_as_its_writer_lives(tmp_path):
    with writing(tmp_path / "slow") as writer:
        (draft,) = tmp_path.iterdir()
        os.utime(draft, (0, 0))
        write_atomically(tmp_path / "quick", b"")
        assert draft.exists()
        writer.kill()
    write_atomically(tmp_path / "quick", b"")
    assert list(tmp_path.iterdir()) == [tmp_path / "quick"]


def test_a_proof_clears_the_drafts_in_its_checkpoint(tmp_path):
    with writing(tmp_path / "f2-2x2x2.checkpoint" / "a.task") as writer:
        writer.kill()
    path = prove(Request(named("2x2x2", 2), 7, tmp_path)).outcome.path
    assert list(tmp_path.iterdir()) == [path]


def test_a_draft_without_a_lock_goes_only_once_it_is_old(tmp_path):
    old, recent = (tmp_path / f".{digit * 16}.tmp" for digit in "01")
    mine = [tmp_path / ".notes.tmp", tmp_path / ".mmprove-notes.tmp"]
    for path in (old, *mine):
        path.touch()
        os.utime(path, (0, 0))
    recent.touch()
    write_atomically(tmp_path / "new", b"")
    assert set(tmp_path.iterdir()) == {recent, *mine, tmp_path / "new"}
