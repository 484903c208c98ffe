"""A cached kernel follows its sources, and nothing else."""

import itertools
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import mmprove
from mmprove.kernels import tree
from mmprove.kernels.compiling import is_cached
from mmprove.proving.clock import Clock
from mmprove.search.tree.arena import Arena, Goal
from mmprove.search.tree.growing import branch, compile_search, root_job
from mmprove.support.locks import exclusively
from tests.support.proving import shipped_table

CALLER = """from mmprove.kernels.callee import value
from mmprove.kernels.lanes import kernel

@kernel
def answer():
    return value()
"""
CALLEE = "from mmprove.kernels.lanes import leaf\n\n@leaf\ndef value():\n    return {}\n"
ASK = "import sys, mmprove.kernels.caller as c; print(c.answer(), 'numba' in sys.modules)"


def python(code, **settings):
    command = [sys.executable, "-P", "-c", code]
    return subprocess.run(command, capture_output=True, text=True, check=True, **settings).stdout


def test_an_edit_to_a_function_that_a_kernel_calls_is_seen(tmp_path):
    package = tmp_path / "mmprove"
    skipped = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(mmprove.__file__).parent, package, ignore=skipped)
    (package / "kernels" / "caller.py").write_text(CALLER)
    answers = []
    for value in (1, 1, 22):
        (package / "kernels" / "callee.py").write_text(CALLEE.format(value))
        answers.append(python(ASK, env=os.environ | {"PYTHONPATH": str(tmp_path)}).split())
    assert answers == [["1", "True"], ["1", "False"], ["22", "True"]]


def test_a_settings_file_in_the_current_folder_cannot_plant_a_cache(tmp_path):
    (tmp_path / ".numba_config.yaml").write_text("cache_dir: planted\n")
    code = "from mmprove.kernels.subspaces import embed; print(embed.dispatcher.stats.cache_path)"
    assert "planted" not in python(code, cwd=tmp_path)


def test_compiling_ahead_makes_the_very_kernel_that_trees_use():
    table = shipped_table("f2-2x2x2-7")
    compile_search()
    arena = Arena(Goal.of(table.atlas, table.atlas.top, 6, table.lowers))
    assert branch(arena, root_job(arena), 10, 10).nodes > 0
    assert len(tree.search.versions) == 1 and is_cached(tree.search)


def test_the_time_limit_waits_while_a_kernel_is_compiled(monkeypatch):
    ticks, said = itertools.count(), []
    monkeypatch.setattr("mmprove.proving.clock.time", SimpleNamespace(time=lambda: next(ticks)))
    clock = Clock(1.5, said.append)
    with exclusively(Path(tree.__file__)):
        assert not any(clock.is_late() for _ in range(5))
    assert len(said) == 1
    monkeypatch.setattr("mmprove.proving.clock.is_compiling", lambda: False)
    assert [clock.is_late(), clock.is_late()] == [False, True]
