"""`python -I -m mmcheck.core` needs nothing of the shell."""

import shutil
import subprocess
import sys

import pytest

from mmcheck.core import verify
from tests.builders import ROOT
from tests.checker.harness import core, mmcheck, write_lower, write_upper

FROZEN = sorted((ROOT / "tests" / "frozen").rglob("*.mmcert"))


def theorem_lines(output):
    return [line for line in output.splitlines() if line.startswith("theorem: ")]


def run_alone(folder, *paths, blocked=()):
    """On a copy of the core with no shell beside it, where these modules cannot be imported."""
    shutil.copytree(ROOT / "checker" / "mmcheck" / "core", folder / "mmcheck" / "core")
    (folder / "mmcheck" / "__init__.py").touch()
    start = (
        f"import runpy, sys; sys.path.insert(0, {str(folder)!r}); "
        f"sys.modules.update(dict.fromkeys({blocked!r})); runpy.run_module('mmcheck.core')"
    )
    return subprocess.run(
        [sys.executable, "-I", "-c", start, *paths], capture_output=True, text=True
    )


def test_the_folder_alone_proves_what_mmcheck_does(tmp_path):
    result = run_alone(tmp_path, *FROZEN, blocked=("typer", "click", "multiprocessing"))
    assert (result.returncode, result.stderr, result.stdout.splitlines()[-1]) == (0, "", "VERIFIED")
    assert theorem_lines(result.stdout) == theorem_lines(mmcheck(*FROZEN).stdout) != []


@pytest.mark.parametrize("name", ["numpy", "msgpack", "jsonschema"])
def test_a_missing_dependency_is_a_fault(tmp_path, name):
    result = run_alone(tmp_path, FROZEN[0], blocked=(name,))
    assert (result.returncode, result.stdout) == (3, "") and "Traceback" not in result.stderr


def test_nothing_to_check_is_no_success(tmp_path, capsys):
    assert core() == core(tmp_path) == core(tmp_path / "missing") == core("") == 2
    assert "VERIFIED" not in capsys.readouterr().out


def test_a_rejected_file_outranks_a_declined_one_and_its_name_is_no_theorem(tmp_path, capsys):
    false = write_lower(tmp_path / "\ntheorem: rank F2 2x2x2 >= 99", 7)
    assert core(false, tmp_path / "missing", write_upper(tmp_path / "upper")) == 1
    assert theorem_lines(capsys.readouterr().out) == ["theorem: rank F2 2x3x1 <= 6"]


def test_the_order_of_the_files_does_not_change_the_name_of_a_subject(tmp_path, capsys):
    paths = write_lower(tmp_path / "a"), write_upper(tmp_path / "b", shape=(3, 2, 1))
    assert core(*paths) == core(*reversed(paths)) == 0
    forward, backward = theorem_lines(capsys.readouterr().out)
    assert [forward] == [backward] == theorem_lines(mmcheck(*paths).stdout)


@pytest.mark.parametrize("error", [StopIteration, MemoryError])
def test_a_rule_that_breaks_down_is_a_fault(tmp_path, monkeypatch, capsys, error):
    def broken(*_):
        raise error

    monkeypatch.setitem(verify.RULES, "forced", broken)
    path = write_lower(tmp_path / "a", 7)
    assert core(path) == mmcheck(path).exit_code == 3 and capsys.readouterr().out == ""
