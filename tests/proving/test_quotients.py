"""`prove --through`, and every tool on what it writes."""

from pathlib import Path

import numpy as np
import pytest

import mmprove
from mmprove.certificate.header import problem_of
from mmprove.certificate.reading import read_records
from tests.support.proving import run_prove


@pytest.fixture(scope="module")
def lifted(tmp_path_factory):
    out = tmp_path_factory.mktemp("lifted")
    return mmprove.prove("trunc5", 3, 10, out, through="trunc4", scheme_effort=1).path


@pytest.mark.parametrize(
    ("name", "q", "smaller", "lower"),
    [
        ("poly4", 2, "ext4", 9),
        ("trunc7", 2, "trunc4", 8 + 6),
        ("cyclic6", 3, "mod(x^4+x^2+1)", 6 + 4),
    ],
)
def test_each_input_that_is_set_aside_adds_a_term(name, q, smaller, lower, tmp_path):
    verdict = mmprove.prove(name, q, lower, tmp_path, through=smaller, scheme_effort=0)
    assert verdict.proves(f"F{q} {name} >= {lower}") and verdict.theorem.upper >= lower
    assert list(tmp_path.iterdir()) == [tmp_path / f"f{q}-{name}-{lower}.mmcert"]
    assert problem_of(read_records(verdict.path)[0]).name == smaller


def test_arrays_whose_quotient_is_restricted_on_the_axis_of_the_outputs(tmp_path):
    whole = np.random.default_rng(0).integers(2, size=(4, 4, 4))
    verdict = mmprove.prove(whole, 2, 4, tmp_path, through=whole[:, :, :3] ^ whole[:, :, 1:])
    assert 4 <= verdict.theorem.lower <= verdict.theorem.upper
    assert read_records(verdict.path)[0]["axis"] == 2
    assert mmprove.load_table(verdict.path).lower([1, 2, 4]) == verdict.theorem.lower


@pytest.mark.parametrize(
    ("name", "smaller", "cause"),
    [
        ("trunc4", "trunc5", "it has a longer side"),
        ("trunc4", "ext4", "no map of the outputs gives it"),
        ("poly4", "poly3", "the inputs that it lacks cannot be set aside"),
        ("trunc6", "trunc2", "the inputs that it lacks have a product that is not zero"),
        ("2x2x3", "2x2x2", "a matrix product is proved on itself alone"),
    ],
)
def test_what_is_no_quotient_is_refused_with_the_cause(name, smaller, cause, tmp_path):
    with pytest.raises(ValueError, match=f"{smaller} is no quotient of F2 {name}: {cause}"):
        mmprove.prove(name, 2, 5, tmp_path / "out", through=smaller)
    assert not list(tmp_path.iterdir())


def test_a_quotient_that_is_too_small_gives_what_it_can_and_resumes(tmp_path):
    arguments = "trunc5", 2, 11, tmp_path, "--through", "trunc4", "--scheme-effort", 0
    first, again = run_prove(*arguments), run_prove(*arguments)
    assert first.returncode == 1 and first.stdout == again.stdout
    assert "the quotient is too small: a decomposition into 8 terms exists" in first.stdout
    assert "redid 0 damaged" in again.stderr and "another schedule" not in again.stderr
    assert mmprove.check(tmp_path / "f2-trunc5-10.mmcert").proves("F2 trunc5 >= 10")


def test_a_later_run_takes_the_table_of_the_quotient(lifted, tmp_path):
    result = run_prove("trunc4", 3, 8, tmp_path, "--from", lifted, "--time-limit", 0)
    assert result.returncode == 0 and "F3 trunc4 >= 8" in result.stdout.replace(" = ", " >= ")
    result = run_prove("trunc5", 3, 10, tmp_path, "--from", lifted)
    assert result.returncode == 2
    assert "its table is about the quotient F3 trunc4, not F3 trunc5" in result.stderr


def test_the_views_say_that_the_table_is_of_the_quotient(lifted, run):
    code, out, _ = run(f"table {lifted} --upper --monotone --steps 20000")
    assert code == 0 and out.startswith("F3 trunc4, a quotient of trunc5: 212 subspaces")
    code, out, _ = run(f"explain {lifted}")
    words = " ".join(out.split())
    assert code == 0 and "the rank of trunc5 is at least R(T) + 2" in words
    assert f"R(trunc5) <= {mmprove.check(lifted).theorem.upper}," in words
    assert "R(T_S) >= 8" in words
    assert run(f"report {lifted} --out page.html --steps 20000")[0] == 0
    assert "about its quotient trunc4" in Path("page.html").read_text("utf-8")


def test_the_scheme_is_of_the_whole_array_and_a_dump_packs_back(lifted, run):
    assert run(f"export {lifted} --out scheme.json")[0] == 0
    assert run("import scheme.json --field 3 --out upper.mmcert")[0] == 0
    assert mmprove.check("upper.mmcert").proves(
        f"F3 trunc5 <= {mmprove.check(lifted).theorem.upper}"
    )
    assert run(f"dump {lifted} --out dump.jsonl")[0] == 0
    assert run("pack dump.jsonl --out again.mmcert --check")[0] == 0
    assert Path("again.mmcert").read_bytes() == lifted.read_bytes()
