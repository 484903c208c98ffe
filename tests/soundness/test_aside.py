"""A transport that sets vectors aside never gains more than the ranks, by brute force, allow."""

import random
from collections import Counter

import numpy as np

from tests.agreement import agreed_verdict
from tests.builders import certificate_bytes
from tests.corpus.aside import lettered, setting
from tests.corpus.case import flat
from tests.corpus.plain import code_of
from tests.corpus.tensors import Tensor
from tests.reference.names import name_of
from tests.soundness.cases import SCALE
from tests.soundness.test_quotients import CASES, doubtful_quotient, rank_of


def test_the_gain_is_never_more_than_the_ranks_differ():
    outcomes = Counter()
    for seed in range(600 * SCALE):
        rng = random.Random(seed)
        q, sides = rng.choice(CASES)
        turned, second, third, kept = doubtful_quotient(rng, q, sides)
        array, gain = turned.transpose(2, 0, 1), len(second) + len(third)
        tensor = lettered(Tensor(q, array, name_of(q, array.shape, array.ravel().tolist())))
        source = flat([code_of(row, q) for row in kept.tolist()], 0, 0)
        records = tensor.proof(source, setting(tensor.whole, gain, second, third))

        verdict = agreed_verdict(certificate_bytes(records))
        spare = rank_of(q, array) - rank_of(q, np.tensordot(kept, array, 1) % q) - gain
        assert not verdict.accepted or spare >= 0, seed
        outcomes["would prove a false bound"] += spare < 0
        outcomes["accepted with nothing to spare"] += verdict.accepted and gain and spare == 0
        outcomes["accepted on both sides"] += verdict.accepted and len(second) * len(third) > 0
    assert min(outcomes.values()) >= 5, outcomes
