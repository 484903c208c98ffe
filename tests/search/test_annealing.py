"""Pencils whose values are matrices: their excesses, and completions that use them."""

import numpy as np
import pytest

from mmcheck.verify import check_file
from mmprove.algebra.linear import rank
from mmprove.algebra.tensor import Scheme
from mmprove.certificate.records import write_certificate
from mmprove.kernels.lanes import unpack
from mmprove.kernels.steps import ASSUME, COMPLETE
from mmprove.search.completion import Refutation
from mmprove.search.tree.arena import Arena, Goal
from mmprove.search.tree.growing import branch, root_job
from mmprove.search.tree.recording import Trace
from tests.search.test_completion import shortest_profiles
from tests.support.proving import shipped_table

CASES = ["f2-2x3x3-15", "f2-2x3x4-20", "f3-2x3x3-15"]
WORK = 2**16


def excess_of(pencil, tensor, factors, q):
    entries = unpack(np.array(pencil.entries), q, len(tensor))
    phi = entries.T.reshape(len(tensor), pencil.rows, pencil.columns)
    flattened = sum(np.kron(block, slice_) for block, slice_ in zip(phi, tensor, strict=True))
    return sum(rank(value, q) for value in np.tensordot(factors, phi, 1)) - rank(flattened, q)


def with_pencils(name, count):
    for arena, profile in shortest_profiles(shipped_table(name), count):
        if arena.completer.annealer.shapes:
            yield arena, profile, arena.completer.annealer.find(arena.points[profile], WORK)


@pytest.mark.parametrize("name", CASES)
def test_the_excesses_are_right_and_a_real_profile_has_no_negative_one(name):
    checked = 0
    for arena, profile, found in with_pencils(name, 10):
        tensor, factors = arena.completer.tensor, arena.points[profile]
        for pencil, excess in list(found.items())[:20]:
            assert 0 <= excess == excess_of(pencil, tensor, factors, arena.atlas.q)
            checked += 1
    assert checked >= 20


@pytest.mark.parametrize("name", CASES)
def test_a_real_profile_is_never_refuted(name):
    results = [a.completer.attempt(p, 10**6, found=f) for a, p, f in with_pencils(name, 12) if f]
    assert not any(isinstance(result, Refutation) for result in results)
    assert sum(isinstance(result, Scheme) for result in results) >= 3


def near_misses(table, dimension, least):
    """Refutations of profiles that meet every row, by matrix pencils of at least this excess."""
    for orbit in table.atlas.of_dimension(dimension):
        arena = Arena(Goal.of(table.atlas, orbit, int(table.lowers[orbit]), table.lowers))
        completer = arena.completer
        for profile in branch(arena, root_job(arena), 10**4, 16).profiles:
            found = completer.annealer.find(arena.points[profile], WORK)
            found = {pencil: excess for pencil, excess in found.items() if excess >= least}
            result = completer.attempt(profile, 10**6, found=found)
            if isinstance(result, Refutation) and result.pencil_uses.max() >= len(completer.ranks):
                yield arena, profile, result


@pytest.mark.parametrize(
    ("name", "dimension", "least"),
    [("f2-2x2x3-11", 4, 1), ("f2-2x3x3-15", 6, 0), ("f3-2x3x3-15", 4, 1)],
)
def test_the_checker_accepts_refutations_that_use_them(name, dimension, least, tmp_path):
    table, sizes = shipped_table(name), []
    header, *_, terms = table.contents()
    header["claim"]["lower"] = None
    for arena, profile, result in near_misses(table, dimension, least):
        steps = np.array([ASSUME] * len(profile) + [COMPLETE])
        trace = Trace(steps=steps, points=profile, refutations=[result])
        highs = np.full((len(profile), len(arena.points)), arena.terms)
        part = arena.writer(completes=True).part(trace, profile[:-1], highs)
        premises = list(table.records_of(table.resting_on([part["previous"]])))
        records = [header, *premises, part | {"previous": len(premises)}, terms]
        write_certificate(tmp_path / "refuted.mmcert", records)
        outcome = check_file(tmp_path / "refuted.mmcert")
        assert outcome.status == "verified", outcome.error
        sizes.append(len(result.nodes))
    assert len(sizes) >= 3 and max(sizes) > 1
