"""mmcheck-lean gives each case of the corpus its verdict, and blames the same record."""

import re

import pytest

from mmcheck.claims import about
from tests.corpus import GROUPS, cases_of
from tests.corpus.__main__ import statements
from tests.formal.harness import needs_lean, verdicts

pytestmark = needs_lean


def expected(case):
    rank = statements(case)["rank"]
    if rank is None:
        return case.status, case.record
    return case.status, str(about(rank["field"], rank["tensor"], rank["lower"], rank["upper"]))


def found(case, status, text):
    if status == "verified":
        return status, text
    blamed = re.match(r"record (\d+)", text)
    return status, int(blamed[1]) if blamed and case.record is not None else None


@pytest.mark.parametrize("group", GROUPS)
def test_each_case_gets_its_verdict(group, tmp_path):
    cases = cases_of(group)
    runs = [case.write_run(tmp_path / f"{number}.mmcert") for number, case in enumerate(cases)]
    # The cases that cite have a run each, so that no lemma of another can hide a wrong E'.
    alone = iter(verdicts([path for path, *cited in runs if not cited]))
    firsts = [verdicts(paths)[0] if paths[1:] else next(alone) for paths in runs]
    judged = zip(cases, firsts, strict=True)
    assert {case.name: found(case, *verdict) for case, verdict in judged} == {
        case.name: expected(case) for case in cases
    }
    for path in tmp_path.iterdir():  # some are large
        path.unlink()
