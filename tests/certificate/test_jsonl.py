"""mmprove dump and mmprove pack."""

import gzip
import json
import zlib
from pathlib import Path

import pytest

from mmprove.certificate.reading import read_records
from mmprove.certificate.records import write_certificate
from tests.support.samples import BINARY, SAMPLES, TERNARY, valid_cases

RECORDS = SAMPLES["example"]
LINES = [json.dumps(record) for record in RECORDS]
TEXT = "\n".join(LINES) + "\n"

AS_SAVED = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.replace("\n", "\r\n").encode("utf-16"),
    "no last line end": TEXT.strip().encode(),
    "comments": ("# Größe 2x2x2\n\n" + TEXT.replace("\n", " // next\n\n")).encode("cp1252"),
    "curly quotes": TEXT.replace('{"', "{“").replace('":', "”:").encode(),
    "indented": "\n".join(json.dumps(record, indent=2) for record in RECORDS).encode(),
    "Markdown fence": f"```json\n{TEXT}```\n".encode(),
    "one list": json.dumps(RECORDS, indent=1).encode(),
    "stale end record": (TEXT + '{"type": "end", "records": 3, "sha256": "00"}').encode(),
}


def changed(number, old, new):
    assert old in LINES[number - 1]
    return "\n".join([*LINES[: number - 1], LINES[number - 1].replace(old, new), *LINES[number:]])


FAULTS = {
    "line 1, column 1: not JSON": "My proof\n" + TEXT,
    "line 7: the record is cut short": TEXT[: TEXT.rindex('"floors"')],
    "line 3, column 1: not JSON in the record from line 2": changed(2, '"weight": 1}', '"w": 1'),
    "line 1: this is not a certificate": "\n".join(LINES[1:]),
    "line 1: unknown format version 4": changed(1, '"version": 1', '"version": 4'),
    "line 8: this starts a second certificate": TEXT + TEXT,
    "line 8: a record must be a JSON object": TEXT + "7",
    "line 2: $.lower is '4.0'": changed(2, '"lower": 4', '"lower": 4.0'),
    "line 2: $.weight is 'true'": changed(2, '"weight": 1', '"weight": true'),
    "line 2: $.basis[0] is '18446744073709551616'": changed(2, "[9]", f"[{2**64}]"),
    "line 2: $.pencil.entries[1] is '-1'": changed(2, "[1]", "[1, -1]"),
    "line 2: $.pencil.entries[0] is '[1]'": changed(2, "[1]", "[[1]]"),
    "line 2: the key 'lower' is repeated": changed(2, '"lower": 4', '"lower": 4, "lower": 5'),
    "line 2: the rule is missing or unknown": changed(2, '"rule": "pencil"', '"rule": "Pencil"'),
    "line 3: it breaks the schema": changed(3, '"source"', '"sauce"'),
    "line 2: the record is nested too deeply": changed(2, "[9]", "[" * 10**5 + "]" * 10**5),
    "holds no record": "# nothing\n",
}


def round_trip(run, path):
    assert run(f"dump '{path}' --out x.jsonl")[0] == run("pack x.jsonl --out x.mmcert")[0] == 0
    return Path("x.mmcert").read_bytes()


@pytest.mark.parametrize("path", [BINARY, TERNARY], ids=lambda path: path.stem)
def test_our_files_come_back_byte_for_byte(run, path):
    assert round_trip(run, path) == path.read_bytes()


def test_so_does_every_kind_of_record(run):
    for case in valid_cases():
        if case.records and "'data'" not in repr(case.records):
            assert round_trip(run, case.write(Path("case.mmcert"))) == case.content(), case.name


def test_another_packing_keeps_its_content(run):
    records = read_records(Path("example.mmcert"))
    records[1]["pencil"]["entries"] |= {"width": 2, "data": zlib.compress(b"\1\0", 0)}
    write_certificate(Path("other.mmcert"), records)
    assert round_trip(run, "other.mmcert") == Path("example.mmcert").read_bytes()


def test_a_dump_is_the_notation_of_the_specification_even_for_a_wrong_proof(run):
    for name in ("example", "wrong"):
        code, out, _ = run(f"dump {name}.mmcert")
        assert (code, list(map(json.loads, out.splitlines()))) == (0, SAMPLES[name])


def test_empty_arrays_may_be_left_out(run):
    def pruned(value):
        if not isinstance(value, dict):
            return value
        return {name: pruned(item) for name, item in value.items() if pruned(item) not in ([], {})}

    Path("x.jsonl").write_text("\n".join(json.dumps(pruned(record)) for record in RECORDS))
    assert "completion" not in Path("x.jsonl").read_text()
    result = run("pack x.jsonl --out x.mmcert --check")
    assert result == (0, "x.mmcert: 8 records, verified F2 2x2x2 >= 7\n", "")


@pytest.mark.parametrize("how", AS_SAVED)
def test_files_as_people_save_them(run, how):
    Path("x.jsonl").write_bytes(AS_SAVED[how])
    assert run("pack x.jsonl --out x.mmcert")[0] == 0
    assert Path("x.mmcert").read_bytes() == Path("example.mmcert").read_bytes()


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_named_with_its_line_and_nothing_is_lost(run, cause):
    Path("x.jsonl").write_text(FAULTS[cause])
    Path("x.mmcert").write_bytes(b"old")
    code, _, err = run("pack x.jsonl --out x.mmcert")
    assert (code, Path("x.mmcert").read_bytes()) == (2, b"old")
    assert err.startswith("mmprove: x.jsonl")
    assert cause in err


def test_check_names_the_line_of_the_record_that_mmcheck_rejects(run):
    Path("x.jsonl").write_text("# a comment\n" + changed(2, '"lower": 4', '"lower": 5'))
    code, _, err = run("pack x.jsonl --out x.mmcert --check")
    assert (code, Path("x.mmcert").exists()) == (1, False)
    assert "x.jsonl, line 3: record 1 (pencil): the rule gives 4, not 5" in err


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        ("dump cut.mmcert", 1, "cut short"),
        ("dump cut.mmcert --out x.jsonl", 1, "cut short"),
        ("dump absent.mmcert", 2, "no such file"),
        ("dump example.mmcert --out example.mmcert", 2, "would replace"),
        ("dump example.mmcert --out upper.mmcert", 2, "names a certificate"),
        ("pack x.jsonl --out x.jsonl", 2, "would replace"),
        ("pack x.jsonl --out .", 2, "regular file"),
        ("pack example.mmcert --out x.jsonl", 2, "this is a certificate"),
        ("pack x.gz --out x.mmcert", 2, "gzip"),
    ],
)
def test_the_wrong_file_changes_nothing(run, folder, line, code, cause):
    Path("cut.mmcert").write_bytes(Path("example.mmcert").read_bytes()[:-60])
    Path("x.jsonl").write_text(TEXT)
    Path("x.gz").write_bytes(gzip.compress(TEXT.encode()))
    before = {path: path.read_bytes() for path in folder.iterdir()}
    result = run(line)
    assert result[:2] == (code, "")
    assert cause in result[2]
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
