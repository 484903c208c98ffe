"""A cached kernel follows its sources, and nothing else."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import mmprove
from mmprove.kernels import tree
from mmprove.kernels.compiling import is_cached
from mmprove.search.tree.arena import Arena, Goal
from mmprove.search.tree.growing import branch, compile_search, root_job
from tests.support.proving import shipped_table

CALLER = """from mmprove.kernels.callee import value
from mmprove.kernels.lanes import kernel

@kernel
def answer():
    return value()
"""
CALLEE = "from mmprove.kernels.lanes import leaf\n\n@leaf\ndef value():\n    return {}\n"
ASK = """import mmprove.kernels.caller as c
print(c.answer(), any(version.stats.cache_hits for version in c.answer.versions.values()))"""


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
    assert answers == [["1", "False"], ["1", "True"], ["22", "False"]]


def test_compiling_ahead_makes_the_very_kernel_that_trees_use():
    table = shipped_table("f2-2x2x2-7")
    compile_search()
    arena = Arena(Goal.of(table.atlas, table.atlas.top, 6, table.lowers))
    assert branch(arena, root_job(arena), 10, 10).nodes > 0
    assert len(tree.search.versions) == 1 and is_cached(tree.search)


def test_a_command_that_calls_no_kernel_does_not_import_numba():
    code = "import sys, mmprove.cli.app, mmprove.proving.prove; print('numba' in sys.modules)"
    assert python(code) == "False\n"
