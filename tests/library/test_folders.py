"""Libraries as people keep them, and what ends up in the output folder."""

import shutil
from collections import Counter

import numpy as np
import pytest

import mmprove
from mmcheck.verify import check_file
from mmprove.certificate.arrays import pack_array
from mmprove.certificate.reading import read_records
from mmprove.certificate.records import write_certificate
from mmprove.library import checking
from tests.library.shelves import assert_verifies, cite, names_in, rewritten, stocked
from tests.support.proving import CERTS

STRASSEN, LARGER = CERTS / "f2-2x2x2-7.mmcert", CERTS / "f2-2x3x3-15.mmcert"


@pytest.fixture
def shelf(tmp_path):
    return stocked(tmp_path / "library", "f2-2x2x2-7")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


def test_what_is_cited_is_copied_transitively_and_nothing_else(tmp_path, shelf, out):
    stocked(shelf / "deep" / "er", "f2-2x3x3-15", "f3-2x2x2-7")
    cite("3x3x3", 2, shelf, shelf / "mine")
    before = contents(shelf)
    assert str(cite("3x3x3", 2, shelf, out).theorem) == "F2 3x3x3 >= 18 and <= 24"
    assert names_in(out) == ["f2-2x3x3-15", "f2-3x3x3-18"]
    assert contents(shelf) == before
    assert_verifies(out)


def test_equal_options_give_equal_bytes(tmp_path, shelf, out):
    cite("3x4x3", 2, shelf, out)
    first = contents(out)
    cite("3x4x3", 2, shelf, out)
    cite("3x4x3", 2, shelf, tmp_path / "other")
    assert first == contents(out) == contents(tmp_path / "other")


def test_the_library_may_be_the_output_folder(shelf):
    (shelf / "sub").mkdir()
    shutil.copy(LARGER, shelf / "sub" / "mine.mmcert")
    assert cite("3x3x3", 2, shelf, shelf).theorem.lower == 18
    assert names_in(shelf) == ["f2-2x2x2-7", "f2-3x3x3-18", "mine"]
    assert_verifies(shelf)


def test_a_copy_never_takes_the_place_of_another_file(shelf, out):
    out.mkdir()
    shutil.copy(STRASSEN, out / LARGER.name)
    for _ in range(2):
        cite("3x3x3", 2, stocked(shelf, LARGER.stem), out)
    assert (out / LARGER.name).read_bytes() == STRASSEN.read_bytes()
    assert names_in(out) == ["f2-2x3x3-15", "f2-2x3x3-15.1", "f2-3x3x3-18"]
    assert_verifies(out)


def test_a_file_that_stands_alone_is_not_replaced_by_one_that_cites(tmp_path, out):
    shelf = stocked(tmp_path / "library", "f2-2x2x3-11")
    alone = mmprove.prove("3x2x2", 2, 11, out).path.read_bytes()
    assert cite("3x2x2", 2, shelf, out).path.read_bytes() == alone
    assert [path.name for path in out.iterdir()] == ["f2-3x2x2-11.mmcert"]


def test_a_file_of_the_library_gets_a_scheme_if_it_has_none(shelf, out):
    header, *body = read_records(LARGER)
    bare = [header | {"claim": {"lower": 15, "upper": None}}, *body[:-1]]
    write_certificate(shelf / "bare.mmcert", bare)
    outcome = cite("2x3x3", 2, shelf, out)
    assert (outcome.theorem.lower, outcome.theorem.upper) == (15, 7 + 4 + 6)
    assert [path.name for path in out.iterdir()] == [LARGER.name]
    assert check_file(outcome.path).status == "verified"


def cut(path):
    path.write_bytes(LARGER.read_bytes()[:-100])


def orphan(path):
    shelf = stocked(path.parent.parent / "elsewhere", "f2-2x3x3-15")
    cite("3x2x3", 2, shelf, shelf).path.replace(path)


def circular(path):
    """It cites its own array."""
    orphan(path)
    header, cited, scheme = read_records(path)
    units = {"first": 6, "second": 6, "third": 9}
    maps = {name: pack_array(np.eye(side)) for name, side in units.items()}
    write_certificate(path, [header, cited | maps | {"axes": [0, 1, 2]}, scheme])


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (cut, "cut short"),
        (lambda path: path.write_bytes(b""), "empty"),
        (lambda path: path.write_text("<html>"), "an HTML page"),
        (lambda path: path.symlink_to("nowhere"), "not a regular file"),
        (lambda path: rewritten(LARGER, path, version=99), "format version 99"),
        (lambda path: rewritten(LARGER, path, shape=[9, 9, 9]), "past the limit"),
        (lambda path: rewritten(LARGER, path, shape=[0, 3, 3]), "at least 1"),
        (lambda path: rewritten(STRASSEN, path, claim={"lower": 12, "upper": 7}), "claims"),
        (lambda path: rewritten(STRASSEN, path, claim={"lower": 7, "upper": 5}), "claims"),
        (orphan, "it needs F2 2x3x3 >= 15, which no file in"),
        (circular, "it needs F2 3x2x3 >= 15, which no file in"),
    ],
)
def test_a_bad_file_is_skipped_for_the_next_best(tmp_path, out, spoil, reason):
    shelf, said = stocked(tmp_path / "library", "f2-2x2x3-11"), []
    spoil(shelf / "bad.mmcert")
    theorem = cite("3x3x3", 2, shelf, out, said.append).theorem
    assert (theorem.lower, theorem.upper) == (17, 11 + 6 + 9)
    (line,) = said
    assert line.startswith(f"skipped {shelf / 'bad.mmcert'}: ") and reason in line
    assert names_in(out) == ["f2-2x2x3-11", "f2-3x3x3-17"]


def test_each_cited_file_is_replayed_once_and_no_other(tmp_path, out, monkeypatch):
    shelf, replayed = stocked(tmp_path / "library", "f2-2x3x3-15", "f2-2x2x2-7"), Counter()

    def counting(path, jobs=1):
        replayed[path.read_bytes() if path.exists() else None] += 1
        return check_file(path, jobs)

    monkeypatch.setattr(checking, "check_file", counting)
    assert cite("4x4x4", 2, shelf, out).theorem.upper == 49
    del replayed[None]
    assert replayed == Counter(contents(out).values())
    assert len(replayed) == 3 and STRASSEN.read_bytes() not in replayed
