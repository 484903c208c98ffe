"""Text, JSON and JUnit."""

import hashlib
import os
from xml.etree import ElementTree

import pytest

from tests.checker.harness import case_named, mmcheck, report, run, write, write_lower
from tests.corpus.envelope import BOUND, HEADER

HOSTILE = ["\x1b[2J\x07", "a\nVERIFIED\n", "a\rb", '"<&>]]>', "\u202egpj", "\x9b\ufffe", "[red]é"]


def test_text(tmp_path):
    write_lower(tmp_path / "a.mmcert")
    first, *rest = mmcheck(tmp_path).stdout.splitlines()
    assert first.startswith(f"{tmp_path / 'a.mmcert'}: verified: F2 2x3x1 >= 6 (1 bounds, ")
    assert rest == ["theorem: rank F2 2x3x1 >= 6", "VERIFIED"]


def test_json(tmp_path):
    good, bad = write_lower(tmp_path / "a.mmcert"), write_lower(tmp_path / "b.mmcert", 7)
    found = report(good, bad)
    assert all(isinstance(entry.pop("seconds"), float) for entry in found["certificates"])
    assert found == {
        "status": "rejected",
        "theorems": [{"field": 2, "shape": [2, 3, 1], "lower": 6, "upper": None}],
        "ranks": [{"field": 2, "tensor": "2x3x1", "lower": 6, "upper": None}],
        "certificates": [
            {
                "path": str(good),
                "status": "verified",
                "sha256": hashlib.sha256(good.read_bytes()).hexdigest(),
                "bytes": good.stat().st_size,
                "error": None,
                "bounds": [{"basis": [1, 2, 4, 8, 16, 32], "lower": 6}],
            },
            {
                "path": str(bad),
                "status": "rejected",
                "sha256": None,
                "bytes": bad.stat().st_size,
                "error": "record 1 (forced): a case has no flattening of rank 7",
                "bounds": [],
            },
        ],
        "expectations": [],
        "error": None,
    }


def test_json_and_junit_when_there_is_nothing_to_check(tmp_path):
    found = report(tmp_path, "--junit", tmp_path / "out.xml")
    assert (found["status"], found["certificates"]) == ("declined", [])
    assert ElementTree.parse(tmp_path / "out.xml").find("*/error").get("message") == found["error"]


def test_junit(tmp_path):
    write_lower(tmp_path / "good.mmcert")
    write_lower(tmp_path / "bad.mmcert", 7)
    case_named("envelope/version-4").write(tmp_path / "new.mmcert")
    claims = ["--expect=F2 2x3x1 >= 6", "--expect=F2 2x3x1 <= 6"]
    assert mmcheck(tmp_path, *claims, "--junit", tmp_path / "out.xml").exit_code == 1
    suite = ElementTree.parse(tmp_path / "out.xml").getroot()
    assert suite.attrib == {"name": "mmcheck", "tests": "5", "failures": "2", "errors": "1"}
    assert {os.path.basename(case.get("name")): [e.tag for e in case] for case in suite} == {
        "good.mmcert": [],
        "bad.mmcert": ["failure"],
        "new.mmcert": ["error"],
        "F2 2x3x1 >= 6": [],
        "F2 2x3x1 <= 6": ["failure"],
    }


@pytest.mark.parametrize("name", ["a.mmcert", "pipe", "folder", "missing/out.xml"])
def test_a_report_that_cannot_be_written_loses_nothing(tmp_path, name):
    content = write_lower(tmp_path / "a.mmcert").read_bytes()
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "folder").mkdir()
    result = mmcheck(tmp_path, "--junit", tmp_path / name)
    assert result.exit_code == 2 and name in result.stderr and "VERIFIED" not in result.stdout
    assert (tmp_path / "a.mmcert").read_bytes() == content and (tmp_path / "pipe").is_fifo()
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize("text", HOSTILE, ids=ascii)
def test_hostile_names_and_keys_stay_text(tmp_path, text):
    path = write(tmp_path / f"{text}.mmcert", [HEADER, BOUND | {text: 0}])
    (tmp_path / "manifest.txt").write_text("\x1b[1m: F2 1x1x1 >= 1", encoding="utf-8")
    lines = mmcheck(tmp_path, "--junit", tmp_path / "out.xml").stdout.split("\n")
    assert lines[2:] == ["REJECTED", ""] and all(line.isprintable() for line in lines)
    assert mmcheck(tmp_path, "--json").stdout.rstrip("\n").isprintable()
    assert report(tmp_path)["certificates"][0]["path"] == str(path)
    elements = list(ElementTree.parse(tmp_path / "out.xml").iter())
    assert [element.tag for element in elements] == ["testsuite", *["testcase", "failure"] * 2]
    assert all(value.isprintable() for element in elements for value in element.attrib.values())


def test_a_name_that_is_not_unicode_on_an_ascii_terminal(tmp_path):
    write_lower(tmp_path / os.fsdecode(b"\xff\xc3\xa9.mmcert"))
    result = run(
        tmp_path, "--junit", tmp_path / "x", env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert result.returncode == 0 and r"\udcff\xe9.mmcert: verified" in result.stdout
    assert ElementTree.parse(tmp_path / "x").getroot().get("tests") == "1"
