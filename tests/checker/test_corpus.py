"""The corpus itself: that it is complete, true, and exported faithfully."""

import json
import subprocess
import sys
from itertools import product

from mmcheck.core.records import BOUND_RULES
from mmcheck.verify import check_files
from tests.builders import ROOT
from tests.corpus import all_cases
from tests.corpus.case import FAULTS
from tests.corpus.ceilings import ceiling, ceiling_under

VALID = [case for case in all_cases() if case.status == "verified" and case.records]


def test_names_are_distinct_and_every_kind_of_fault_is_there():
    assert len({case.name for case in all_cases()}) == len(all_cases())
    assert {case.fault for case in all_cases()} == {None, *FAULTS}


def test_every_kind_of_record_is_valid_in_each_format_over_f2_and_over_an_odd_field():
    seen = {
        (
            record.get("rule", record["type"]),
            case.records[0]["version"],
            case.records[0]["field"] == 2,
        )
        for case in VALID
        for record in case.records
    }
    kinds = ("header", "part", "decomposition", *BOUND_RULES)
    too_early = set(product(["cited"], (1, 2), (True, False)))
    assert seen == set(product(kinds, (1, 2, 3), (True, False))) - too_early


def test_no_valid_case_exceeds_a_known_decomposition():
    assert ceiling(2, (2, 2, 2), (1, 2, 4, 8)) == 7 and ceiling(3, (2, 2, 2), (28, 15)) == 6
    for head, *records in (case.records for case in VALID):
        for bound in (record for record in records if record["type"] == "bound"):
            assert bound["lower"] <= ceiling_under(head, bound["basis"])


def test_the_exported_index_gives_each_theorem(tmp_path):
    subprocess.run([sys.executable, "-m", "tests.corpus", tmp_path], cwd=ROOT, check=True)
    index = json.loads((tmp_path / "index.json").read_bytes())
    listed = {tmp_path / name for entry in index for name in (entry["file"], *entry["cites"])}
    assert listed == set(tmp_path.rglob("*.mmcert"))
    for entry in (entry for entry in index if entry["status"] == "verified"):
        outcomes = check_files(tmp_path / name for name in (entry["file"], *entry["cites"]))
        theorem = outcomes[0].theorem
        assert {outcome.status for outcome in outcomes} == {"verified"}
        assert entry["rank"] == {
            key: getattr(theorem, key) for key in ("field", "tensor", "lower", "upper")
        }
        sides = {key: entry["rank"][key] for key in ("field", "lower", "upper")}
        assert entry["theorem"] == (theorem.shape and sides | {"shape": list(theorem.shape)})
