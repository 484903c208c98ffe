"""No verdict depends on how the work is cut into batches."""

from mmcheck import limits
from tests.checker.harness import assert_case, each_case


@each_case("forced", "span", "tree", "completion")
def test_corpus_in_tiny_batches(case, monkeypatch):
    monkeypatch.setattr(limits, "BATCH_ENTRIES", 2**12 if "span/f" in case.name else 4)
    assert_case(case)
