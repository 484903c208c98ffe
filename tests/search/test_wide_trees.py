"""The way for thousands of points, on a few hundred: an anchor, and rows that frames lend."""

from collections import Counter

import numpy as np

from mmprove.certificate.publishing import publish
from mmprove.proving.trees import Tree
from mmprove.running import tasks
from mmprove.search.transport import restated
from mmprove.search.tree import climbing, lean
from mmprove.search.tree.arena import Goal
from tests.support.proving import shipped_table
from tests.support.trees import carry_out


def weakened(name, most):
    """The table with its hyperplanes at `most`, so that no point of the last tree is dead."""
    table = shipped_table(name)
    for orbit in table.atlas.below[table.atlas.top]:
        table.add(restated(table.atlas, table.best(orbit), most))
        table.lowers[orbit] = most
    return table


def test_an_anchored_tree_with_lent_rows_is_grown_in_stretches(monkeypatch, tmp_path):
    for name, value in {"MANY_POINTS": 100, "LEAST_WIDTH": 2**10, "MIRROR_ENTRIES": 2**20}.items():
        monkeypatch.setattr(lean, name, value)
    monkeypatch.setattr(climbing, "FEW_OPEN_POINTS", 150)
    doubts, judge = Counter(), climbing.Climber.is_doubtful

    def counted(*arguments):
        doubts[verdict := judge(*arguments)] += 1
        return verdict

    monkeypatch.setattr(climbing.Climber, "is_doubtful", counted)
    table = weakened("f3-2x3x3-15", 13)
    goal = Goal.of(table.atlas, table.atlas.top, 14, table.lowers)
    arena = lean.LeanArena(goal)
    images = arena.live[arena.permutations[:, np.searchsorted(arena.live, arena.anchor)]]
    assert len(set(images.tolist())) == 312  # every point of rank 2
    assert np.count_nonzero(images == arena.anchor) >= table.atlas.group.order // 312

    monkeypatch.setattr(tasks, "STRETCH", 3 * 10**6)
    lowers = table.lowers[:-1].astype(np.uint8).tobytes()
    tree = Tree(tasks.Extend(table.problem, table.atlas.top, 14, lowers, None, 0))
    assert len(carry_out(tree.grow(10**12))) > 2
    proof = tree.proof()
    assert doubts[True] and doubts[False]
    table.proofs.pop(proof.key)
    table.add(proof)
    table.trim = True
    assert publish(tmp_path / "wide.mmcert", table.certificate(), 1).theorem.lower == 15
