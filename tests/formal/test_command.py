"""mmcheck-lean's options, manifests and exit codes, beside those of mmcheck."""

import shutil
import subprocess
from pathlib import Path

import pytest
from typer.testing import CliRunner

from mmcheck.cli import app
from tests.builders import ROOT
from tests.checker.harness import write_lower, write_upper
from tests.formal.harness import BINARY, needs_lean, run, summary
from tests.run_verdicts import LAST_LINES

pytestmark = needs_lean

DIGEST = "tensor:7acd0ec00ba54637c6bc633ac2b05df119700171cb662540dc81f5160704c120"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_lower(Path("good/lower.mmcert"))
    write_upper(Path("good/deep/upper.mmcert"), shape=(3, 2, 1))
    write_lower(Path("false.mmcert"), 7)
    write_lower(Path("large.mmcert"), q=257, shape=(1, 1, 1), lower=1)
    Path("empty").mkdir()
    shutil.copytree(ROOT / "tests/frozen/format2", "named")


def agreed(*arguments):
    """The exit code and the theorems, which must be those of mmcheck."""
    code, theorems, last = summary(run(*arguments))
    mmcheck = CliRunner().invoke(app, [*arguments, "--jobs", "1"])
    mmcheck.returncode = mmcheck.exit_code
    assert (code, theorems, last) == summary(mmcheck)
    assert last == LAST_LINES[code]
    return code, theorems


def test_the_two_sides_of_a_subject_are_joined():
    assert agreed("good") == (0, ["theorem: rank F2 3x2x1 = 6"])


@pytest.mark.parametrize(
    ("paths", "code"),
    [
        (["good", "good/lower.mmcert"], 0),
        (["good", "false.mmcert"], 1),
        (["good", "large.mmcert"], 2),
        (["false.mmcert", "large.mmcert"], 1),
        (["good", "missing.mmcert"], 2),
        (["good", "empty"], 2),
        ([""], 2),
    ],
)
def test_the_worst_file_sets_the_exit_code(paths, code):
    assert agreed(*paths)[0] == code


@pytest.mark.parametrize(
    ("claim", "code"),
    [
        ("F2 2x3x1 = 6", 0),
        ("F2 1x2x3 >= 5 and <= 7", 0),
        ("theorem: rank F2 3x1x2 <= 6", 0),
        ("F2 2x3x1 >= 7", 1),
        ("F2 2x3x1 <= 5", 1),
        ("F3 2x3x1 >= 1", 1),
        ("F2 2x3x2 >= 1", 1),
        ("F3 poly3x2 >= 4", 0),
        ("F3 poly3x2 = 4", 1),
        ("F2 ext3 >= 6", 0),
        ("F2 mod(x^3+x+1) >= 6", 0),
        ("F2 mod(x^3+x^2+1) >= 6", 1),
        ("F2 mod(x^3) >= 5", 0),
        ("F2 cyclic3 >= 1", 1),
        (f"F3 {DIGEST} >= 3", 0),
        (f"F3 {DIGEST[:-1]}1 >= 3", 1),
        ("F2 2x3x1", 2),
        ("", 2),
    ],
)
def test_an_expectation_must_follow_from_the_theorems(claim, code):
    assert agreed("good", "named", "--expect", claim)[0] == code


def test_every_expectation_counts():
    result = run("good", "--expect=F2 1x2x3 >= 7", "--expect", "F2 1x2x3 >= 6")
    assert result.returncode == 1
    assert result.stdout.splitlines()[-2:] == ["not proved: F2 1x2x3 >= 7", "REJECTED"]


@pytest.mark.parametrize(
    ("manifest", "code"),
    [
        ("# both sides\nF2 1x2x3 = 6\n", 0),
        ("\ufefflower.mmcert: F2 1x2x3 >= 6\r\ndeep: F2 1x2x3 <= 6\r\n", 0),
        ("lower.mmcert: F2 1x2x3 = 6", 1),
        ("lost.mmcert: F2 1x2x3 >= 1", 1),
        ("F2 ext3 >= 6", 1),
        ("lower.mmcert:", 2),
        ("# nothing", 2),
    ],
)
def test_a_manifest_binds_its_own_folder(manifest, code):
    Path("good/manifest.txt").write_text(manifest, encoding="utf-8")
    assert agreed("good", "named")[0] == code


@pytest.mark.parametrize("jobs", [1, 2, 50])
def test_the_number_of_jobs_changes_nothing(jobs):
    paths = ["named", "false.mmcert"]
    result = run(*paths, "--jobs", jobs)
    assert (result.returncode, result.stdout) == (1, run(*paths).stdout)


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["good", "--jobs", "0"],
        ["good", "--jobs", "x"],
        ["good", "--expect"],
        ["good", "--json"],
    ],
)
def test_bad_usage_exits_2(arguments):
    result = run(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert "Usage:" in result.stderr


@pytest.mark.parametrize("option", ["-h", "--help"])
def test_help_exits_0_unless_a_file_has_its_name(option):
    result = run(option)
    assert (result.returncode, result.stdout[:19]) == (0, "Usage: mmcheck-lean")
    write_lower(Path(option), 7)
    assert run(option).returncode == 2
    assert run("--", option).returncode == 1


def test_the_name_of_a_file_cannot_pass_for_a_theorem():
    path = write_lower(Path("x\ntheorem: rank F2 3x3x3 = 23\n.mmcert"), 7)
    assert summary(run(path)) == (1, [], "REJECTED")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_result_that_cannot_be_written_exits_2():
    with open("/dev/full", "w") as full:
        result = subprocess.run([BINARY, "good"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 2
    assert "cannot write the result" in result.stderr
