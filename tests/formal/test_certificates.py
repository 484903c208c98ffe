"""Both checkers print the same theorems for real certificates."""

import subprocess

import pytest

from tests.builders import ROOT
from tests.checker.harness import COMMAND
from tests.formal.harness import needs_lean, run, summary

pytestmark = needs_lean

QUICK = [path for path in sorted(ROOT.glob("certs/f[23]-*.mmcert")) if path.stat().st_size < 10**5]
QUICK.append(ROOT / "certs/f2-3x3x4-27.mmcert")  # which two of those cite
FROZEN = [ROOT / "tests/frozen"]


@pytest.mark.parametrize("paths", [QUICK, FROZEN], ids=["quick", "frozen"])
def test_the_theorems_are_those_of_mmcheck(paths):
    code, theorems, last = summary(run(*paths))
    assert (code, last) == (0, "VERIFIED")
    assert len(theorems) >= 7
    mmcheck = subprocess.run([*COMMAND, *paths], capture_output=True, encoding="utf-8")
    assert summary(mmcheck) == (code, theorems, last)
