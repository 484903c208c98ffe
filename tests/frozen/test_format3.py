"""Certificates of format 3, and their lemmas, as first written. Never regenerate them."""

from pathlib import Path

from tests.agreement import agreed_verdicts
from tests.reference.reader import read_records

FOLDER = Path(__file__).parent / "format3"
BRICK = "tensor:b6b8c61a216982c52108614e59799a556813d4f80fe73686a4f700f1f4044f79"
IMAGE = "tensor:3fb0959acf9063a1fd01612795ebdd6510bdb65198a0f281f5e3faa9aaa1d365"
LEMMAS = {
    "axes-lemma": (5, IMAGE, 3, None),
    "chain-0": (2, "2x2x2", 7, None),
    "ring-lemma": (3, "mod(x^3+2x^2+1)", 3, None),
    "sources-lemma": (2, "1x1x4", 4, None),
}
CITING = {
    "axes": (5, BRICK, 2, None),
    "chain-1": (2, "3x2x2", 9, 12),
    "chain-2": (2, "4x2x2", 11, None),
    "ring": (3, "poly3", 3, None),
    "sources": (2, "2x2x2", 7, None),
}


def contents(names):
    return [(FOLDER / f"{name}.mmcert").read_bytes() for name in names]


def test_the_folder_still_proves_its_theorems():
    theorems = CITING | LEMMAS
    assert {path.stem for path in FOLDER.iterdir()} == theorems.keys()
    verdicts = agreed_verdicts(contents(theorems))
    assert [verdict.theorem for verdict in verdicts] == list(theorems.values())


def test_no_file_of_format_3_stands_without_the_lemmas():
    assert {read_records(data)[0]["version"] for data in contents(CITING)} == {3}
    assert {verdict.status for verdict in agreed_verdicts(contents(CITING))} == {"declined"}
