"""mmcheck-lean meets premises among the files of a run, and nowhere else."""

from tests.checker.harness import mmcheck, write
from tests.corpus.citing import cite, citing
from tests.corpus.runs import run_named
from tests.corpus.tensors import matrix_product
from tests.formal import harness
from tests.run_verdicts import assert_lines, assert_summary, each_expectation, each_run, expecting

pytestmark = harness.needs_lean


@each_run
def test_each_file_gets_its_verdict_in_either_order_and_with_any_jobs(run, tmp_path):
    for ordered in (run, run.reversed()):
        paths = ordered.write(tmp_path)
        for arguments in ([*paths, "--jobs=1"], [tmp_path, "--jobs=3"]):
            result = harness.run(*arguments)
            assert_lines(ordered, paths, result.stdout)
            assert_summary(ordered, result.returncode, result.stdout)


def test_a_lemma_beside_the_file_is_not_opened_unless_it_is_given(tmp_path):
    resting, _ = run_named("one-step").write(tmp_path)
    assert harness.summary(harness.run(resting, cwd=tmp_path)) == (2, [], "DECLINED")


def test_a_premise_is_met_from_another_folder(tmp_path):
    run = run_named("one-step")
    resting, lemma = run.write(tmp_path / "a")
    result = harness.run(resting.parent, lemma.rename(tmp_path / "lemma"))
    assert_summary(run, result.returncode, result.stdout)


@each_expectation
def test_only_a_verified_file_meets_an_expectation(run, claim, scope, tmp_path):
    arguments = expecting(run, claim, scope, tmp_path)
    result = harness.run(*arguments)
    assert ("not proved: " in result.stdout) == bool(result.returncode) == bool(run.exit_code)
    assert result.returncode == mmcheck(*arguments).exit_code


def test_a_small_file_cannot_fill_the_memory_with_the_arrays_that_it_cites(tmp_path):
    records = citing(matrix_product(2, 1, 1, 1), *[cite([1], 1, [[1] * 64] * 3)] * 129)
    reason = f"the number of cited entries is {129 * 64**3}, past the limit of {2**25}"
    assert harness.verdicts([write(tmp_path / "a.mmcert", records)]) == [("declined", reason)]
