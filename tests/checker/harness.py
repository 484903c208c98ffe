"""Runs the checker for the tests: on bytes, as a command in this process, and as a process."""

import json
import re
import runpy
import subprocess
import sys
from functools import cache
from unittest.mock import patch

import pytest
from typer.testing import CliRunner

from mmcheck.cli import app
from tests.agreement import outcomes_of
from tests.builders import certificate_bytes
from tests.corpus import all_cases, cases_of
from tests.corpus.case import flat, proof
from tests.corpus.decomposition import schoolbook
from tests.corpus.plain import units

COMMAND = [sys.executable, "-m", "mmcheck"]


def outcome_of(content, jobs=1, cites=()):
    return outcomes_of([content, *cites], jobs)[0]


def each_case(*groups):
    cases = [case for group in groups for case in cases_of(group) if not case.large]
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.name)


@cache
def case_named(name):
    return next(case for case in all_cases() if case.name == name)


def assert_verdict(case, status, error):
    place = "" if case.record is None else rf"record {case.record}( \(\w+\))?: "
    assert status == case.status, error
    assert re.fullmatch(place + re.escape(case.reason or ""), error or ""), error


def assert_case(case):
    outcome = outcome_of(case.content(), cites=case.cited_contents)
    assert_verdict(case, outcome.status, outcome.error)
    assert (outcome.theorem is not None) == bool(outcome.sha256) == (case.status == "verified")


def write(path, records):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(certificate_bytes(records))
    return path


def write_lower(path, lower=6, q=2, shape=(2, 3, 1)):
    """By default a true bound; 7 is false."""
    return write(path, proof(q, shape, flat(units(q, shape), lower, shape[0] * shape[1])))


def write_upper(path, q=2, shape=(2, 3, 1)):
    return write(path, proof(q, shape, schoolbook(q, shape)))


def mmcheck(*arguments):
    return CliRunner().invoke(app, ["--jobs=1", *map(str, arguments)], catch_exceptions=False)


def core(*paths):
    """The exit code of `python -m mmcheck.core`, run in this process."""
    with patch.object(sys, "argv", ["core", *map(str, paths)]), pytest.raises(SystemExit) as ended:
        runpy.run_module("mmcheck.core", run_name="__main__")
    return ended.value.code


def report(*arguments):
    return json.loads(mmcheck("--json", *arguments).stdout)


def run(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.run([*COMMAND, *map(str, arguments)], timeout=600, **options)
