"""A run that succeeds removes its own saved tasks, and no other's."""

import shutil
from dataclasses import replace

import msgpack
import pytest

from mmprove.families.naming import named
from mmprove.proving.prove import Request, prove
from mmprove.running.ledger import ledger_in
from mmprove.support.errors import UserError
from mmprove.support.progress import Progress
from tests.builders import ROOT
from tests.support.proving import prove_until_interrupted

FROZEN = ROOT / "tests" / "frozen" / "f2-2x2x3.checkpoint"


def saved(out):
    return {path.name: path.read_bytes() for path in out.glob("*.checkpoint/*.task")}


def interrupted(request, saves, monkeypatch):
    prove_until_interrupted(request, saves, monkeypatch)
    return saved(request.out)


@pytest.mark.parametrize(
    "other",
    [
        {"target": 4},
        {"target": 4, "paper": True},
        {"target": 9, "through": named("trunc3", 2)},
        {"seed": 1},
        {"ascent": True},
        {"trim": True},
        {"table_effort": 0},
    ],
    ids=lambda other: "-".join(other),
)
def test_another_run_leaves_the_saved_tasks_as_they_were(other, monkeypatch, tmp_path, capsys):
    hard = Request(named("trunc5", 2), 11, tmp_path, table_effort=1)
    before = interrupted(hard, 25, monkeypatch)
    assert not prove(replace(hard, **other), Progress()).reasons
    assert saved(tmp_path) == before
    assert "left 25 saved tasks of other runs" in capsys.readouterr().err
    assert not prove(replace(hard, effort=7, jobs=2), Progress()).reasons
    assert "resumed 25 saved tasks" in capsys.readouterr().err
    assert not list(tmp_path.glob("*.checkpoint"))


def test_tasks_without_a_ledger_stay_until_the_rank_is_known(tmp_path):
    frozen = FROZEN.parent / "2c6aff0" / "f3-ext4.checkpoint"
    shutil.copytree(frozen, tmp_path / frozen.name)
    before, easy = saved(tmp_path), Request(named("ext4", 3), 7, tmp_path, scheme_effort=0)
    assert not prove(easy).reasons and saved(tmp_path) == before
    assert not prove(replace(easy, target=9)).reasons
    assert not (tmp_path / frozen.name).exists()


def test_a_task_that_two_live_runs_want_outlasts_the_one_that_succeeds(tmp_path):
    with ledger_in(tmp_path, "easy") as easy:
        for name in ("shared.task", "own.task"):
            easy.note(tmp_path / name)
            (tmp_path / name).touch()
        with ledger_in(tmp_path, "hard") as hard:
            hard.note(tmp_path / "shared.task")
        assert easy.close() == 1
    assert [path.name for path in tmp_path.glob("*.task")] == ["shared.task"]


def test_a_users_file_in_the_checkpoint_stays(tmp_path):
    folder = tmp_path / "f2-2x2x2.checkpoint"
    folder.mkdir()
    (folder / "notes.open").write_text("mine")
    prove(Request(named("2x2x2", 2), 7, tmp_path))
    assert list(folder.iterdir()) == [folder / "notes.open"]


@pytest.mark.parametrize("bit", range(8))
def test_a_flipped_bit_in_a_version_heals(bit, tmp_path, capsys):
    shutil.copytree(FROZEN, tmp_path / FROZEN.name)
    path = min(tmp_path.glob("*.checkpoint/*.task"))
    content = bytearray(path.read_bytes())
    content[content.index(b"version") + len("version")] ^= 1 << bit
    path.write_bytes(content)
    assert not prove(Request(named("2x2x3", 2), 11, tmp_path), Progress()).reasons
    assert "redid 1 damaged" in capsys.readouterr().err
    assert not path.parent.exists()


@pytest.mark.parametrize(
    ("change", "count"),
    [({"version": 2}, 1), ({"version": 3, "sha256": bytes(32)}, 1), ({"version": 3}, 30)],
)
def test_a_task_of_a_later_version_is_neither_read_nor_replaced(change, count, tmp_path):
    shutil.copytree(FROZEN, tmp_path / FROZEN.name)
    for path in sorted(tmp_path.glob("*.checkpoint/*.task"))[:count]:
        path.write_bytes(msgpack.packb(msgpack.unpackb(path.read_bytes()) | change))
    before = saved(tmp_path)
    with pytest.raises(UserError, match=f"unknown checkpoint version {change['version']}"):
        prove(Request(named("2x2x3", 2), 11, tmp_path))
    assert saved(tmp_path) == before
