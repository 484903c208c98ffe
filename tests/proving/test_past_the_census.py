"""The ascent, and proofs whose subspaces are too many to list."""

import subprocess
import sys

import pytest

import mmprove
from mmcheck.core.limits import LIMITS
from mmprove.bounds import table as tables
from mmprove.bounds.lowers import Bounds
from mmprove.bounds.monotone import compare_orbits, monotonicity
from mmprove.families.naming import named
from mmprove.orbits.numbering import count_subspaces
from mmprove.proving.prove import Request, prove
from mmprove.running.checkpoint import Checkpoint, read_entry
from mmprove.support.errors import UserError
from tests.proving.test_resuming import rewrite
from tests.support.proving import run_prove, shipped_table


def ascended(name, target, out, **options):
    return prove(Request(named(name, 2), target, out, ascent=True, **options))


@pytest.mark.parametrize(("name", "rank"), [("2x2x3", 11), ("trunc4", 8), ("cyclic5", 10)])
def test_the_ascent_reaches_a_known_rank_and_does_not_pass_it(name, rank, tmp_path):
    assert ascended(name, rank, tmp_path / "true").outcome.theorem.lower == rank
    result = ascended(name, rank + 1, tmp_path / "false")
    assert result.outcome.theorem.lower <= rank and "false" in result.reasons[0]


def test_its_bytes_do_not_depend_on_the_number_of_workers(tmp_path):
    one, two = (ascended("trunc5", 11, tmp_path / str(jobs), jobs=jobs) for jobs in (1, 2))
    assert one.outcome.theorem.lower == 11
    assert one.outcome.sha256 == two.outcome.sha256


def test_the_command_takes_the_method(tmp_path):
    assert run_prove("trunc4", 2, 8, tmp_path, "--method", "ascent").returncode == 0
    expected = ascended("trunc4", 8, tmp_path / "python").outcome.path
    assert (tmp_path / expected.name).read_bytes() == expected.read_bytes()


def test_it_resumes_and_another_schedule_takes_its_proofs(monkeypatch, tmp_path):
    first = ascended("trunc4", 9, tmp_path, effort=0)  # which leaves its checkpoint
    saves = []
    monkeypatch.setattr(Checkpoint, "save", lambda self, task, result: saves.append(task.kind))
    assert ascended("trunc4", 9, tmp_path, effort=0).outcome.sha256 == first.outcome.sha256
    assert not saves
    assert ascended("trunc4", 8, tmp_path, seed=1, time_limit=0).outcome.theorem.lower == 8
    assert "survey" not in saves


def test_a_saved_tree_that_is_wrong_is_done_again(tmp_path):
    first = ascended("trunc5", 12, tmp_path, effort=0)

    def behead(entry):
        last = entry["result"]["records"][-1]
        last["combinations"]["floors"] = last["completion"]["terms"] = last["levels"]

    entries = {path: read_entry(path) for path in tmp_path.glob("*.checkpoint/*.task")}
    trees = [
        p for p, e in entries.items() if e["task"]["task"] == "survey" and e["result"]["records"]
    ]
    assert trees
    for path in trees:
        rewrite(path, behead)
    assert ascended("trunc5", 12, tmp_path, effort=0).outcome.theorem == first.outcome.theorem


@pytest.fixture(scope="module")
def wide(tmp_path_factory):
    assert count_subspaces(3, 8) > 2**24
    return mmprove.prove("trunc8", 3, 17, tmp_path_factory.mktemp("wide"), scheme_effort=0, jobs=1)


def test_a_published_bound_past_the_census_is_matched(wide):
    assert wide.proves("F3 trunc8 >= 17")


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        (["table", "--monotone", "--unchecked"], "Monotone on all"),
        (["explain", "--unchecked"], "counting tree"),
        (["report", "--steps", "100", "--out", "page.html"], "page.html"),
    ],
    ids=["table", "explain", "report"],
)
def test_the_views_read_such_a_proof(wide, words, shown, tmp_path):
    command = [sys.executable, "-m", "mmprove", words[0], wide.path, *words[1:]]
    result = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert shown in result.stdout


def test_the_method_of_the_paper_keeps_to_the_census(tmp_path):
    with pytest.raises(UserError, match="past what"):
        prove(Request(named("2x5x5", 2), 20, tmp_path, paper=True))


def test_monotonicity_by_orbits_counts_as_by_subspaces():
    table = Bounds(named("2x2x2", 2))
    table.lowers[:] = [number * 5 % 7 for number in range(len(table.atlas))]
    whole, quick = monotonicity(table), compare_orbits(table.atlas, table.lowers)
    assert whole.failures and (whole.pairs, whole.failures) == (quick.pairs, quick.failures)


def test_a_table_too_long_for_a_file_is_trimmed(monkeypatch):
    table = shipped_table("f2-2x3x3-15")
    whole = len(list(table.certificate()))
    monkeypatch.setattr(tables, "LIMITS", dict(LIMITS) | {"number of records": whole - 1})
    shortened = list(table.certificate())
    table.trim = True
    assert len(shortened) < whole and shortened == list(table.certificate())
