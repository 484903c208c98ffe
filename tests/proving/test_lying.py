"""A corrupted producer "proves" what a decomposition contradicts; mmcheck refuses each time."""

import numpy as np
import pytest

import mmprove
from mmcheck.verify import check_file
from mmprove.algebra.tensor import Scheme
from mmprove.bounds.table import Proof, key_of, table_of
from mmprove.certificate.reading import read_records
from mmprove.certificate.records import write_certificate
from mmprove.families.modular import ModularProduct
from mmprove.families.naming import named
from mmprove.kernels import completion as columns
from mmprove.kernels.steps import ASSUME, CLOSE
from mmprove.proving.prove import Request, prove
from mmprove.search.completion import Refutation
from mmprove.search.tree.recording import Trace
from mmprove.support.errors import Fault
from tests.support.proving import shipped_table
from tests.support.trees import arena_for, climbed, trace_of

MATRICES = ["f2-2x2x2-7", "f3-2x2x2-7", "f2-2x2x3-11"]
OTHERS = ["f2-trunc4-8", "f3-ext3-6", "f2-poly3-6"]


@pytest.fixture(scope="module")
def proved(tmp_path_factory):
    return tmp_path_factory.mktemp("honest")


@pytest.fixture(params=MATRICES + OTHERS)
def table(request, proved):
    if request.param in MATRICES:
        return shipped_table(request.param)
    path = proved / f"{request.param}.mmcert"
    if not path.exists():
        field, name, rank = request.param.split("-")
        mmprove.prove(name, field, int(rank), proved)
    return table_of(read_records(path))


def top_arena(table, lowers=None):
    """The search for one term more than the table's own decomposition has."""
    return arena_for(table, table.atlas.top, len(table.scheme), lowers)


def search(arena):
    climber = climbed(arena)
    assert climber.is_done, "the lie was too small to prove anything"
    return trace_of(climber)


def refusal(table, proof, tmp_path):
    assert proof.lower > len(table.scheme)
    table.add(proof)
    table.scheme = None  # so that nothing but the rules stands in the lie's way
    write_certificate(tmp_path / "lie.mmcert", table.certificate())
    outcome = check_file(tmp_path / "lie.mmcert")
    assert outcome.status == "rejected" and outcome.theorem is None
    return outcome.error


def lie(table, arena, tmp_path):
    trace = search(arena)
    return refusal(table, arena.writer(completes=True).proof([], trace), tmp_path)


def inflated(table):
    return table.lowers + 2 * (table.atlas.dimensions == table.problem.dimension - 1)


def test_the_honest_search_finds_the_decomposition(table):
    arena = top_arena(table)
    assert isinstance(climbed(arena).scheme, Scheme)


def test_a_table_with_inflated_records(table, tmp_path):
    arena = top_arena(table, inflated(table))
    for orbit in np.flatnonzero(inflated(table) > table.lowers).tolist():
        *parts, last = table.best(orbit).records
        lower = last["lower"] + 2
        table.add(Proof(key_of(orbit, lower), [*parts, last | {"lower": lower}]))
    assert lie(table, arena, tmp_path).startswith("record")


def test_a_table_that_is_inflated_only_in_the_search(table, tmp_path):
    arena = top_arena(table, inflated(table))
    trace = search(arena)
    arena.lowers = table.lowers
    proof = arena.writer(completes=False).proof([], trace)
    assert "no contradiction" in refusal(table, proof, tmp_path)


@pytest.mark.parametrize("table", MATRICES, indirect=True)  # only they have pencil rows
def test_an_lp_that_misreads_its_limits(table, tmp_path):
    arena = top_arena(table)
    loads, limits = arena.pencil_rows
    arena.pencil_rows = loads + 1, limits
    assert "no contradiction" in lie(table, arena, tmp_path)


def test_a_group_that_moves_any_point_to_any_other(table, tmp_path):
    arena = top_arena(table)
    count, points = arena.permutations.shape
    arena.permutations = ((np.arange(count)[:, None] + np.arange(points)) % points).astype(np.int16)
    arena.completer.settle = claim_no_candidates(arena.completer)
    assert "step" in lie(table, arena, tmp_path)


def claim_no_candidates(completer):
    honest = completer.settle

    def settle(profile, most_work):
        result = honest(profile, most_work)
        if isinstance(result, Refutation):
            return result
        log = completer.logged_refutation()
        root = log.nodes[:1].copy()
        root[0, columns.CHILDREN] = root[0, columns.MAP_COUNT] = 0
        root[0, columns.EFFORT] = 16
        return Refutation(root, log.pencil_uses[: root[0, columns.PENCIL_COUNT]], log.maps[:0])

    return settle


def test_a_filter_that_drops_every_candidate_of_a_real_profile(table, tmp_path):
    arena = top_arena(table)
    arena.completer.settle = claim_no_candidates(arena.completer)
    assert "candidates, but 0 children" in lie(table, arena, tmp_path)


def test_a_filter_that_overstates_its_ranks(table, tmp_path):
    arena = top_arena(table)
    completer = arena.completer
    completer.ranks = completer.ranks + 3  # every profile now seems to break a pencil
    assert "completion: node" in lie(table, arena, tmp_path)


def test_pruning_that_closes_open_branches(table, tmp_path):
    arena = top_arena(table)
    steps = np.array([ASSUME, CLOSE] * len(arena.points) + [CLOSE])
    trace = Trace.joined([arena.opening(), Trace(steps=steps, points=np.arange(len(arena.points)))])
    proof = arena.writer(completes=False).proof([], trace)
    assert "no point is assumed more often" in refusal(table, proof, tmp_path)


def test_pruning_that_skips_a_job(table, tmp_path):
    """A part states that a subtree is done, though nobody ran it."""
    arena = top_arena(table)
    writer, nothing_left = arena.writer(completes=False), np.zeros((1, len(arena.points)), int)
    part = writer.part(arena.opening(), np.zeros(0, int), nothing_left)
    ending = Trace(steps=np.array([3]), sizes=np.array([0]), floors=np.array([1]))
    assert "excludes more than was proved" in refusal(table, writer.proof([part], ending), tmp_path)


class WithTheGroupOfAField(ModularProduct):
    """It takes every nonzero input for a unit, so one good slice stands for all of them."""

    def triples(self):
        return named("ext3", self.q).triples()


def test_a_family_that_claims_the_symmetries_of_another(tmp_path):
    honest = named("mod(x^3+2x)", 3)  # three coordinates multiplied one by one: rank 3
    with pytest.raises(Fault, match=r"record 0 \(header\).*symmetry"):
        prove(Request(WithTheGroupOfAField(3, honest.modulus), 4, tmp_path))
    assert not list(tmp_path.glob("*.mmcert"))


def test_a_header_that_gives_its_array_the_name_of_a_harder_one(tmp_path):
    """F2 ext4 has rank 9, and trunc4 has rank 8."""
    header, *body = read_records(mmprove.prove("ext4", 2, 9, tmp_path).path)
    write_certificate(tmp_path / "lie.mmcert", [header | {"name": "trunc4"}, *body])
    verdict = mmprove.check(tmp_path / "lie.mmcert")
    assert verdict.status == "rejected" and "is ext4, not trunc4" in verdict.error
