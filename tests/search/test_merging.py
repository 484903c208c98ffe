"""A partial profile that is completed in place of the full ones above it."""

import numpy as np

from mmcheck.verify import check_file
from mmprove.certificate.records import write_certificate
from mmprove.kernels.steps import ASSUME, COMPLETE, MIRROR, REFUTE
from mmprove.search.tree.merging import frames_of
from tests.support.proving import shipped_table
from tests.support.trees import arena_for, climbed, proof_of, trace_of


def test_a_frame_that_began_or_ends_outside_the_stretch_is_left_alone():
    whole = [ASSUME, MIRROR, ASSUME, COMPLETE, ASSUME, COMPLETE, REFUTE]
    steps = np.array([COMPLETE, REFUTE, *whole, ASSUME, ASSUME, COMPLETE])
    assert frames_of(steps, 1) == [(2, 8)]


def test_the_checker_accepts_trees_with_partial_profiles(tmp_path):
    table, merged = shipped_table("f2-2x3x4-20"), 0
    header, *_, terms = table.contents()
    header["claim"]["lower"] = None
    for proof in table.proofs.values():
        if proof.rule != "tree" or not proof.records[-1]["completion"]["terms"]["count"]:
            continue
        climber = climbed(arena_for(table, proof.orbit, proof.lower - 1))
        merged += climber.profiles - np.count_nonzero(trace_of(climber).steps == COMPLETE)
        again = proof_of(climber)
        records = table.records_of([*table.resting_on(again.cited()), again])
        write_certificate(tmp_path / "merged.mmcert", [header, *records, terms])
        outcome = check_file(tmp_path / "merged.mmcert")
        assert outcome.status == "verified", outcome.error
    assert merged > 0
