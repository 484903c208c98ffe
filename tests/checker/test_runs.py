"""Premises are met among the files of a run: in mmcheck, its core and the Python API."""

import json
import random
import subprocess
import sys
import time
from itertools import permutations
from xml.etree import ElementTree

import pytest

import mmprove
from mmcheck import workers
from mmcheck.core.errors import EXIT_CODES, Declined
from mmcheck.verify import Outcome, check_file, check_files, check_stream
from tests.checker.harness import core, mmcheck, report
from tests.corpus.citing import UNMET
from tests.corpus.runs import Run, all_runs, run_named
from tests.run_verdicts import (
    assert_file,
    assert_lines,
    assert_summary,
    assert_theorems,
    each_expectation,
    each_run,
    expecting,
)

SIDES = ("field", "tensor", "lower", "upper")


def assert_outcomes(files, outcomes):
    for file, outcome in zip(files, outcomes, strict=True):
        theorem = outcome.theorem and tuple(getattr(outcome.theorem, key) for key in SIDES)
        assert_file(file, outcome.status, theorem, outcome.error)
        assert bool(outcome.sha256) == (file.status == "verified")


def test_the_runs_have_distinct_names_and_every_ending():
    assert len({run.name for run in all_runs()}) == len(all_runs())
    assert {run.exit_code for run in all_runs()} == {0, 1, 2}


@each_run
def test_the_order_of_the_files_changes_nothing(run, tmp_path):
    for order in permutations(zip(run.files, run.write(tmp_path), strict=True)):
        files, paths = zip(*order, strict=True)
        assert_outcomes(files, check_files(paths))


@each_run
def test_the_text_and_junit_state_only_what_is_verified(run, tmp_path):
    paths = run.write(tmp_path)
    result = mmcheck(tmp_path, "--junit", tmp_path / "out.xml")
    assert_lines(run, paths, result.stdout)
    assert_summary(run, result.exit_code, result.stdout)
    tags = {"verified": [], "rejected": ["failure"], "declined": ["error"]}
    suite = ElementTree.parse(tmp_path / "out.xml").getroot()
    assert {case.get("name"): [child.tag for child in case] for case in suite} == {
        str(path): tags[file.status] for path, file in zip(paths, run.files, strict=True)
    }


@each_run
def test_json_states_only_what_is_verified(run, tmp_path):
    paths = run.write(tmp_path)
    found = report(*paths)
    assert EXIT_CODES[found["status"]] == run.exit_code
    assert_theorems(run, [tuple(rank[key] for key in SIDES) for rank in found["ranks"]])
    shaped = [rank for rank in found["ranks"] if rank["tensor"][0].isdigit()]
    assert [(t["lower"], t["upper"]) for t in found["theorems"]] == [
        (rank["lower"], rank["upper"]) for rank in shaped
    ]
    entries = {entry["path"]: entry for entry in found["certificates"]}
    for path, file in zip(paths, run.files, strict=True):
        entry = entries[str(path)]
        assert entry["status"] == file.status
        assert file.theorem or (entry["bounds"], entry["sha256"]) == ([], None)
        assert not file.needs or entry["error"] in map(UNMET.format, file.needs)


@each_run
def test_the_core_gives_the_same_verdicts(run, tmp_path, capsys):
    paths = run.write(tmp_path)
    code = core(*paths)
    output = capsys.readouterr().out
    assert_lines(run, paths, output)
    assert_summary(run, code, output)


@pytest.mark.parametrize(
    "name", ["chain", "lemma-cut-by-a-byte", "cite-each-other", "lower-above-its-own-scheme"]
)
def test_the_core_as_a_command(name, tmp_path):
    run = run_named(name)
    command = [sys.executable, "-I", "-m", "mmcheck.core", *run.write(tmp_path)]
    result = subprocess.run(command, capture_output=True, text=True)
    assert_summary(run, result.returncode, result.stdout)


@each_run
def test_the_api_states_only_what_is_verified(run, tmp_path):
    verdicts = mmprove.check_all(run.write(tmp_path))
    assert_outcomes(run.files, verdicts)
    assert list(map(bool, verdicts)) == [file.status == "verified" for file in run.files]


def test_the_api_has_no_claim_and_no_table_from_a_file_that_is_checked_without_its_lemma(tmp_path):
    citing, lemma = run_named("with-a-scheme").write(tmp_path)
    for claim in ("F2 3x2x2 >= 9", "F2 3x2x2 <= 12"):
        assert mmprove.check_all([citing, lemma])[0].proves(claim)
        assert not mmprove.check(citing).proves(claim)
    with pytest.raises(mmprove.NotVerified, match="it needs F2 2x2x2 >= 7"):
        mmprove.load_table(citing)


@pytest.mark.parametrize("jobs", [2, 5])
def test_the_number_of_jobs_changes_nothing(jobs, tmp_path, monkeypatch):
    """All the files in one run: here they meet each other's premises, but alike for any jobs."""
    files = list({file.content: file for run in all_runs() for file in run.files}.values())
    paths = Run("all", tuple(files)).write(tmp_path)

    def verdicts(jobs):
        outcomes = check_files(random.Random(jobs).sample(paths, len(paths)), jobs)
        return {outcome.path: (outcome.status, outcome.theorem) for outcome in outcomes}

    monkeypatch.setattr(workers, "PATIENCE", 0)
    found = verdicts(jobs)
    assert found == verdicts(1)
    assert {status for status, _ in found.values()} == {"verified", "rejected", "declined"}


def test_a_lemma_beside_the_file_is_not_opened_unless_it_is_given(tmp_path, monkeypatch):
    citing, _ = run_named("one-step").write(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert mmcheck(citing).exit_code == 2 and core(citing.name) == 2


def test_a_premise_is_met_from_another_folder(tmp_path):
    run = run_named("one-step")
    citing, lemma = run.write(tmp_path / "a")
    result = mmcheck(citing.parent, lemma.rename(tmp_path / "lemma"))
    assert_summary(run, result.exit_code, result.stdout)


def test_a_theorem_does_not_outlast_its_run(tmp_path):
    citing, lemma = run_named("one-step").write(tmp_path)
    assert check_files([citing, lemma])[0].status == "verified"
    assert check_file(citing).status == "declined"


def test_quiet_names_a_premise_only_if_it_is_never_met(tmp_path):
    citing, lemma = run_named("one-step").write(tmp_path)
    assert mmcheck(citing, lemma, "--quiet").output == ""
    line = f"{citing}: declined: {UNMET.format('F2 2x2x2 >= 7')}\n"
    assert mmcheck(citing, "--quiet").output == line


@each_expectation
def test_only_a_verified_file_meets_an_expectation(run, claim, scope, tmp_path):
    arguments = expecting(run, claim, scope, tmp_path)
    result = mmcheck(*arguments, "--json", "--junit", tmp_path / "out.xml")
    (expectation,) = json.loads(result.stdout)["expectations"]
    assert (result.exit_code, expectation["met"]) == (run.exit_code, run.exit_code == 0)
    failure = ElementTree.parse(tmp_path / "out.xml").find("*[@classname='expectation']/failure")
    assert (failure is None) == expectation["met"]


class Clock:
    """Stands still until the path that it waits for is opened, and then skips a day."""

    def __init__(self, monkeypatch, path):
        self.now, opener = 0, type(path).open

        def opened(each, *arguments, **options):
            self.now += 86400 * 10**9 * (each == path)
            return opener(each, *arguments, **options)

        monkeypatch.setattr(time, "monotonic_ns", lambda: self.now)
        monkeypatch.setattr(type(path), "open", opened)


def test_a_time_limit_that_expires_before_the_lemma_declines_both(tmp_path, monkeypatch):
    citing, lemma = run_named("with-a-scheme").write(tmp_path)
    assert citing.stat().st_size < lemma.stat().st_size  # so mmcheck takes it first
    Clock(monkeypatch, lemma)
    result = mmcheck(tmp_path, "--time-limit=60")
    assert result.exit_code == 2
    assert result.stdout.splitlines() == [
        f"{lemma}: declined: the time limit ran out",
        f"{citing}: declined: {UNMET.format('F2 2x2x2 >= 7')}",
        "DECLINED",
    ]


def test_a_time_limit_that_expires_after_the_lemma_leaves_only_its_theorem(tmp_path, monkeypatch):
    citing, lemma = run_named("with-a-scheme").write(tmp_path)
    Clock(monkeypatch, citing)
    first, second = check_files([lemma, citing], deadline=60 * 10**9)
    assert (str(first.theorem), second.theorem) == ("F2 2x2x2 >= 7", None)
    assert (second.status, second.error) == ("declined", "the time limit ran out")


def test_check_stream_returns_only_for_a_verified_file(tmp_path):
    citing, _ = run_named("one-step").write(tmp_path)
    with citing.open("rb") as stream, pytest.raises(Declined, match="it needs"):
        check_stream(stream, Outcome(citing))
