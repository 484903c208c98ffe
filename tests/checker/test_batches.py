"""No verdict depends on how the work is cut into batches."""

import numpy as np

from mmcheck.core import limits
from mmcheck.core.rules import completion
from mmcheck.core.rules.completion import Forest
from mmcheck.core.tensor import MatrixProblem, Subspace
from tests.builders import empty_tree, packed
from tests.checker.harness import assert_case, each_case
from tests.corpus.limits import leaves


@each_case("forced", "span", "tree", "completion", "letters")
def test_corpus_in_tiny_batches(case, monkeypatch):
    for module in (limits, completion):
        monkeypatch.setattr(module, "BATCH_ENTRIES", 2**12 if "span/f" in case.name else 4)
    assert_case(case)


def test_nodes_run_in_batches_that_allow_for_the_depth_of_the_tree():
    arrays = packed(empty_tree()["completion"] | leaves(4000, 3))
    forest = Forest(arrays, Subspace(MatrixProblem(2, (4, 4, 4)), [1]), 100, 1)
    size = 8 * 17**2 + (17**2 + 100) + 100 * 16**2 // 4
    batches = forest.batches(np.arange(4000))
    assert np.array_equal(np.concatenate(batches), np.arange(4000))
    assert len(batches) == 3 and len(batches[0]) == 2**24 // size
