"""A partial profile that is completed in place of the full ones above it."""

import numpy as np

from mmcheck.verify import check_file
from mmprove.certificate.records import write_certificate
from mmprove.kernels.steps import ASSUME, COMPLETE, MIRROR, REFUTE
from mmprove.search.tree.arena import Arena, Goal
from mmprove.search.tree.growing import root_job, run_job
from mmprove.search.tree.merging import frames_of
from mmprove.search.tree.recording import Trace
from tests.support.proving import shipped_table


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
        arena = Arena(Goal.of(table.atlas, proof.orbit, proof.lower - 1, table.lowers))
        stretch = run_job(arena, root_job(arena), 10**9, 10**8)
        merged += len(stretch.profiles) - np.count_nonzero(stretch.trace.steps == COMPLETE)
        again = arena.writer(completes=True).proof(
            [], Trace.joined([arena.opening(), stretch.trace])
        )
        records = table.records_of([*table.resting_on(again.cited()), again])
        write_certificate(tmp_path / "merged.mmcert", [header, *records, terms])
        outcome = check_file(tmp_path / "merged.mmcert")
        assert outcome.status == "verified", outcome.error
    assert merged > 0
