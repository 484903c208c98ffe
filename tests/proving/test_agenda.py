"""A run with no target, the choices that it makes, and what it says."""

import re
import shutil
import threading

import numpy as np
import pytest

import mmprove
from mmprove.bounds.table import table_of
from mmprove.certificate.reading import read_records
from mmprove.families.naming import named
from mmprove.proving import status, tuning
from mmprove.proving.prove import Request, prove
from mmprove.running.checkpoint import Checkpoint
from mmprove.running.clock import Clock
from mmprove.support.progress import Progress
from tests.support.proving import prove_until_interrupted


def proved(name, target, out, q=2, **options):
    result = prove(Request(named(name, q), target, out, **options), Progress())
    return result, read_records(result.outcome.path)


@pytest.fixture
def saves(monkeypatch):
    done, save = [], Checkpoint.save
    monkeypatch.setattr(
        Checkpoint, "save", lambda self, task, result: (done.append(task), save(self, task, result))
    )
    return done


@pytest.mark.parametrize(
    ("name", "q", "rank"), [("2x2x3", 2, 11), ("poly4", 2, 9), ("ext3", 3, 6), ("trunc4", 5, 7)]
)
def test_with_no_target_the_bounds_meet(name, q, rank, run, folder):
    code, out, _ = run(f"prove {name} --field {q} --jobs 1")
    assert code == 0 and out.splitlines()[-1] == f"rank = {rank}"
    assert [path.name for path in (folder / "out").iterdir()] == [f"f{q}-{name}-{rank}.mmcert"]


def test_a_target_far_past_the_rank_settles_the_case(tmp_path):
    result, _ = proved("trunc5", 128, tmp_path)
    assert str(result.outcome.theorem) == "F2 trunc5 = 11"
    assert result.reasons == ["the target is false: a decomposition into 11 terms exists"]


def test_a_spent_budget_gives_an_interval_and_an_estimate_and_more_goes_on(run, saves):
    code, out, _ = run("prove 2x3x3 --field 2 --budget 0.05 --jobs 1")
    *_, interval, estimate = out.splitlines()
    assert code == 0 and re.fullmatch(r"1[0-4] <= rank <= 1\d", interval)
    assert re.match(
        r"a rough estimate for 1\d, if it is true: .* of CPU time, and a cert", estimate
    )
    first = list(saves)
    saves.clear()
    code, out, error = run("prove 2x3x3 --field 2 --jobs 1")
    assert code == 0 and out.endswith("rank = 15\n")
    assert f"resumed {len(first)} saved tasks" in error and not any(t in first for t in saves)


def test_only_upper_lists_no_orbits_and_grows_no_tree(saves, tmp_path, capsys):
    result, _ = proved("2x2x3", None, tmp_path, only="upper", budget=0.5)
    assert result.outcome.theorem.upper == 11 and result.outcome.theorem.lower >= 6
    assert {task.kind for task in saves} == {"shorten"}
    assert "subspaces in" not in capsys.readouterr().err


def test_only_lower_spends_less_on_schemes(saves, tmp_path):
    def steps(only):
        saves.clear()
        proved("2x3x4", None, tmp_path / str(only), only=only, budget=1, jobs=1)
        return sum(task.effort for task in saves if task.kind == "shorten")

    assert 0 < steps("lower") < steps(None)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"only": "both"}, "only must be"),
        ({"only": "upper", "target": 7}, "seeks no lower bound"),
        ({"budget": -1}, "the budget must be"),
        ({"budget": float("nan")}, "the budget must be"),
    ],
)
def test_options_that_make_no_sense(options, cause, tmp_path):
    with pytest.raises(ValueError, match=cause):
        mmprove.prove("2x2x2", 2, out=tmp_path, **options)


@pytest.mark.parametrize("name", ["2x3x2", "3x2x2", "2x2x3"])
def test_the_sides_are_turned_once_the_head_start_is_over(name, monkeypatch, tmp_path):
    monkeypatch.setattr(tuning, "TABLE_HEAD_START", 0)
    result, _ = proved(name, None, tmp_path)
    assert result.outcome.path.name == f"f2-{name}-11.mmcert"
    assert str(result.outcome.theorem) == "F2 2x2x3 = 11"
    assert mmprove.check(result.outcome.path).proves(f"F2 {name} = 11")


def test_it_chooses_a_quotient_where_the_tensor_has_no_table(tmp_path):
    result, records = proved("trunc12", 24, tmp_path, scheme_effort=0, trim=True)
    assert result.outcome.theorem.lower >= 24
    assert records[0]["version"] == 2 and "quotient" in records[0]


@pytest.mark.parametrize(("name", "least"), [("4x4x4", 28), ("poly20", 39)])
def test_a_tensor_with_no_table_at_all_gets_an_interval(name, least, tmp_path):
    theorem = mmprove.prove(name, 2, out=tmp_path, budget=0.2, scheme_effort=0).theorem
    assert least <= theorem.lower < theorem.upper


def test_a_table_effort_raises_the_orbits_that_nobody_asks_for(tmp_path):
    short = table_of(proved("2x3x3", 15, tmp_path / "short")[1]).lowers
    whole = table_of(proved("2x3x3", 15, tmp_path / "whole", table_effort=1)[1]).lowers
    assert (short >= 0).all() and (whole >= short).all() and (whole > short).any()


@pytest.mark.parametrize("count", [12, 30])
def test_a_run_that_was_stopped_resumes_to_the_same_bytes(count, monkeypatch, tmp_path, capsys):
    whole = proved("2x3x3", 15, tmp_path)[0].outcome.path.read_bytes()
    shutil.rmtree(tmp_path)
    prove_until_interrupted(Request(named("2x3x3", 2), 15, tmp_path), count, monkeypatch)
    assert proved("2x3x3", 15, tmp_path)[0].outcome.path.read_bytes() == whole
    assert f"resumed {count} saved tasks" in capsys.readouterr().err


def test_with_no_time_it_writes_what_a_stopped_run_had_proved(monkeypatch, saves, tmp_path):
    fresh = proved("2x3x3", 15, tmp_path / "fresh", time_limit=0)[0].outcome.theorem.lower
    proved("2x3x3", 15, tmp_path / "whole")
    request = Request(named("2x3x3", 2), 15, tmp_path)
    prove_until_interrupted(request, len(saves) - 1, monkeypatch)
    saves.clear()
    assert proved("2x3x3", 15, tmp_path, time_limit=0)[0].outcome.theorem.lower > fresh
    assert not saves


def test_the_listing_of_orbits_is_given_up_at_the_time_limit(monkeypatch, tmp_path):
    over = threading.Event()
    monkeypatch.setattr(tuning, "LISTING_GRACE", 0)
    monkeypatch.setattr("mmprove.proving.posings.Posing.prepared", lambda *_: over.wait())
    result, _ = proved("2x2x3", 11, tmp_path, time_limit=0)
    over.set()
    assert result.reasons == ["the time limit ran out"] and result.outcome.theorem.upper == 11


def test_under_a_time_limit_a_table_that_is_slow_to_check_is_trimmed(monkeypatch, tmp_path, capsys):
    whole = proved("2x2x3", 11, tmp_path / "whole", time_limit=1000)[1]
    monkeypatch.setattr(tuning, "RECORD_COST", 10**9)
    trimmed = proved("2x2x3", 11, tmp_path, time_limit=1000)[1]
    assert "only what the theorem needs" in capsys.readouterr().err
    assert len(trimmed) < len(whole)


def test_polishing_never_makes_a_proof_longer(monkeypatch, tmp_path, capsys):
    def steps(out):
        request = Request(named("2x3x4", 2), 20, out, trim=True)
        records = read_records(prove(request, Progress(verbose=True)).outcome.path)
        return sum(record["steps"]["count"] for record in records if "steps" in record)

    plain = steps(tmp_path / "plain")
    assert "a cheaper tree" not in capsys.readouterr().err
    monkeypatch.setattr(tuning, "POLISH_COST", 1)
    monkeypatch.setattr(tuning, "POLISH_SHARE", 4)
    assert steps(tmp_path / "polished") <= plain
    assert "a cheaper tree" in capsys.readouterr().err


def test_the_live_line_has_the_interval_the_goal_and_the_time_left(tmp_path):
    line = status.Status(Progress(quiet=True), Clock(600, tmp_path, print))
    line.note(19, 23)
    line.begin("a tree for 20", 200 * tuning.SECOND)
    pattern = r"19 <= rank <= 23; a tree for 20; about \d+ minutes left for this; at most 10 min.*"
    assert re.fullmatch(pattern, line.line())


def test_a_zero_slice_stops_nothing(tmp_path):
    array = np.pad(named("ext2", 2).array, [(0, 1), (0, 2), (0, 2)])
    assert mmprove.prove(array, 2, out=tmp_path).theorem.lower == 3


def test_goals_on_which_nothing_can_be_done_end_the_run(monkeypatch, tmp_path):
    monkeypatch.setattr("mmprove.proving.pursuit.Pursuit.pursue", lambda *_: (x for x in ()))
    result, _ = proved("2x2x3", 11, tmp_path, effort=1)
    assert result.reasons == ["the budget ran out at effort 1"]
