"""The way for thousands of points, on a few hundred: an anchor, and rows that frames lend."""

from collections import Counter

import numpy as np

from mmprove.certificate.publishing import publish
from mmprove.proving import raising
from mmprove.proving.tasks import Climb
from mmprove.search.transport import restated
from mmprove.search.tree import climbing
from mmprove.search.tree.arena import Goal
from tests.support.proving import shipped_table


def weakened(name, most):
    """The table with its hyperplanes at `most`, so that no point of the last tree is dead."""
    table = shipped_table(name)
    for orbit in table.atlas.below[table.atlas.top]:
        table.add(restated(table.atlas, table.best(orbit), most))
        table.lowers[orbit] = most
    return table


def test_an_anchored_tree_with_lent_rows_is_verified(monkeypatch, tmp_path):
    for name, value in {"MANY_POINTS": 100, "FEW_OPEN_POINTS": 150, "LEAST_WIDTH": 2**10}.items():
        monkeypatch.setattr(climbing, name, value)
    doubts, judge = Counter(), climbing.Climber.is_doubtful

    def counted(*arguments):
        doubts[verdict := judge(*arguments)] += 1
        return verdict

    monkeypatch.setattr(climbing.Climber, "is_doubtful", counted)
    table = weakened("f3-2x3x3-15", 13)
    goal = Goal.of(table.atlas, table.atlas.top, 14, table.lowers)
    arena = climbing.LeanArena(goal, 10**10)
    images = arena.live[arena.permutations[:, np.searchsorted(arena.live, arena.anchor)]]
    assert len(set(images.tolist())) == 312  # every point of rank 2
    assert np.count_nonzero(images == arena.anchor) >= table.atlas.group.order // 312

    proof = climbing.climb(goal, 10**10).proof
    assert doubts[True] and doubts[False]
    table.proofs.pop(proof.key)
    table.add(proof)
    table.trim = True
    assert publish(tmp_path / "wide.mmcert", table.certificate(), 1).theorem.lower == 15


def test_a_tree_with_many_live_points_is_climbed(monkeypatch):
    table = weakened("f3-2x3x3-15", 13)
    table.lowers[table.atlas.top] = 14

    def first_task():
        work = raising.Raising(table.atlas, table.atlas.top, table.lowers, 15, 15, seed=0)
        return next(work.grow_tree(10**6))[0]

    assert not isinstance(first_task(), Climb)
    monkeypatch.setattr(raising, "MANY_POINTS", 363)
    assert isinstance(first_task(), Climb)
