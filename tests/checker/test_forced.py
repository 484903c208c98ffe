from functools import cache
from itertools import product

import numpy as np
import pytest

from tests.builders import certificate_bytes
from tests.checker.harness import assert_case, each_case, outcome_of
from tests.corpus import plain
from tests.corpus.forced import on


@each_case("forced")
def test_corpus(case):
    assert_case(case)


@cache
def drawn(seed):
    """A random record at the greatest bound that its cases give, and one above it."""
    rng, q, axis = np.random.default_rng(seed), (2, 3)[seed % 2], seed % 3
    shape, basis = (3, 3, 1), [q**i + int(rng.integers(q**6)) * q**3 for i in range(3)]
    table = np.tril(rng.integers(q, size=(3, 3)), -1) + np.eye(3, dtype=int)
    slices = np.tensordot(table, np.moveaxis(plain.tensor(q, shape, basis), axis, 0), 1)
    forced = min(1 + seed // 6 % 2, plain.rank(slices[:2].reshape(2, -1), q))
    ranks = []
    for multiples in product(range(q), repeat=forced * (3 - forced)):
        added = np.tensordot(np.reshape(multiples, (3 - forced, forced)), slices[:forced], 1)
        turned = (np.moveaxis(slices[forced:] + added, i, 0) for i in range(3))
        ranks.append(max(plain.rank(tensor.reshape(len(tensor), -1), q) for tensor in turned))
    lowers = (forced + min(ranks), forced + min(ranks) + 1)
    records = (on(q, shape, basis, n, axis, table.ravel().tolist(), forced) for n in lowers)
    return list(map(certificate_bytes, records))


@pytest.mark.parametrize("seed", range(24))
def test_the_rule_gives_the_worst_case_exactly(seed):
    assert [outcome_of(content).status for content in drawn(seed)] == ["verified", "rejected"]
