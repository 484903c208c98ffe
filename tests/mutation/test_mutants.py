"""A quick slice of what fuzz/mutate_certificates.py does, and proof that it can find a fault."""

import numpy as np
import pytest

from tests import agreement
from tests.builders import certificate_bytes
from tests.corpus.case import flat
from tests.corpus.tensors import Tensor
from tests.corpus.transport import carry
from tests.mutation import campaign
from tests.mutation.campaign import Campaign
from tests.mutation.mutants import WEIGHTS
from tests.mutation.seeds import Seed, all_seeds
from tests.reference import certificate, problems
from tests.reference.algebra import chunks
from tests.soundness.random_tree import TREE_FEATURES, features


@pytest.fixture(scope="module")
def seeds():
    return all_seeds(variety=8)


def descriptions(seeds, count):
    run = Campaign(seeds)
    run.run(count, seed=0)
    return "\n".join(description for description, _ in run.faults)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_the_seeds_are_valid_and_use_every_rule(seeds, version):
    seeds = [seed for seed in seeds if seed.version == version]
    assert all(agreement.mmcheck_verdict(seed.data, *seed.cites).accepted for seed in seeds)
    used = set().union(*(features(seed.records()) for seed in seeds))
    assert used >= {"transport", "pencil", "forced", "span", "tree", "decomposition"}
    assert used >= ({"cited"} if version == 3 else TREE_FEATURES)


def test_no_mutant_shows_a_fault(seeds):
    run = Campaign(seeds)
    run.run(950, seed=0)
    assert [description for description, _ in run.faults] == []
    assert run.edits.keys() >= {edit.__name__ for edit in WEIGHTS} | {"edit_tree"}
    assert min(run.tally[f"verified in format {version}"] for version in (1, 2, 3)) >= 15
    assert run.tally["declined"] >= 5
    assert run.tally["agreed with the reference"] >= 940


def test_brute_force_catches_two_checkers_that_share_a_fault(seeds, monkeypatch):
    monkeypatch.setitem(certificate.RULES, "forced", lambda record, *_: record["lower"])
    monkeypatch.setattr(campaign, "mmcheck_verdict", agreement.reference_verdict)
    forced = [seed for seed in seeds if seed.name.startswith("random forced")]
    assert "accepted the false bound" in descriptions(forced, 100)


def test_brute_force_catches_two_checkers_that_trust_the_letters(monkeypatch):
    def unchecked(problem, row):
        return chunks(row[1 : 1 + problem.na**2], problem.na)

    monkeypatch.setattr(problems.ArrayProblem, "letter", unchecked)
    monkeypatch.setattr(campaign, "mmcheck_verdict", agreement.reference_verdict)
    twins = Tensor(2, np.ones((2, 1, 1), dtype=int), letters=[[0, 0, 1, 1, 0, 1, 1]])
    data = certificate_bytes(twins.proof(flat([1], 1, 1), carry([2], [0], 1)))
    assert "accepted the false bound" in descriptions([Seed("twins", data, 2)], 800)


def test_brute_force_catches_two_checkers_that_take_any_lemma_on_the_array(seeds, monkeypatch):
    monkeypatch.setattr(
        "tests.reference.run.meets", lambda theorem, premise: theorem.problem.name == premise.name
    )
    monkeypatch.setattr(campaign, "mmcheck_verdict", agreement.reference_verdict)
    citing = [seed for seed in seeds if seed.name.startswith("random cited")]
    assert "accepted the false bound" in descriptions(citing, 100)


def test_a_checker_that_refuses_too_much_is_caught(seeds, monkeypatch):
    monkeypatch.setattr(
        campaign, "mmcheck_verdict", lambda *_: agreement.Verdict(status="rejected")
    )
    assert "the reference" in descriptions(seeds, 60)


def test_a_crash_is_caught(seeds, monkeypatch):
    monkeypatch.setattr(campaign, "mmcheck_verdict", lambda data, *_: data[len(data)])
    assert "raised IndexError" in descriptions(seeds, 1)


def test_a_hang_is_caught(seeds, monkeypatch):
    def spin(*_):
        while True:
            pass

    monkeypatch.setattr(campaign, "mmcheck_verdict", spin)
    monkeypatch.setattr(campaign, "HANG", 0.01)
    assert "ran for" in descriptions(seeds, 1)
