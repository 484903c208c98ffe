"""Exit codes and streams."""

import errno
import io
import json
import os
import runpy
import subprocess
import sys

import pytest

from mmcheck import cli, verify
from mmcheck.errors import Declined, draft_of
from tests.checker.harness import assert_verdict, case_named, mmcheck, run, write_lower
from tests.corpus import all_cases
from tests.corpus.__main__ import export


@pytest.fixture
def good(tmp_path):
    return write_lower(tmp_path / "good.mmcert")


@pytest.mark.parametrize(
    ("name", "code", "verdict"),
    [
        ("worked-example", 0, "VERIFIED"),
        ("empty", 1, "REJECTED"),
        ("cut-inside-a-record", 1, "REJECTED"),
        ("lower-raised-by-one", 1, "REJECTED"),
        ("lfs-pointer", 1, "REJECTED"),
        ("html", 1, "REJECTED"),
        ("gzip", 1, "REJECTED"),
        ("version-4", 2, "DECLINED"),
    ],
)
def test_the_exit_code_the_cause_and_the_last_line(tmp_path, good, name, code, verdict):
    case = case_named(f"envelope/{name}")
    path = case.write(tmp_path / "case.mmcert")
    result = mmcheck(good, path)
    assert (result.exit_code, result.stdout.splitlines()[-1], result.stderr) == (code, verdict, "")
    (line,) = (line for line in result.stdout.splitlines() if line.startswith(str(path)))
    assert case.status in line and (case.reason or "F2 2x2x2 >= 7") in line


def test_rejected_outranks_declined(tmp_path):
    bad = write_lower(tmp_path / "bad.mmcert", 7)
    assert mmcheck(tmp_path / "missing").exit_code == 2
    assert mmcheck(tmp_path / "missing", bad).exit_code == 1


@pytest.mark.parametrize("options", [["--jobs=0"], ["--jobs=x"], ["--fast"], ["--expect"]])
def test_bad_usage(good, options):
    assert mmcheck(good, *options).exit_code == 2


def test_no_path():
    assert mmcheck().exit_code == mmcheck("--expect=F2 1x1x1 >= 1").exit_code == 2


def test_an_empty_path_does_not_mean_the_current_folder(good, monkeypatch):
    monkeypatch.chdir(good.parent)
    assert mmcheck("").exit_code == 2


def test_quiet_prints_failures_only(good, tmp_path):
    assert mmcheck(good, "--quiet").output == ""
    bad = write_lower(tmp_path / "bad.mmcert", 7)
    assert mmcheck(tmp_path, "--quiet", "--expect=F2 2x3x1 >= 7").stdout.splitlines() == [
        f"{bad}: rejected: record 1 (forced): a case has no flattening of rank 7",
        "not proved: F2 2x3x1 >= 7",
    ]


@pytest.mark.parametrize(
    ("error", "code"),
    [(ZeroDivisionError("\x1b"), 3), (MemoryError(), 3), (KeyboardInterrupt(), 130)],
)
def test_a_fault_or_an_interrupt_gives_no_verdict(good, monkeypatch, error, code):
    def broken(*_):
        raise error

    monkeypatch.setitem(verify.RULES, "forced", broken)
    result = mmcheck(good)
    assert (result.exit_code, result.stdout) == (code, "")
    assert ("internal fault" in result.stderr) == (code == 3) and "\x1b" not in result.stderr


def test_progress_goes_to_a_terminal_only(good, monkeypatch):
    monkeypatch.setattr(os, "isatty", lambda descriptor: descriptor == 2)
    assert mmcheck(good).stderr == "\r\x1b[Kgood.mmcert: 1/1\r\x1b[K"
    assert mmcheck(good, "--quiet").stderr == ""


def test_python_dash_m(good, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["mmcheck", str(good)])
    monkeypatch.setattr(sys, "path", list(sys.path))
    runpy.run_module("mmcheck")  # only importing it checks nothing
    assert capsys.readouterr().out == ""
    with pytest.raises(SystemExit, match="0"):
        runpy.run_module("mmcheck", run_name="__main__")
    assert capsys.readouterr().out.endswith("VERIFIED\n")


def test_a_closed_pipe_is_not_success(good):
    reading, writing = os.pipe()
    os.close(reading)
    result = run(good, stdout=writing)
    os.close(writing)
    assert result.returncode == 2 and result.stderr.count("\n") == 1
    assert "cannot write the result" in result.stderr


def test_a_full_disk_is_not_success(monkeypatch):
    class Full(io.TextIOWrapper):
        def flush(self):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(sys, "stdout", Full(io.BytesIO()))
    with pytest.raises(Declined, match="No space"):
        cli.say("VERIFIED")
    assert sys.stdout is None


def test_a_closed_standard_error_changes_nothing(good):
    assert run(good, stderr=None, preexec_fn=lambda: os.close(2)).returncode == 0


@pytest.mark.parametrize(("flags", "jobs"), [(["-O"], 1), ([], 2), (["-OO"], 3)])
def test_the_exported_corpus_under_any_flags_and_jobs(tmp_path, flags, jobs):
    export(tmp_path)
    command = [sys.executable, *flags, "-m", "mmcheck", "--json", f"--jobs={jobs}", tmp_path]
    result = subprocess.run(command, capture_output=True, text=True, timeout=1200)
    assert (result.returncode, result.stderr) == (1, "")
    found = {entry["path"]: entry for entry in json.loads(result.stdout)["certificates"]}
    for case in (case for case in all_cases() if not case.large):
        entry = found[str(tmp_path / f"{case.name}.mmcert")]
        assert_verdict(case, entry["status"], entry["error"])


@pytest.mark.parametrize("name", ["nodir/x.xml", "good.mmcert/x.xml"])
def test_a_report_that_cannot_be_written_is_refused_before_any_checking(good, monkeypatch, name):
    monkeypatch.setattr(cli, "replay_file", None)
    result = mmcheck(good, "--junit", good.parent / name.replace("good.mmcert", good.name))
    assert (result.exit_code, result.stdout) == (2, "")
    assert "cannot write the result" in result.stderr and "x.xml" in result.stderr


def test_the_draft_of_a_killed_run_is_cleared_and_a_link_there_is_not_followed(good):
    out, victim = good.with_name("out.xml"), good.with_name("victim")
    victim.write_text("kept")
    draft_of(out).symlink_to(victim)
    assert mmcheck(good, "--junit", out).exit_code == 0
    assert set(good.parent.iterdir()) == {good, out, victim} and victim.read_text() == "kept"
