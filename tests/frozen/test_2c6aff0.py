"""Certificates and checkpoints that commit 2c6aff0 wrote. If one fails, never regenerate it."""

import shutil
from pathlib import Path

import pytest

import mmprove
from mmprove.certificate.reading import read_records
from mmprove.families.naming import named
from mmprove.orbits.choosing import atlas_of
from mmprove.proving.prove import Request, prove
from mmprove.running.checkpoint import Checkpoint, read_entry
from mmprove.running.findings import Findings, is_about, schemes_in
from tests.agreement import agreed_verdict

FOLDER = Path(__file__).parent / "2c6aff0"
# The theorem, the format, and which optional fields the file has.
CERTIFICATES = {
    "f2-2x2x2-7": ((2, "2x2x2", 7, 7), 1, set()),
    "f2-2x2x3-11": ((2, "2x2x3", 11, 11), 2, {"aside"}),
    "f2-ext3-6": ((2, "ext3", 6, 6), 2, set()),
    "f2-trunc4-7": ((2, "trunc4", 7, 8), 2, {"quotient"}),
    "f3-ext4-8": ((3, "ext4", 8, 9), 2, set()),
}
# The request that wrote each checkpoint, and the certificate that came of it.
CHECKPOINTS = {
    "f2-ext3": (("ext3", 2), 6, {"ascent": True}, "f2-ext3-6"),
    "f2-trunc4": (
        ("trunc4", 2),
        7,
        {"through": named("trunc3", 2), "scheme_effort": 0},
        "f2-trunc4-7",
    ),
    "f3-ext4": (("ext4", 3), 9, {"effort": 1, "scheme_effort": 0, "trim": True}, "f3-ext4-8"),
}


@pytest.mark.parametrize("name", CERTIFICATES)
def test_a_certificate_opens_whole(name):
    path, (theorem, version, optional) = FOLDER / f"{name}.mmcert", CERTIFICATES[name]
    assert agreed_verdict(path.read_bytes()).theorem == theorem
    records = read_records(path)
    assert records[0]["version"] == version
    assert {"aside", "quotient"} & set().union(*records) == optional
    assert mmprove.load_table(path).distribution()


def test_the_checkpoints_hold_every_kind_of_task():
    kinds = {read_entry(path)["task"]["task"] for path in FOLDER.glob("*.checkpoint/*")}
    trees = {"grow", "estimate", "climb"}
    assert kinds == {"flips", "construct", "whole", "pencil", "forced", "span", *trees}


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_checkpoint_gives_its_theorem_with_no_task_done_again(name, monkeypatch, tmp_path):
    tensor, target, options, certificate = CHECKPOINTS[name]
    shutil.copytree(FOLDER / f"{name}.checkpoint", tmp_path / f"{name}.checkpoint")
    monkeypatch.setattr(Checkpoint, "save", lambda self, task, result: pytest.fail(task.kind))
    outcome = prove(Request(named(*tensor), target, tmp_path, time_limit=0, **options)).outcome
    assert outcome.theorem == mmprove.check(FOLDER / f"{certificate}.mmcert").theorem


@pytest.mark.parametrize(
    "folder", [*FOLDER.glob("*.checkpoint"), *FOLDER.parent.glob("*.checkpoint")]
)
def test_every_saved_task_is_understood(folder):
    field, name = folder.stem.split("-")
    problem = named({"trunc4": "trunc3"}.get(name, name), int(field[1:]))
    findings, checkpoint = Findings(atlas_of(problem)), Checkpoint(folder)
    entries = list(checkpoint.entries())
    assert len(entries) == len(checkpoint.found)
    for _, task, result in entries:
        assert task["task"] == "whole" or is_about(task, problem)
        findings.take(task, result)
    assert findings.proofs and list(schemes_in(checkpoint, named(name, problem.q)))
