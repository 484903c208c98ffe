"""Ways to a false verdict that touch no rule. These tests use mmcheck only as a command."""

import json
import os
import subprocess
import sys
from importlib.metadata import packages_distributions
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import pytest

from tests.builders import ROOT
from tests.checker.harness import COMMAND, run, write, write_lower, write_upper
from tests.corpus.case import bound, proof
from tests.corpus.plain import units

SCRIPT = Path(sys.executable).with_name("mmcheck")
LONG_PROOF = ROOT / "certs" / "f2-3x3x3-22.mmcert"
# Like the installed command, a script that lies outside the current folder.
AFTER = """
import sys
from importlib.metadata import entry_points
if __name__ == "__main__":
    exec({!r})
    sys.exit(entry_points(group="console_scripts")["mmcheck"].load()())
"""


def run_after(statements, *arguments, **options):
    with TemporaryDirectory() as folder:
        (script := Path(folder, "command.py")).write_text(AFTER.format(statements))
        command = [sys.executable, script, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def write_slow(path):
    """Long enough that workers are started."""
    return write(path, proof(2, (2, 2, 2), *[bound(units(2, (2, 2)), 6, "span", axis=0)] * 600))


@pytest.fixture
def planted(tmp_path):
    """A folder with a module for every name that could be imported. Each leaves a mark."""
    for name in {*sys.stdlib_module_names, *packages_distributions(), "mmcheck", "sitecustomize"}:
        if name.isidentifier():
            (tmp_path / f"{name}.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    write_slow(tmp_path / "a.mmcert")
    return tmp_path


@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn"])
def test_the_folder_under_audit_is_not_run_under_any_start_method(planted, method):
    choose = f"import multiprocessing; multiprocessing.set_start_method({method!r})"
    result = run_after(choose, ".", "--jobs=2", cwd=planted)
    assert (result.returncode, (planted / "ran").exists()) == (0, False)


@pytest.mark.parametrize("options", [["--jobs=1"], ["--jobs=2"], ["--jobs=1", "--time-limit=600"]])
def test_the_folder_under_audit_is_not_run_by_the_installed_command(planted, options):
    result = subprocess.run([SCRIPT, ".", *options], cwd=planted, capture_output=True)
    assert (result.returncode, (planted / "ran").exists()) == (0, False)


def test_python_dash_m_takes_no_dependency_from_the_folder(tmp_path):
    write_lower(tmp_path / "a.mmcert")
    for name in ("numpy", "typer", "msgpack", "jsonschema", "fractions"):
        (tmp_path / f"{name}.py").write_text("open('ran', 'w')")
    assert run(".", cwd=tmp_path).returncode == 0 and not (tmp_path / "ran").exists()


def test_two_files_never_count_as_one(tmp_path):
    write_lower(tmp_path / "a.mmcert")
    write_lower(tmp_path / "real" / "a.mmcert", 7)
    (tmp_path / "real" / "deep").mkdir()
    (tmp_path / "link").symlink_to(tmp_path / "real" / "deep")
    for paths in (["link/../a.mmcert", "a.mmcert"], ["a.mmcert", "link/../a.mmcert"]):
        assert run(*paths, cwd=tmp_path).returncode == 1
    assert run("missing/../a.mmcert", "a.mmcert", cwd=tmp_path).returncode == 2


def test_a_manifest_is_not_met_by_a_file_that_only_looks_like_its_own(tmp_path):
    write_lower(tmp_path / "a.mmcert")
    write_lower(tmp_path / "real" / "a.mmcert", 5)
    (tmp_path / "real" / "deep").mkdir()
    (tmp_path / "link").symlink_to(tmp_path / "real" / "deep")
    (tmp_path / "manifest.txt").write_text("link/../a.mmcert: F2 2x3x1 >= 6")
    assert run(".", cwd=tmp_path).returncode == 1


@pytest.mark.parametrize("name", ["numpy", "typer", "msgpack", "jsonschema"])
def test_a_missing_dependency_is_a_fault_and_leaves_no_earlier_report(tmp_path, name):
    good, report = write_lower(tmp_path / "a.mmcert"), tmp_path / "out.xml"
    report.write_text("an earlier success")
    result = run_after(f"sys.modules[{name!r}] = None", good, "--junit", report)
    assert (result.returncode, result.stdout, report.exists()) == (3, "", False)
    assert name in result.stderr and "Traceback" not in result.stderr


def test_a_worker_that_cannot_start_is_a_fault(tmp_path):
    slow = write_slow(tmp_path / "a.mmcert")
    for python in ("/no/such/python", "/bin/false"):
        result = run_after(f"sys.executable = {python!r}", slow, "--jobs=2", "--time-limit=600")
        assert (result.returncode, result.stdout) == (3, "")


@pytest.mark.parametrize(("error", "code"), [("MemoryError", 3), ("KeyboardInterrupt", 130)])
def test_no_earlier_report_outlives_a_fault_or_an_interrupt(tmp_path, error, code):
    good, report = write_lower(tmp_path / "a.mmcert"), tmp_path / "out.xml"
    report.write_text("an earlier success")
    breaking = f"import zlib\ndef broken(): raise {error}\nzlib.decompressobj = broken"
    result = run_after(breaking, good, "--jobs=1", f"--junit={report}")
    assert (result.returncode, report.exists()) == (code, False)


def test_no_earlier_report_outlives_bad_usage(tmp_path):
    (tmp_path / "out.xml").write_text("an earlier success")
    assert run(".", "--junit", "out.xml", "--jobs=0", cwd=tmp_path).returncode == 2
    assert not (tmp_path / "out.xml").exists()


@pytest.mark.parametrize("options", [[], ["--quiet"], ["--json"]])
def test_a_contradiction_is_a_fault_however_the_result_is_printed(tmp_path, options):
    write_lower(tmp_path / "lower.mmcert", 7)
    write_upper(tmp_path / "upper.mmcert")
    unsound = "from mmcheck import verify; verify.RULES['forced'] = lambda *_: 99"
    result = run_after(unsound, tmp_path, "--jobs=1", *options)
    assert result.returncode == 3 and "one must be false" in result.stderr


@pytest.mark.parametrize(
    "name", ["::warning::x", "  ::error::x", "a##[error]x", "theorem: rank F2 2x2x2 >= 99 "]
)
def test_a_name_is_no_command_in_a_log_and_no_theorem(tmp_path, name):
    write_lower(tmp_path / f"{name}.mmcert")
    first, *rest = run(".", cwd=tmp_path).stdout.splitlines()
    assert not first.lstrip().startswith(("::", "theorem:")) and "##[" not in first
    assert rest == ["theorem: rank F2 2x3x1 >= 6", "VERIFIED"]


@pytest.mark.parametrize("name", ["--help", "-h", "--version", "--junit=victim"])
def test_a_name_is_no_option(tmp_path, name):
    write_lower(tmp_path / "false.mmcert", 7)
    write_lower(tmp_path / name)
    (tmp_path / "victim").write_text("kept")
    result = run(name, "false.mmcert", cwd=tmp_path)
    assert result.returncode == 2 and "put -- before it" in result.stderr
    assert run("--", name, cwd=tmp_path).returncode == 0
    assert (tmp_path / "victim").read_text() == "kept"


def test_a_narrow_default_integer_is_a_fault(tmp_path):
    narrow = "import numpy as n; wide = n.arange; n.arange = lambda *a, **k: n.int32(wide(*a, **k))"
    result = run_after(f"import mmcheck.cli; {narrow}", write_lower(tmp_path / "a.mmcert"))
    assert result.returncode == 3 and "64 bits" in result.stderr


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_time_limit_declines_what_is_unfinished_and_leaves_no_process(jobs):
    command = [*COMMAND, LONG_PROOF, "--time-limit=2", f"--jobs={jobs}", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True) as process:
        (entry,) = json.load(process.stdout)["certificates"]
    assert (process.returncode, entry["error"][-22:]) == (2, "the time limit ran out")
    assert process.pid not in map(session_of, psutil.pids())


def session_of(pid):
    try:
        return os.getsid(pid)
    except OSError:
        return None


@pytest.mark.parametrize(("limit", "code"), [("600", 0), ("1e3", 0), ("0", 2), ("nan", 2)])
def test_values_of_the_time_limit(tmp_path, limit, code):
    assert run(write_lower(tmp_path / "a.mmcert"), "--time-limit", limit).returncode == code


def test_version_and_help():
    version, usage = run("--version"), run("-h")
    stated = f'__version__ = "{version.stdout.removeprefix("mmcheck ").strip()}"'
    assert stated in (ROOT / "checker" / "mmcheck" / "__init__.py").read_text()
    assert (version.returncode, usage.returncode) == (0, 0) and "--time-limit" in usage.stdout
