"""What certs/ holds. `make verify` replays it; these tests read only what it states."""

import pytest

from mmcheck.verify import check_file
from mmprove.bounds.distribution import distribution
from mmprove.certificate.reading import read_records
from tests.builders import ROOT
from tests.support.proving import CERTS, shipped_table

# Tables 1 and 2 of Wang, arXiv 2609.06725: for each dimension, how many subspaces have each bound.
BINARY = [
    {0: 1},
    {3: 49, 6: 294, 9: 168},
    {6: 980, 9: 15827, 12: 25284, 14: 1344},
    {9: 10157, 12: 276458, 13: 672, 14: 271362, 15: 226842, 16: 2352, 17: 192},
    {11: 49, 12: 56938, 13: 3430, 14: 368088, 15: 1590981, 16: 1219365, 17: 70896},
    {14: 8722, 15: 152341, 16: 1108576, 17: 2040108},
    {15: 14, 16: 7497, 17: 200312, 18: 580212},
    {18: 11417, 19: 32018},
    {19: 511},
    {20: 1},
]
TERNARY = [
    {0: 1},
    {3: 52, 6: 312},
    {6: 1001, 9: 10010},
    {9: 7544, 12: 26336},
    {10: 13, 12: 10348, 13: 650},
    {13: 52, 14: 312},
    {14: 1},
]


def at_least(counts, value):
    return sum(count for bound, count in counts.items() if bound >= value)


@pytest.mark.parametrize(("name", "paper"), [("f2-3x3x3-22", BINARY), ("f3-2x3x3-15", TERNARY)])
def test_the_table_is_at_least_the_papers(name, paper):
    ours = distribution(shipped_table(name))
    for dimension, theirs in enumerate(paper):
        for value in theirs:
            assert at_least(ours[dimension], value) >= at_least(theirs, value), (dimension, value)


def test_every_certificate_has_a_recipe_a_manifest_line_and_unless_trimmed_a_whole_table():
    manifest = (CERTS / "manifest.txt").read_text()
    recipes = [line.split() for line in (CERTS / "recipes.txt").read_text().splitlines()]
    made = {f"f{words[2]}-{words[0]}-{words[4]}": words for words in recipes if words[0] != "#"}
    assert set(made) == {path.stem for path in CERTS.glob("*.mmcert")}
    for name, words in made.items():
        assert f"{name}.mmcert:" in manifest
        assert {"--trim", "--library"} & set(words) or (shipped_table(name).lowers >= 0).all()


@pytest.mark.parametrize(
    "rule", ["transport", "pencil", "forced", "span", "tree", "completion", "decomposition"]
)
def test_the_frozen_certificate_of_each_rule_still_verifies(rule):
    """Written by format 1. If this fails, add a migration; never regenerate the files."""
    path = ROOT / "tests" / "frozen" / f"{rule}.mmcert"
    assert check_file(path).status == "verified"
    records = read_records(path)
    used = {record.get("rule", record["type"]) for record in records}
    if any("completion" in record and record["completion"]["terms"]["count"] for record in records):
        used.add("completion")
    assert rule in used
