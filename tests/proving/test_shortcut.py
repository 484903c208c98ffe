"""The pass before the rounds, which raises no orbit past what the target asks of it."""

import shutil

import pytest

from mmprove.bounds.table import table_of
from mmprove.certificate.reading import read_records
from mmprove.families.naming import named
from mmprove.proving.campaign import Campaign
from mmprove.proving.prove import Request, prove
from mmprove.support.progress import Progress
from tests.support.proving import prove_until_interrupted, shipped_table


def proved(name, target, out, **options):
    result = prove(Request(named(name, 2), target, out, **options), Progress())
    return result, table_of(read_records(result.outcome.path))


def test_it_ends_a_run_with_a_bound_for_every_orbit(tmp_path, capsys):
    result, table = proved("2x3x3", 15, tmp_path)
    said = capsys.readouterr().err
    assert "shortcut: 15 <= rank <= 15" in said and "effort 0" not in said
    assert not result.reasons and (table.lowers >= 0).all()


def test_a_table_effort_raises_the_orbits_that_it_leaves(tmp_path, capsys):
    _, short = proved("2x3x3", 15, tmp_path / "short")
    capsys.readouterr()
    _, whole = proved("2x3x3", 15, tmp_path / "whole", table_effort=1)
    assert "shortcut" not in capsys.readouterr().err
    assert (whole.lowers >= short.lowers).all() and (whole.lowers > short.lowers).any()


def test_where_it_falls_short_the_first_round_still_raises_every_orbit(monkeypatch, tmp_path):
    ceiling = Campaign.ceiling
    monkeypatch.setattr(
        Campaign, "ceiling", lambda self, orbit: 0 if self.is_on_shortcut else ceiling(self, orbit)
    )
    result, table = proved("2x2x3", 11, tmp_path, effort=0)
    assert not result.reasons
    assert (table.lowers == shipped_table("f2-2x2x3-11").lowers).all()


def test_a_false_target_is_found_out_though_the_walks_stop_at_it(tmp_path):
    result, _ = proved("2x2x2", 8, tmp_path, effort=0)  # the walks start from 8 terms
    assert result.reasons == ["the target is false: a decomposition into 7 terms exists"]


@pytest.mark.parametrize("saves", [20, 60])
def test_a_run_that_was_stopped_on_it_resumes(saves, monkeypatch, tmp_path, capsys):
    whole = proved("2x3x3", 15, tmp_path)[0].outcome.path.read_bytes()
    shutil.rmtree(tmp_path)
    prove_until_interrupted(Request(named("2x3x3", 2), 15, tmp_path), saves, monkeypatch)
    assert proved("2x3x3", 15, tmp_path)[0].outcome.path.read_bytes() == whole
    assert f"resumed {saves} saved tasks" in capsys.readouterr().err
