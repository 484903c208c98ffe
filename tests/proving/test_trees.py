"""One driver for every tree: in stretches, stopped by an allowance, and put together again."""

import msgpack
import numpy as np
import pytest

from mmprove.certificate.publishing import publish
from mmprove.proving import trees, tuning
from mmprove.proving.trees import Tree, saved_trees
from mmprove.running import tasks
from mmprove.running.tasks import Extend
from tests.support.proving import shipped_table
from tests.support.trees import carry_out


@pytest.fixture
def table(monkeypatch):
    for module in (tasks, trees):
        monkeypatch.setattr(module, "STRETCH", 5000)
    return shipped_table("f2-2x3x4-20")


def costliest_tree(table):
    best = (table.best(orbit) for orbit in range(len(table.atlas)))
    old = max(best, key=lambda p: sum(r["steps"]["count"] for r in p.records if "steps" in r))
    lowers = table.lowers[table.atlas.inner(old.orbit)].astype(np.uint8).tobytes()
    return Tree(Extend(table.problem, old.orbit, old.lower - 1, lowers, None, 0))


def test_a_tree_is_the_same_however_often_it_is_stopped(table, tmp_path):
    whole, stopped, stops = costliest_tree(table), costliest_tree(table), 0
    carry_out(whole.grow(10**12))
    while stopped.pending:
        assert stopped.proof() is None
        carry_out(stopped.grow(stopped.price + 1))
        stops += 1
    proof = whole.proof()
    assert stops > 5 and len(proof.records) > 5 and stopped.proof() == proof
    table.proofs = dict(sorted((table.proofs | {proof.key: proof}).items()))
    assert any(kept is proof for kept in table.trimmed())
    assert publish(tmp_path / "parts.mmcert", table.certificate(), 1).theorem.lower == 20


def test_saved_stretches_give_the_tree_as_far_as_it_had_come(table):
    whole = costliest_tree(table)
    done = carry_out(whole.grow(10**12))
    saved = {msgpack.packb(task.job): [(task, task.perform())] for task in done[:4]}
    (tree,) = saved_trees(saved)
    assert len(carry_out(tree.grow(10**12))) == len(done) - 4
    assert tree.proof() == whole.proof()


def test_a_false_goal_ends_with_a_scheme(monkeypatch):
    table = shipped_table("f2-2x2x2-7")
    monkeypatch.setattr(tuning, "WINDOW", 2)
    lowers = table.lowers[:-1].astype(np.uint8).tobytes()
    tree = Tree(Extend(table.problem, table.atlas.top, 7, lowers, None, 0))
    carry_out(tree.grow(10**12))
    assert len(tree.scheme) == 7 and tree.proof() is None
