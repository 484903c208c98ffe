"""Proofs in format 2, by name, from a file and from Python."""

import json

import numpy as np
import pytest

import mmprove
from mmprove.bounds.table import Proof
from mmprove.certificate.reading import read_records
from mmprove.families.naming import named
from tests.support.proving import disguised, run_prove


@pytest.mark.parametrize(
    ("name", "q", "theorem"),
    [
        ("poly4", 2, "F2 poly4 = 9"),
        ("poly4x3", 3, "F3 poly4x3 = 7"),
        ("ext4", 3, "F3 ext4 = 9"),
        ("negacyclic4", 2, "F2 cyclic4 = 8"),
        ("trunc4", 5, "F5 trunc4 = 7"),
        ("mod(x^4+x^2+1)", 2, "F2 mod(x^4+x^2+1) = 9"),
    ],
)
def test_a_family_reaches_its_rank(name, q, theorem, tmp_path):
    verdict = mmprove.prove(name, field=q, target=int(theorem.split()[-1]), out=tmp_path)
    assert verdict and str(verdict.theorem) == theorem
    assert [verdict.path] == list(tmp_path.iterdir())
    assert mmprove.check(verdict.path) == verdict
    assert read_records(verdict.path)[0]["version"] == 2


def test_a_target_past_the_rank_is_not_reached(tmp_path):
    result = run_prove("trunc4", 2, 9, tmp_path)
    assert result.returncode == 1 and "a decomposition into 8 terms exists" in result.stdout
    assert mmprove.check(tmp_path / "f2-trunc4-8.mmcert").proves("F2 trunc4 = 8")


def test_an_array_in_a_file_is_proved_on_its_shortest_axis(tmp_path):
    array = disguised(named("poly3", 3).array, 3).transpose(2, 0, 1)
    (tmp_path / "mine.json").write_text(json.dumps(array.tolist()))
    result = run_prove(tmp_path / "mine.json", 3, 6, tmp_path)
    assert result.returncode == 0 and "on axis 1" in result.stderr
    (path,) = tmp_path.glob("f3-tensor-*-6.mmcert")
    assert mmprove.check(path).theorem.upper == 6


@pytest.mark.parametrize("tensor", ["2x2x2", (2, 2, 2), named("2x2x2", 2).array])
def test_a_matrix_product_stays_in_format_1_however_it_is_given(tensor, tmp_path):
    verdict = mmprove.prove(tensor, field="GF(2)", target=7, out=tmp_path)
    assert verdict.proves("F2 2x2x2 = 7") and read_records(verdict.path)[0]["version"] == 1


def test_an_array_with_no_symmetry_and_slices_that_depend(tmp_path):
    array = np.zeros((4, 5, 5), dtype=np.int64)
    array[:3, :4, :4] = np.random.default_rng(1).integers(3, size=(3, 4, 4))
    verdict = mmprove.prove(array, field=3, target=5, out=tmp_path)
    assert verdict.theorem.lower >= 5


@pytest.mark.parametrize("is_named", [True, False])
def test_a_file_of_format_2_is_taken_whole_by_a_later_run(is_named, tmp_path):
    tensor = "trunc5" if is_named else tmp_path / "mine.npy"
    np.save(tmp_path / "mine.npy", disguised(named("trunc5", 3).array, 3))
    earlier = mmprove.prove(tensor, field=3, target=9, out=tmp_path / "first").path
    result = run_prove(tensor, 3, 9, tmp_path, "--from", earlier, "--time-limit", 0)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    ("tensor", "options", "reason"),
    [
        ([[[1, 0], [1]]], {}, "ragged"),
        ("poly", {}, "cannot read"),
        ("poly3", {"field": 4}, "prime"),
        ("poly3", {"target": 0}, "target"),
        ("poly20", {"through": "ext20"}, "past what"),
    ],
)
def test_a_bad_request_is_a_value_error(tensor, options, reason, tmp_path):
    with pytest.raises(ValueError, match=reason):
        mmprove.prove(tensor, **{"field": 2, "target": 3, "out": tmp_path} | options)


def test_a_file_is_read_whatever_its_suffix_but_never_hides_a_name(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for name in ("mine.txt", "poly2"):
        (tmp_path / name).write_text(json.dumps(named("trunc2", 2).array.tolist()))
    np.savez("mine.npz", named("trunc2", 2).array)
    assert mmprove.prove("mine.txt", 2, 3).proves("F2 trunc2 = 3")
    assert mmprove.prove("poly2", 2, 3).proves("F2 poly2 = 3")
    with pytest.raises(ValueError, match=r"mine\.npz: this is an archive"):
        mmprove.prove("mine.npz", 2, 3)


def test_a_trimmed_proof_has_only_records_that_are_cited(tmp_path):
    whole = mmprove.prove("trunc4", 2, 8, tmp_path / "whole")
    trimmed = mmprove.prove("trunc4", 2, 8, tmp_path, trim=True)
    assert trimmed.theorem == whole.theorem
    records = read_records(trimmed.path)
    assert len(records) < len(read_records(whole.path))
    cited = {number for record in records for number in Proof(0, [record]).cited()}
    uncited = [record["type"] for n, record in enumerate(records) if n not in cited]
    assert uncited == ["header", "bound", "decomposition"]
