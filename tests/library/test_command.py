"""`prove --library` and `--from`, with the searches that go with them."""

import json
from pathlib import Path

import pytest

import mmprove
from mmprove.families.naming import named
from tests.library.shelves import assert_verifies, names_in, stocked
from tests.support.proving import CERTS

OUT = Path("out")


@pytest.fixture(autouse=True)
def shelf(folder):
    return stocked(Path("shelf"), "f2-2x2x2-7", "f2-2x3x3-15")


def test_it_cites_past_the_tables_and_past_128(run):
    code, output, error = run("prove trunc64 --field 2 --target 127 --library shelf --time-limit 0")
    assert code == 0 and "F2 trunc64 >= 127 and <=" in output and "a flattening" in error
    code, output, _ = run("prove 8x8x8 --field 2 --target 400 --library shelf --time-limit 0")
    assert code == 1 and "the target is false: a decomposition into 343 terms" in output


def test_a_target_out_of_reach_gets_the_best_chain_and_the_reason(run):
    code, output, _ = run("prove 4x4x4 --field 2 --target 40 --library shelf --time-limit 0")
    assert code == 1 and "F2 4x4x4 >= 30 and <= 49" in output
    assert "the time limit ran out" in output and "past what the table can hold" in output
    assert_verifies(OUT)


def test_it_proves_a_smaller_case_and_a_second_run_keeps_it(run):
    Path("empty").mkdir()
    line = "prove trunc30 --field 2 --target 60 --library empty --scheme-effort 0"
    code, output, error = run(line)
    assert code == 0 and "F2 trunc30 >= 60" in output
    assert "empty has no certificate over F2" in error and ", which adds " in error
    assert_verifies(OUT)
    assert run(line)[:2] == (0, output)


def test_it_gives_no_less_than_a_plain_run(shelf):
    plain = mmprove.prove("2x2x3", 2, 11, "plain")
    cited = mmprove.prove("2x2x3", 2, 11, OUT, library=stocked(Path("other"), "f3-2x2x2-7"))
    assert plain.proves("F2 2x2x3 = 11") and cited.sha256 == plain.sha256


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--library nowhere", "nowhere: no such folder"),
        ("--library example.mmcert", "example.mmcert: not a folder"),
        ("--library shelf --method paper", "drop --scheduler, --from and --library"),
        ("--library shelf --from wrong.mmcert", "wrong.mmcert: record"),
        (f"--library shelf --from {CERTS / 'f3-2x2x2-7.mmcert'}", "it is over F3, not F2"),
    ],
)
def test_a_bad_request_writes_nothing(run, options, message):
    code, _, error = run(f"prove 2x2x2 --field 2 --target 7 {options}")
    assert code and message in error and not OUT.exists()


def test_the_output_folder_may_be_a_library_that_is_yet_to_be_made(run):
    assert run("prove 1x2x2 --field 2 --target 4 --library out")[0] == 0


def test_from_takes_the_same_array_with_its_axes_turned(run):
    code, output, _ = run("prove 3x3x2 --field 2 --target 15 --from shelf/f2-2x3x3-15.mmcert")
    assert code == 0 and "F2 3x3x2 = 15" in output
    assert names_in(OUT) == ["f2-2x3x3-15", "f2-3x3x2-15"]
    assert_verifies(OUT)


def test_from_carries_on_the_table_of_a_turned_array(run):
    Path("turned.json").write_text(json.dumps(named("poly4", 2).array.transpose(2, 1, 0).tolist()))
    assert run("prove poly4 --field 2 --target 8 --out first")[0] == 0
    (earlier,) = Path("first").glob("*-8.mmcert")
    code, output, _ = run(f"prove turned.json --field 2 --target 9 --from {earlier}")
    assert code == 0 and "F2 tensor:" in output and output.endswith("= 9\n")
    assert "f2-poly4-9" in names_in(OUT)
    assert_verifies(OUT)


def test_from_takes_a_file_that_cites_if_its_premise_is_beside_it(run):
    assert run("prove 3x3x2 --field 2 --target 15 --library shelf --out first")[0] == 0
    line = "prove 3x2x3 --field 2 --target 15 --from first/f2-3x3x2-15.mmcert"
    assert run(line)[0] == 0
    assert names_in(OUT) == ["f2-2x3x3-15", "f2-3x2x3-15", "f2-3x3x2-15"]
    assert_verifies(OUT)
    Path("first/f2-2x3x3-15.mmcert").unlink()
    code, _, error = run(line)
    assert code == 2 and "it needs F2 2x3x3 >= 15, which no file in first proves" in error
