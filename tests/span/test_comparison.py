import csv
from pathlib import Path

import pytest

from mmprove.algebra.linear import decode
from mmprove.span.comparison import Agreement, compare_with_table, hard_instance

ORBITS = Path(__file__).parents[3] / "shared" / "targets" / "f2-3x3x3-orbits.csv"
RANK_12 = decode([10, 160, 356], 2, 9)
RANK_18 = decode([95, 161, 267], 2, 9)


@pytest.mark.parametrize(
    ("basis", "lower", "agreement"),
    [
        (RANK_12, 11, Agreement.STRONGER),
        (RANK_12, 12, Agreement.AGREES),
        (RANK_12, 13, Agreement.CONTRADICTS),
        (RANK_18, 13, Agreement.STRONGER),
        (RANK_18, 14, Agreement.AGREES),
    ],
)
def test_a_bound_is_set_against_the_search(basis, lower, agreement):
    (comparison,) = compare_with_table([(basis, lower)])
    assert comparison.agreement is agreement


def test_a_spent_budget_is_no_agreement():
    (comparison,) = compare_with_table([(RANK_18, 14)], budget=1000)
    assert comparison.agreement is Agreement.UNDECIDED


@pytest.mark.skipif(not ORBITS.exists(), reason="needs the published table")
def test_the_published_table_agrees_through_dimension_three():
    with ORBITS.open() as stream:
        bounds = [
            (decode(map(int, row["basis"].split()), 2, 9), int(row["route_to_22"]))
            for row in csv.DictReader(stream)
        ]
    comparisons = compare_with_table(bounds, through=3)
    assert len(comparisons) == 50
    assert {comparison.agreement for comparison in comparisons} == {Agreement.AGREES}
    spaces = [hard_instance(comparison.basis) for comparison in comparisons]
    assert {(space.family_count, space.needed(3)) for space in spaces} == {(7, 9), (7, 12)}
