"""A few quick cases of benchmarks/sweep.py."""

from dataclasses import replace

import pytest

from benchmarks import sweep

TABLE = """field,tensor,lower,upper
2,trunc4,8,8
3,ext3,6,6
5,cyclic3,4,4
2,trunc5,10,11
2,cyclic9,19,19
"""


@pytest.fixture
def cases(tmp_path):
    (tmp_path / "table.csv").write_text(TABLE)
    return sweep.known_cases(tmp_path / "table.csv")


def test_each_rank_is_reached_also_in_another_basis_and_one_more_is_tried(cases, tmp_path):
    trials = list(sweep.sweep(cases, 100, tmp_path))
    assert [trial.lower for trial in trials] == [6] * 3 + [4] * 3 + [8] * 3
    assert not any(trial.contradicts for trial in trials)


def test_a_rank_that_is_stated_too_low_is_passed(cases, tmp_path):
    trials = sweep.sweep([replace(cases[-1], rank=7)], 100, tmp_path)
    assert [trial.aim for trial in trials if trial.contradicts] == list(sweep.AIMS)


def test_only_runs_that_fell_short_are_repeated(cases, tmp_path, monkeypatch):
    assert any(trial.is_short for trial in sweep.sweep(cases[:1], 0, tmp_path))
    trials = list(sweep.sweep(cases[:1], 100, tmp_path))
    assert not any(trial.is_short for trial in trials)
    monkeypatch.delattr(sweep, "try_case")
    assert list(sweep.sweep(cases[:1], 200, tmp_path)) == trials
