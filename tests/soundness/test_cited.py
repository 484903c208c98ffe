"""No cited record, and no web of citations, takes a bound above the rank found by brute force."""

import random
from collections import Counter

import numpy as np

from tests.agreement import agreed_verdict, agreed_verdicts
from tests.builders import certificate_bytes
from tests.corpus.citing import cite, cited_array, citing
from tests.corpus.quotient import tables
from tests.corpus.tensors import eye
from tests.soundness import witnesses
from tests.soundness.cases import ARRAY_CASES, SCALE, for_random_spaces
from tests.soundness.libraries import lemma, library_for, named, rank_of
from tests.soundness.random_arrays import random_array


def test_a_record_never_gives_more_than_the_rank_though_every_true_premise_is_met():
    outcomes = Counter()

    @for_random_spaces(120, ARRAY_CASES)
    def _(rng, space):
        (record,), rank = witnesses.cited(rng, space), witnesses.true_rank(space)
        for lower in (rank, rank + 1):
            data = witnesses.framed(space.problem, [record | {"lower": lower}], version=3)
            verdict = agreed_verdict(data, *library_for(data))
            assert verdict.status != "rejected" and not (verdict.accepted and lower > rank)
            outcomes[lower - rank, verdict.status] += 1
            outcomes["above each flattening"] += verdict.accepted and lower > max(space.size)

    assert len(outcomes) == 4 and min(outcomes.values()) >= 3, outcomes


def doubtful_step(rng, tensor):
    """A record with a few small entries, so that the arrays of a run often coincide."""
    axes = rng.sample(range(3), 3)
    matrices = [eye(side) for side in tensor.slices.transpose(axes).shape]
    if rng.random() < 0.4:
        which = rng.randrange(3)
        matrices[which] = random_array(rng, tensor.q, rng.randint(1, 2), len(matrices[which]))
    record = cite(tensor.whole, 0, matrices, axes)
    return record, cited_array(tensor, record).array


def with_one_more_term(q, array):
    """The direct sum with 1x1x1, and the quotient that sets the new first input aside."""
    larger = np.pad(array, (0, 1))
    larger[-1, -1, -1] = 1
    a, _, c = larger.shape
    return named(q, larger), tables(eye(a)[-1:], [], eye(c)[:-1])


def doubtful_run(rng, q):
    """Pairs of an array and a file. Many files state one too much, and citations may cycle."""
    arrays, files = [random_array(rng, q, 2, 2, rng.randint(2, 3))], []
    for _ in range(rng.randint(3, 9)):
        array = rng.choice(arrays[-3:])
        tensor, rank = named(q, array, rng.randrange(3)), rank_of(q, array)
        lower = max(rank + rng.choice((-1, 0, 0, 0, 1)), 0)
        if rng.random() < 0.25:
            files.append((array, lemma(tensor, lower)))
            continue
        steps = [doubtful_step(rng, tensor) for _ in range(rng.choice((1, 1, 1, 2)))]
        arrays += [cited for _, cited in steps]
        files.append((array, citing(tensor, *(step | {"lower": lower} for step, _ in steps))))
    files.append((arrays[-1], lemma(named(q, arrays[-1]), rank_of(q, arrays[-1]))))

    array = rng.choice(arrays)
    if q == 2 and array.size <= 8:
        larger, quotient = with_one_more_term(q, array)
        lower, (a, b, c) = rank_of(q, array) + rng.randrange(2), array.shape
        record = cite([q**i for i in range(a)], lower, [eye(a), eye(b + 1)[:b], eye(c)])
        head = larger.header(lower + 1) | {"version": 3, "quotient": quotient}
        files.append((larger.array, [head, record]))
    rng.shuffle(files)
    return files


def test_no_theorem_of_a_random_run_is_false():
    outcomes = Counter()
    for seed in range(80 * SCALE):
        rng = random.Random(seed)
        q = rng.choice((2, 2, 3))
        files = doubtful_run(rng, q)
        verdicts = agreed_verdicts([certificate_bytes(records) for _, records in files])
        for (array, (head, *_)), verdict in zip(files, verdicts, strict=True):
            is_true = head["claim"]["lower"] <= rank_of(q, array)
            assert not verdict.accepted or verdict.theorem[2] <= rank_of(q, array), seed
            outcomes[head["version"], is_true, verdict.status] += 1
            outcomes["gains on a premise"] += verdict.accepted and "quotient" in head
    wanted = [(3, True, "verified"), (3, True, "declined"), (3, False, "declined")]
    wanted += [(2, False, "rejected"), "gains on a premise"]
    assert min(outcomes[key] for key in wanted) >= 5, outcomes
