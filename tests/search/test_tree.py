import highspy
import numpy as np
import pytest

from mmprove.kernels.steps import ASSUME
from mmprove.search.tree import sampling
from mmprove.search.tree.arena import Arena, Goal
from mmprove.search.tree.growing import branch, root_job
from mmprove.search.tree.sampling import blamed_orbits, estimate_tree
from tests.support.proving import shipped_table


def arenas(table):
    """The last raise of each orbit, and the one after it."""
    for orbit in range(1, len(table.atlas)):
        for terms in (table.lowers[orbit] - 1, table.lowers[orbit]):
            yield Arena(Goal.of(table.atlas, orbit, int(terms), table.lowers))


def optimum_by_highs(arena):
    _, masks, limits = arena.capacity_rows
    count = len(arena.live)
    loads = np.unpackbits(masks.T.copy().view(np.uint8), axis=1, bitorder="little")[:, :count]
    rows = zip([*loads, *arena.pencil_rows[0]], [*limits, *arena.pencil_rows[1]], strict=True)
    model, columns = highspy.Highs(), np.arange(count, dtype=np.int32)
    model.setOptionValue("output_flag", False)
    model.addVars(count, np.zeros(count), arena.caps[arena.live].astype(float))
    model.changeColsCost(count, columns, -np.ones(count))
    for load, limit in rows:
        model.addRow(-np.inf, limit, count, columns, load.astype(float))
    model.run()
    return sum(model.getSolution().col_value)


@pytest.mark.parametrize("name", ["f2-2x3x3-15", "f2-2x3x4-20", "f3-2x2x2-7"])
def test_the_root_lp_agrees_with_highs(name):
    verdicts = []
    for arena in arenas(shipped_table(name)):
        optimum = optimum_by_highs(arena)
        refuted = branch(arena, root_job(arena), 1, 1).trace.steps[0] != ASSUME
        if not arena.terms - 0.3 < optimum < arena.terms - 1e-6:  # ours may miss a slight margin
            assert refuted == (optimum < arena.terms - 0.1)
            verdicts.append(refuted)
    assert len(set(verdicts)) == 2


def count_nodes(arena):
    jobs, nodes = [root_job(arena)], 0
    while jobs:
        stretch = branch(arena, jobs.pop(0), 5000, 5000)
        jobs, nodes = stretch.left + jobs, nodes + stretch.nodes
    return nodes


def test_sampling_estimates_the_size_of_a_tree(monkeypatch):
    monkeypatch.setattr(sampling, "SAMPLE_NODES", 600)
    table = shipped_table("f2-2x3x3-15")
    orbit = table.atlas.of_dimension(4)[3]
    arena = Arena(Goal.of(table.atlas, orbit, int(table.lowers[orbit]), table.lowers))
    nodes = count_nodes(arena)
    assert nodes > 3 * sampling.SAMPLE_NODES, "a smaller tree is not sampled but searched"
    estimates = [estimate_tree(arena, arena.capacity_rows, 10**9, seed).nodes for seed in range(5)]
    assert nodes / 5 < np.median(estimates) < nodes * 5


def test_only_orbits_inside_the_subspace_are_blamed():
    table = shipped_table("f2-2x3x3-15")
    orbit = table.atlas.of_dimension(4)[3]
    arena = Arena(Goal.of(table.atlas, orbit, int(table.lowers[orbit]), table.lowers))
    leaves = estimate_tree(arena, arena.capacity_rows, 10**6, 0).leaves
    blamed, _ = blamed_orbits(arena, leaves, 10**9)
    assert blamed and set(blamed) <= set(table.atlas.inner(orbit))
