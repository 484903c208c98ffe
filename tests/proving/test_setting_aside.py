"""Matrix products whose proofs set vectors aside, and so are written in format 2."""

import numpy as np
import pytest

import mmprove
from mmprove.bounds.table import Table, table_of
from mmprove.certificate.publishing import publish
from mmprove.certificate.reading import read_records
from mmprove.families.matrix import MatrixProduct
from mmprove.proving import tuning
from mmprove.search.aside import bound_by_setting_aside, by_setting_aside, replace_spans
from mmprove.search.flips import restrict
from mmprove.search.pencil import by_pencil
from mmprove.search.span import by_span
from mmprove.views.explain.story import explain_record
from mmprove.views.outline import Outline
from tests.support.proving import run_prove, shipped_table

PLANES = [[0, 1, 0, 0], [0, 1, 1, 1]]  # each with the identity: F2[x]/(x^2), and the field F4


@pytest.fixture(scope="module")
def proved(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patches:
        patches.setattr(tuning, "ASIDE_WORK", 0)
        return mmprove.prove("2x2x5", 2, 18, tmp_path_factory.mktemp("aside"), table_effort=1)


def set_aside_in(table, orbit):
    lower = bound_by_setting_aside(table.atlas, orbit, table.lowers)
    table.offer(by_setting_aside(table.atlas, orbit, table.lowers, lower) if lower >= 0 else None)


def setting_aside(records):
    return [index for index, record in enumerate(records) if "aside" in record]


def test_the_proof_is_in_format_2_and_is_read_as_a_matrix_product(proved):
    records = read_records(proved.path)
    assert proved.proves("F2 2x2x5 = 18") and records[0]["version"] == 2
    assert setting_aside(records)
    table = table_of(records)
    assert table.problem == MatrixProduct(2, (2, 2, 5))
    assert list(table.certificate()) == records


def test_an_easy_proof_stays_in_format_1(tmp_path):
    assert read_records(mmprove.prove("2x2x4", 2, 14, tmp_path).path)[0]["version"] == 1


def test_a_run_starts_from_it(proved, tmp_path):
    result = run_prove("2x2x5", 2, 18, tmp_path, "--from", proved.path, "--effort", 0)
    assert result.returncode == 0 and "F2 2x2x5 = 18" in result.stdout
    assert setting_aside(read_records(tmp_path / "f2-2x2x5-18.mmcert"))


def test_explain_gives_the_gain(proved):
    outline = Outline(read_records(proved.path))
    index = setting_aside(outline.records)[-1]
    record = outline.records[index]
    kept = outline.records[record["source"]]["lower"]
    lines = [line for paragraph in explain_record(outline, index, None) for line in paragraph]
    assert f"R(T_S) >= {kept} + {record['lower'] - kept}." in " ".join(lines)


@pytest.mark.parametrize(
    ("q", "shape"), [(2, (2, 3, 2)), (2, (3, 3, 2)), (3, (2, 2, 3)), (5, (2, 2, 2)), (2, (1, 3, 2))]
)
def test_setting_aside_alone_gives_a_certificate(q, shape, tmp_path):
    problem = MatrixProduct(q, shape)
    assert problem.linear_group.order == problem.group.order
    table = Table(problem)
    table.add(by_pencil(table.atlas, 0, -1))
    for orbit in range(len(table.atlas)):
        set_aside_in(table, orbit)
    lower = publish(tmp_path / "aside.mmcert", table.certificate(), 1).theorem.lower
    assert lower >= max(shape[:2]) * shape[2]


@pytest.mark.parametrize("name", ["f2-2x3x4-20", "f3-2x3x3-15"])
def test_no_bound_passes_a_restricted_scheme_and_some_meet_the_table(name):
    table, met = shipped_table(name), 0
    for orbit, basis in enumerate(table.atlas.bases):
        lowers = np.where(np.arange(len(table.atlas)) == orbit, 0, table.lowers)
        best = bound_by_setting_aside(table.atlas, orbit, lowers)
        if proof := by_setting_aside(table.atlas, orbit, lowers, best):
            upper = len(restrict(table.scheme, basis, table.atlas.q))
            assert proof.lower <= upper
            met += proof.lower >= table.lowers[orbit]
    assert met >= 5


def test_a_span_record_gives_way_only_to_as_good_a_bound(tmp_path):
    table = Table(MatrixProduct(2, (2, 2, 2)))
    atlas = table.atlas
    for orbit in [0, *atlas.of_dimension(1)]:
        table.add(by_pencil(atlas, orbit, -1))
    triangular, field = (atlas.orbit(np.array([[1, 0, 0, 1], row])) for row in PLANES)
    table.add(by_span(atlas, triangular, 5))
    assert table.has_span and replace_spans(table) and table.best(triangular).sets_aside
    table.add(by_span(atlas, field, 5))
    assert not replace_spans(table) and table.best(field).rule == "span"


def test_saved_trees_that_rest_on_it_are_taken_by_another_run(monkeypatch, tmp_path):
    with monkeypatch.context() as patches:
        patches.setattr(tuning, "ASIDE_WORK", 0)
        mmprove.prove("2x2x5", 2, 19, tmp_path, table_effort=1, effort=1).path.unlink()
    verdict = mmprove.prove("2x2x5", 2, 18, tmp_path, seed=1, time_limit=0)
    assert verdict.theorem.lower == 18 and setting_aside(read_records(verdict.path))
