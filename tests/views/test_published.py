"""How certified bounds stand against the published ones."""

import pytest

from mmcheck.claims import parse_claim
from mmprove.views.published import compared


@pytest.mark.parametrize(
    ("claim", "standing"),
    [
        ("F2 trunc7 >= 16 and <= 18", "matches"),
        ("F2 trunc7 >= 16", "weaker"),
        ("F2 trunc7 >= 15 and <= 18", "weaker"),
        ("F2 trunc7 >= 17 and <= 30", "improves"),
        ("F2 trunc7 <= 17", "improves"),
        ("F2 trunc7 >= 18", "settles"),
        ("F2 trunc7 = 17", "settles"),
        ("F2 trunc7 >= 19", "contradicts"),
        ("F2 trunc7 <= 15", "contradicts"),
        ("F2 4x3x2 = 20", "matches"),
        ("F2 mod(x^7) <= 16", "settles"),
        ("F2 poly6 = 17", "matches"),
        ("F2 poly3x2 = 5", "matches"),
        ("F2 mod(x^4+x^2+1) = 9", "matches"),
    ],
)
def test_a_standing(claim, standing):
    assert [each.standing for each in compared([parse_claim(claim)])] == [standing]


def test_another_field_is_another_case():
    assert compared([parse_claim("F11 trunc7 >= 13")]) == []


def test_a_corollary_of_published_bounds_is_credited_to_no_author():
    (comparison,) = compared([parse_claim("F5 trunc5 = 10")])
    assert (comparison.standing, comparison.authors) == ("matches", "Bläser; derived")
