"""Rows on demand and substitution, against the full list of rows and against mmcheck."""

import numpy as np
import pytest

from mmcheck.verify import check_file
from mmprove.bounds.table import Table, table_of
from mmprove.certificate.arrays import unpack_array
from mmprove.certificate.reading import read_records
from mmprove.certificate.records import write_certificate
from mmprove.families.naming import named
from mmprove.kernels.steps import MIRROR
from mmprove.proving.prove import Request, prove
from mmprove.search.pencil import by_pencil
from mmprove.search.substitution import by_substitution
from mmprove.search.transport import by_transport
from mmprove.search.tree import capping, climbing, lean
from mmprove.search.tree.arena import Arena, Goal
from mmprove.search.tree.flats import flats_of
from tests.support.proving import shipped_table
from tests.support.trees import arena_for, climbed, proof_of


def verified_lower(table, tmp_path):
    write_certificate(tmp_path / "proof.mmcert", table.certificate())
    outcome = check_file(tmp_path / "proof.mmcert")
    assert outcome.status == "verified", outcome.error
    return outcome.theorem.lower


def hardest_goal(table):
    """Of those whose trees are short."""

    def steps(proof):
        return sum(record["steps"]["count"] for record in proof.records if "steps" in record)

    proof = max((p for p in map(table.best, range(len(table.atlas))) if steps(p) < 150), key=steps)
    return Goal.of(table.atlas, proof.orbit, proof.lower - 1, table.lowers)


def as_sets(masks):
    bits = np.unpackbits(masks.T.copy().view(np.uint8), axis=1, bitorder="little")
    return [frozenset(np.flatnonzero(row).tolist()) for row in bits]


@pytest.mark.parametrize("name", ["f2-2x3x3-15", "f3-2x2x2-7"])
def test_complete_flats_are_true_rows_and_imply_every_row(name):
    table = shipped_table(name)
    top = table.atlas.top
    arena = Arena(Goal.of(table.atlas, top, int(table.lowers[top]), table.lowers))
    flats = flats_of(arena, np.arange(0), arena.caps[arena.live], 2**20)
    assert flats.is_complete
    found = list(zip(as_sets(flats.masks), flats.limits, strict=True))
    assert (flats.masks == arena.masks(flats.subspaces, arena.points[arena.live])).all()
    assert (flats.limits == arena.limits(flats.subspaces)).all()
    _, masks, limits = arena.capacity_rows
    assert len(limits)
    for points, limit in zip(as_sets(masks), limits, strict=True):
        assert limit == arena.terms or any(
            points <= others and other <= limit for others, other in found
        )
    assert not flats_of(arena, np.arange(0), arena.caps[arena.live], 1).is_complete


@pytest.mark.parametrize(("name", "q", "rank"), [("poly4", 2, 9), ("trunc4", 3, 8)])
@pytest.mark.parametrize("starved", [False, True], ids=["all rows", "few rows, many parts"])
def test_a_tree_with_rows_on_demand_is_verified(name, q, rank, starved, monkeypatch, tmp_path):
    request = Request(named(name, q), rank, tmp_path, scheme_effort=0, ascent=True)
    table = table_of(read_records(prove(request).outcome.path))
    monkeypatch.setattr(lean, "MOST_LISTED", 0)
    if starved:
        for constant in ("LEAST_WIDTH", "MOST_WIDTH"):
            monkeypatch.setattr(lean, constant, 1)
        for constant in ("TRIAL_NODES", "PART_COST"):
            monkeypatch.setattr(climbing, constant, 1)
        monkeypatch.setattr(capping, "FEW_POINTS", 0)
    proof = proof_of(climbed(lean.LeanArena(hardest_goal(table))))
    assert (len(proof.records) > 1) == starved
    table.proofs = dict(sorted((table.proofs | {proof.key: proof}).items()))
    assert any(kept is proof for kept in table.trimmed())
    assert verified_lower(table, tmp_path) == table.lowers[table.atlas.top]


def test_no_tree_passes_the_rank_and_one_out_of_work_says_so():
    table = shipped_table("f2-2x2x2-7")
    assert len(climbed(arena_for(table, table.atlas.top, 7)).scheme) == 7
    climber = climbed(lean.LeanArena(hardest_goal(shipped_table("f2-2x3x4-20"))), quota=1)
    assert not climber.is_done and climber.left(2)


@pytest.mark.parametrize(("name", "q"), [("trunc5", 2), ("poly4", 3)])
def test_substitution_with_mirrors_is_verified(name, q, monkeypatch, tmp_path):
    monkeypatch.setattr(capping, "FEW_POINTS", 4)
    table = Table(named(name, q))
    atlas = table.atlas
    for orbit in np.flatnonzero(atlas.dimensions <= 1).tolist():
        table.offer(by_pencil(atlas, orbit, -1))
    for orbit in np.flatnonzero(atlas.dimensions > 1).tolist():
        table.offer(by_transport(atlas, orbit, table.lowers))
        table.offer(by_substitution(atlas, orbit, table.lowers, int(table.lowers[orbit])))
    assert MIRROR in unpack_array(table.best(atlas.top).records[0]["steps"])
    assert verified_lower(table, tmp_path) == 2 * atlas.problem.dimension - 1
