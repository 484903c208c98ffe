"""Certificates of format 2, as first written. If one fails, never regenerate it."""

from pathlib import Path

import pytest

from tests.agreement import agreed_verdict
from tests.reference.reader import read_records
from tests.soundness.random_tree import features

FOLDER = Path(__file__).parent / "format2"
DIGEST = "tensor:7acd0ec00ba54637c6bc633ac2b05df119700171cb662540dc81f5160704c120"
THEOREMS = {
    "transport": (5, "poly2x3", 3, None),
    "pencil": (3, "poly2x3", 4, None),
    "forced": (3, "trunc2", 3, None),
    "span": (2, "trunc3", 5, None),
    "tree": (2, "ext3", 6, None),
    "part": (2, "2x2x2", 6, None),
    "completion": (3, DIGEST, 3, None),
    "quotient": (2, "trunc2", 3, 3),
    "aside": (2, "trunc2", 3, None),
    "decomposition": (251, "poly2", None, 3),
}


@pytest.mark.parametrize("rule", THEOREMS)
def test_it_still_proves_its_theorem_by_its_rule(rule):
    data = (FOLDER / f"{rule}.mmcert").read_bytes()
    assert agreed_verdict(data).theorem == THEOREMS[rule]
    header, *records = read_records(data)
    assert header["version"] == 2
    has_field = any(rule in record for record in (header, *records))
    assert has_field or ("children" if rule == "completion" else rule) in features(records)
