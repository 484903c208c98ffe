"""The reference checker gives each file of a run its verdict."""

import subprocess
import sys

import pytest

from tests.agreement import reference_verdicts
from tests.builders import ROOT
from tests.corpus.runs import run_named
from tests.run_verdicts import assert_file, assert_lines, each_run


@each_run
def test_each_file_gets_its_verdict_in_either_order(run):
    for files in (run.files, run.files[::-1]):
        verdicts = reference_verdicts([file.content for file in files])
        for file, verdict in zip(files, verdicts, strict=True):
            assert_file(file, verdict.status, verdict.theorem, verdict.reason)


@pytest.mark.parametrize("name", ["chain", "lemma-one-too-low", "lemma-cut-by-a-byte"])
def test_the_command_takes_its_files_as_one_run(name, tmp_path):
    run = run_named(name)
    paths = run.write(tmp_path)
    command = [sys.executable, "-m", "tests.reference", *paths]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == run.exit_code
    assert_lines(run, paths, result.stdout)
