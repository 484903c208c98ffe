"""Writing a certificate over another loses nothing that the other proved."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import mmprove
from mmprove.certificate.header import header_record
from mmprove.certificate.publishing import Manner, Publisher, publish
from mmprove.certificate.reading import read_records
from mmprove.certificate.records import decomposition_record, write_certificate
from mmprove.families.explicit import ExplicitArray
from mmprove.families.naming import named
from mmprove.search.flips import naive_scheme
from tests.support.proving import CERTS

STRASSEN = CERTS / "f2-2x2x2-7.mmcert"


def naive(problem):
    scheme = naive_scheme(problem.tensor())
    return [header_record(problem, None, len(scheme)), decomposition_record(scheme)]


def sides(path):
    """The lower bound alone, and the upper bound alone."""
    header, *proof, scheme = read_records(path)
    lower, upper = (header | {"claim": header["claim"] | {s: None}} for s in ("upper", "lower"))
    return [lower, *proof], [upper, scheme]


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("name", ["f2-2x2x2-7", "f3-trunc9-19", "f2-2x3x4-20"])
def test_the_two_sides_are_joined_in_either_order(name, order, tmp_path):
    whole, path = CERTS / f"{name}.mmcert", tmp_path / "x.mmcert"
    first, second = sides(whole)[::order]
    write_certificate(path, first)
    assert publish(path, second, 1, Manner.JOIN).theorem == mmprove.check(path).theorem
    assert path.read_bytes() == whole.read_bytes() and names(tmp_path) == [path.name]


def test_a_scheme_is_turned_to_the_axis_of_the_proof(tmp_path):
    array = np.random.default_rng(1).integers(2, size=(4, 3, 2))
    proved = mmprove.prove(array, 2, 5, tmp_path)
    lower, _ = sides(proved.path)
    assert lower[0]["axis"] == 2
    write_certificate(proved.path, lower)
    theorem = publish(proved.path, naive(ExplicitArray.of(2, array)), 1, Manner.JOIN).theorem
    assert theorem.lower == proved.theorem.lower and theorem.upper is not None


def test_a_later_run_keeps_the_shorter_scheme(tmp_path):
    options = {"out": tmp_path, "through": "trunc4"}
    first = mmprove.prove("trunc5", 3, 10, scheme_effort=1, **options)
    content = first.path.read_bytes()
    assert mmprove.prove("trunc5", 3, 10, scheme_effort=0, **options).theorem == first.theorem
    assert first.path.read_bytes() == content and names(tmp_path) == [first.path.name]


def test_a_stronger_table_stays_and_is_set_aside_for_a_trimmed_one(tmp_path):
    path = mmprove.prove("2x3x3", 2, 15, tmp_path, table_effort=1).path
    strong = mmprove.load_table(path).distribution()
    mmprove.prove("2x3x3", 2, 15, tmp_path)
    assert mmprove.load_table(path).distribution() == strong and names(tmp_path) == [path.name]
    mmprove.prove("2x3x3", 2, 15, tmp_path, trim=True)
    assert mmprove.load_table(f"{path}.1").distribution() == strong
    assert mmprove.load_table(path).distribution() != strong


def overstated(path):
    header, scheme = sides(STRASSEN)[1]
    write_certificate(path, [header | {"claim": {"lower": None, "upper": 6}}, scheme])


@pytest.mark.parametrize(
    "plant",
    [
        overstated,
        lambda path: path.write_bytes(STRASSEN.read_bytes()[:-5]),
        lambda path: path.write_text("my notes"),
        lambda path: shutil.copy(CERTS / "f3-2x2x2-7.mmcert", path),
        lambda path: write_certificate(path, [read_records(STRASSEN)[0] | {"version": 99}]),
    ],
    ids=["false", "cut", "text", "other", "later"],
)
def test_a_file_that_cannot_be_joined_is_set_aside_and_not_believed(plant, tmp_path):
    path, said = tmp_path / "x.mmcert", []
    plant(path)
    before = path.read_bytes()
    (tmp_path / "x.mmcert.1").write_text("taken")
    outcome = publish(path, naive(named("2x2x2", 2)), 1, Manner.JOIN, said.append)
    assert str(outcome.theorem) == "F2 2x2x2 <= 8"
    assert (tmp_path / "x.mmcert.2").read_bytes() == before
    assert (tmp_path / "x.mmcert.1").read_text() == "taken"
    assert said == [f"the earlier {path} is kept as {path}.2"]


def test_a_run_that_is_overtaken_joins_with_the_winner(monkeypatch, tmp_path):
    path, (lower, upper), settled = tmp_path / "x.mmcert", sides(STRASSEN), Publisher.settled

    def overtaken(self, draft):
        answer = settled(self, draft)
        if not path.exists():
            write_certificate(path, upper)
        return answer

    monkeypatch.setattr(Publisher, "settled", overtaken)
    assert str(publish(path, lower, 1, Manner.JOIN).theorem) == "F2 2x2x2 = 7"


def test_import_keeps_the_lower_bound_and_the_shorter_scheme(run):
    write_certificate(Path("naive.mmcert"), naive(named("2x2x2", 2)))
    shutil.copy(STRASSEN, "x.mmcert")
    assert run("export naive.mmcert --out naive.json")[0] == 0
    code, out, _ = run("import naive.json --field 2 --out x.mmcert")
    assert code == 0 and "joined with the earlier x.mmcert: F2 2x2x2 = 7" in out
    assert Path("x.mmcert").read_bytes() == STRASSEN.read_bytes()


@pytest.mark.parametrize("flag", ["", "--check"])
def test_pack_writes_its_own_records_and_sets_a_stronger_file_aside(flag, run):
    write_certificate(Path("naive.mmcert"), naive(named("2x2x2", 2)))
    shutil.copy(STRASSEN, "x.mmcert")
    assert run("dump naive.mmcert --out naive.jsonl")[0] == 0
    for _ in range(2):
        assert run(f"pack naive.jsonl --out x.mmcert {flag}")[0] == 0
    assert Path("x.mmcert").read_bytes() == Path("naive.mmcert").read_bytes()
    assert [path.read_bytes() for path in Path().glob("x.mmcert.*")] == [STRASSEN.read_bytes()]
