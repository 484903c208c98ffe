"""An accepted quotient never gains more than the ranks, found by brute force, allow."""

import random
from collections import Counter

import numpy as np

from tests.agreement import agreed_verdict
from tests.builders import certificate_bytes
from tests.corpus.case import flat
from tests.corpus.quotient import tables, through
from tests.corpus.tensors import Tensor, inverse
from tests.reference.names import name_of
from tests.soundness.cases import SCALE
from tests.soundness.libraries import rank_of
from tests.soundness.witnesses import entries, independent_rows

CASES = [(2, (2, 2, 2)), (2, (3, 2, 3)), (2, (2, 3, 3)), (2, (3, 3, 3)), (3, (2, 2, 3))]


def doubtful_quotient(rng, q, sides):
    """An array that is made to meet most of the conditions, and then put in other bases."""
    array = np.reshape(entries(rng, np.prod(sides), q), sides)
    a, b, c = (rng.randint(1, side) for side in sides)
    for block in (array[a:, :, :c], array[:, b:, :c], array[a:, b:]):
        block *= rng.random() < 0.2
    x, y, z = (np.array(independent_rows(rng, side, side, q)) for side in sides)
    inverse_x, inverse_y, inverse_z = (inverse(matrix, q) for matrix in (x, y, z))
    array = np.einsum("ai,bj,ck,ijk->abc", inverse_x, inverse_y, inverse_z, array) % q
    return array, x[a:], y[b:], z[:c]


def test_the_gain_is_never_more_than_the_ranks_differ():
    outcomes = Counter()
    for seed in range(600 * SCALE):
        rng = random.Random(seed)
        q, sides = rng.choice(CASES)
        array, first, second, outputs = doubtful_quotient(rng, q, sides)
        smaller = array[: sides[0] - len(first), : sides[1] - len(second)] @ outputs.T % q
        gain = len(first) + len(second)
        tensor = Tensor(q, array, name_of(q, sides, array.ravel().tolist()))
        nothing = flat([q**i for i in range(len(smaller))], 0, 0)
        records = through(tensor, tables(first, second, outputs), (gain,), nothing)

        verdict = agreed_verdict(certificate_bytes(records))
        spare = rank_of(q, array) - rank_of(q, smaller) - gain
        assert not verdict.accepted or (spare >= 0 and verdict.theorem[2] == gain), seed
        outcomes["would prove a false bound"] += spare < 0
        outcomes["accepted with nothing to spare"] += verdict.accepted and gain and spare == 0
        outcomes["accepted on both sides"] += verdict.accepted and len(first) * len(second) > 0
    assert min(outcomes.values()) >= 5, outcomes
