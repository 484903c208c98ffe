"""The command as a whole: what it runs, and how it ends."""

import subprocess
import sys
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

from mmcheck import __version__

# As the installed command starts: the current folder is not on the path, but no flag says so.
LAUNCHER = """import multiprocessing
import mmprove.running.workers as workers
from mmprove.cli import main

if __name__ == "__main__":
    workers.PATIENCE = 0
    {}
    main()
"""
STARTS = {
    "default": "pass",
    "spawn": "multiprocessing.set_start_method('spawn')",
    "forkserver": "multiprocessing.set_start_method('forkserver')",
    "fresh": "workers.FORKS = False",
}


@pytest.mark.parametrize(("start", "jobs"), [("default", 1), *((start, 2) for start in STARTS)])
def test_no_module_in_the_current_folder_is_run(start, jobs, tmp_path):
    planted, launcher = tmp_path / "planted", tmp_path / "launcher.py"
    planted.mkdir()
    names = {*sys.stdlib_module_names, *packages_distributions(), "mmprove", "mmcheck"}
    for name in filter(str.isidentifier, names | {"sitecustomize", "usercustomize"}):
        (planted / f"{name}.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'a').write({name!r})")
    launcher.write_text(LAUNCHER.format(STARTS[start]))
    words = f"prove 2x2x2 --field 2 --target 7 --jobs {jobs}".split()
    result = subprocess.run(
        [sys.executable, launcher, *words], cwd=planted, capture_output=True, text=True
    )
    assert not (tmp_path / "ran").exists(), (tmp_path / "ran").read_text()
    assert result.returncode == 0, result.stderr


def test_version_and_short_help(run):
    assert run("--version")[:2] == (0, f"mmprove {__version__}\n")
    for line in ("-h", "prove -h"):
        code, out, _ = run(line)
        assert code == 0 and out.startswith("Usage")


def test_a_file_named_like_an_option_does_not_end_in_success(run):
    Path("--help").touch()
    code, _, error = run("report --help wrong.mmcert --out page.html")
    assert code == 2 and "./--help" in error


def test_a_fault_is_no_verdict(run, monkeypatch):
    def fail(*arguments):
        raise ZeroDivisionError("line\nbreak")

    monkeypatch.setattr("mmprove.views.chain.outline_of", fail)
    code, _, error = run("table example.mmcert")
    assert (code, error) == (3, "mmprove: internal fault: ZeroDivisionError: line\\nbreak\n")


@pytest.mark.parametrize(("error", "expected"), [(EOFError(), 3), (BrokenPipeError(32, ""), 2)])
@pytest.mark.parametrize("traceback", ["", "1"])
def test_no_exception_passes_for_a_missed_target(error, expected, traceback, run, monkeypatch):
    def fail(*arguments, **options):
        raise error

    monkeypatch.setenv("MMPROVE_TRACEBACK", traceback)
    monkeypatch.setattr("mmprove.cli.commands.prove.read_problem", fail)
    assert run("prove 2x2x2 --field 2 --target 7")[0] == expected


def test_a_name_is_no_command_to_a_log_and_no_theorem(run):
    code, out, _ = run("prove 1x1x1 --field 2 --target 1 --out '::error::x: verified: F2'")
    assert code == 0 and not out.startswith("::") and out.count(": verified: ") == 1
    code, _, error = run("prove 1x1x1 --field 2 --target 1 --from '##[error]'")
    assert code == 2 and "##[" not in error


def test_a_missing_dependency_is_a_fault():
    code = "import sys; sys.modules['numpy'] = None; from mmprove.cli import main; main()"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.returncode == 3 and "numpy" in result.stderr
