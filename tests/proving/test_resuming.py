"""Checkpoints that another schedule wrote, that hold a bad proof, or that two runs share."""

import hashlib
import shutil
import subprocess

import msgpack
import pytest

from mmcheck.verify import check_file
from mmprove.certificate.reading import read_records
from mmprove.families.naming import named
from mmprove.proving import pursuit, trees
from mmprove.proving.prove import Request, prove
from mmprove.running import tasks
from mmprove.running.checkpoint import Checkpoint, read_entry
from mmprove.support.locks import shared_folder
from tests.builders import ROOT
from tests.support.proving import prove_command, run_prove

FROZEN = ROOT / "tests" / "frozen" / "f2-2x2x3.checkpoint"


@pytest.fixture
def saves(monkeypatch):
    """The tasks that runs have had to do."""
    done, save = [], Checkpoint.save

    def noting(self, task, result):
        done.append(task)
        save(self, task, result)

    monkeypatch.setattr(Checkpoint, "save", noting)
    return done


def rewrite(path, change):
    entry = read_entry(path)
    change(entry)
    content = msgpack.packb(entry)
    sealed = {"content": content, "sha256": hashlib.sha256(content).digest()}
    path.write_bytes(msgpack.packb(msgpack.unpackb(path.read_bytes()) | sealed))


@pytest.mark.parametrize(("name", "rank"), [("2x2x3", 11), ("trunc4", 8)])
def test_another_schedule_takes_the_finished_proofs(name, rank, saves, tmp_path):
    prove(Request(named(name, 2), rank + 1, tmp_path, effort=0))  # which leaves its checkpoint
    assert any(isinstance(task, tasks.TreeTask) for task in saves)
    for certificate in tmp_path.glob("*.mmcert"):
        certificate.unlink()
    saves.clear()
    result = prove(Request(named(name, 2), rank, tmp_path, seed=1, table_effort=1, time_limit=0))
    assert result.outcome.theorem.lower == result.outcome.theorem.upper == rank
    assert not any(isinstance(task, tasks.TreeTask) for task in saves)


def test_a_tree_is_put_together_from_its_parts(monkeypatch, tmp_path):
    for module in (tasks, trees, pursuit):
        monkeypatch.setattr(module, "STRETCH", 1)
    prove(Request(named("trunc5", 2), 12, tmp_path, effort=0))
    saved = [read_entry(path)["task"] for path in tmp_path.glob("*.checkpoint/*.task")]
    assert any(task.get("job") for task in saved)
    result = prove(Request(named("trunc5", 2), 11, tmp_path, seed=1, table_effort=1, time_limit=0))
    assert result.outcome.theorem.lower == 11
    records = read_records(result.outcome.path)
    assert any(record["type"] == "part" for record in records)


def overstate(entry):
    entry["result"]["records"][0]["lower"] += 1


def garble(entry):
    entry["result"]["records"][0]["basis"] = "none"


@pytest.mark.parametrize("change", [overstate, garble])
@pytest.mark.parametrize("seed", [0, 1])
def test_a_bad_saved_proof_is_dropped(change, seed, tmp_path):
    shutil.copytree(FROZEN, tmp_path / FROZEN.name)
    entries = {path: read_entry(path) for path in tmp_path.glob("*.checkpoint/*.task")}
    (path,) = (
        p
        for p, e in entries.items()
        if e["task"].get("orbit") == 1 and e["task"]["task"] == "pencil"
    )
    rewrite(path, change)
    result = run_prove("2x2x3", 2, 11, tmp_path, "--seed", seed)
    assert result.returncode == 0 and "F2 2x2x3 = 11" in result.stdout
    assert ("dropped a saved proof" in result.stderr) == (change is overstate)


def test_two_runs_share_a_folder(tmp_path):
    commands = [prove_command("2x2x3", 2, target, tmp_path, "--jobs", 1) for target in (11, 11, 9)]
    assert [run.wait() for run in list(map(subprocess.Popen, commands))] == [0, 0, 0]
    assert {check_file(path).status for path in tmp_path.iterdir()} == {"verified"}


def test_the_last_to_leave_tidies_the_folder(tmp_path):
    work = tmp_path / "shared" / "work"
    with shared_folder(work.parent, work.unlink):
        work.touch()
        with shared_folder(work.parent, work.unlink):
            pass
        assert work.exists()
    assert not work.parent.exists()
