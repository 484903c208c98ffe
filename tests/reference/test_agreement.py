"""The two checkers agree on the corpus, the worked example and the small certificates."""

import subprocess
import sys

import pytest

from tests.agreement import agreed_verdict, reference_verdict
from tests.builders import ROOT, certificate_bytes, worked_example
from tests.corpus import all_cases
from tests.mutation.seeds import REAL


@pytest.mark.parametrize(
    "case", [case for case in all_cases() if not case.large], ids=lambda case: case.name
)
def test_corpus(case):
    contents = case.content(), *case.cited_contents
    agreed_verdict(*contents)
    assert reference_verdict(*contents).status == case.status


def test_worked_example():
    verdict = agreed_verdict(certificate_bytes(worked_example()))
    assert verdict.theorem == (2, "2x2x2", 7, None)


@pytest.mark.parametrize("name", REAL)
def test_small_certificate(name):
    verdict = agreed_verdict((ROOT / "certs" / f"{name}.mmcert").read_bytes())
    field, tensor, lower, _ = verdict.theorem
    assert name == f"f{field}-{tensor}-{lower}"


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({}, 0, "verified: F2 2x2x2 >= 7"),
        ({"claim": {"lower": 8, "upper": None}}, 1, "rejected: the lower claim"),
        ({"version": 4}, 2, "declined: unknown version"),
    ],
)
def test_the_command_needs_neither_numpy_nor_mmcheck(tmp_path, change, status, words):
    header, *records = worked_example()
    path = tmp_path / "example.mmcert"
    path.write_bytes(certificate_bytes([header | change, *records]))
    script = (
        "import runpy, sys; sys.modules.update(numpy=None, mmcheck=None, mmprove=None);"
        "runpy.run_module('tests.reference', run_name='__main__')"
    )
    command = [sys.executable, "-c", script, path]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == status
    assert words in result.stdout
