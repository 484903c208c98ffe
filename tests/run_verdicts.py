"""Holds any checker to the verdicts of tests/corpus/runs.py."""

import re
from itertools import product

import pytest

from tests.corpus.runs import all_runs, run_named

LAST_LINES = {0: "VERIFIED", 1: "REJECTED", 2: "DECLINED"}

each_run = pytest.mark.parametrize("run", all_runs(), ids=lambda run: run.name)
# Each claim follows from the first file of its run, but only one of those files is verified.
each_expectation = pytest.mark.parametrize(
    ("run", "claim", "scope"),
    list(
        product(
            map(run_named, ["with-a-scheme", "declined-with-a-scheme"]),
            ["F2 3x2x2 >= 9", "F2 3x2x2 <= 12"],
            ["option", "folder", "file"],
        )
    ),
    ids=lambda value: getattr(value, "name", value),
)


def expecting(run, claim, scope, folder):
    """Writes the run. Returns arguments that ask for the claim, by an option or a manifest."""
    first, *_ = run.write(folder)
    if scope == "option":
        return [folder, "--expect", claim]
    line = f"{first.name}: {claim}" if scope == "file" else claim
    (folder / "manifest.txt").write_text(line, encoding="utf-8")
    return [folder]


def read_theorem(text):
    """The field, name, lower and upper of a text such as `F2 2x2x2 >= 6 and <= 7`."""
    q, name, rest = re.match(r"F(\d+) (\S+)(.*)", text).groups()
    sides = {sign: int(number) for sign, number in re.findall(r" ([<>]?=) (\d+)", rest)}
    return int(q), name, sides.get(">=", sides.get("=")), sides.get("<=", sides.get("="))


def subject(q, name):
    if sides := re.fullmatch(r"(poly|)(\d+(?:x\d+)+)", name):
        return q, sides[1], *sorted(sides[2].split("x"))
    return q, name


def joined(theorems):
    """The best lower and upper bound on each subject."""
    found = {}
    for q, name, *sides in theorems:
        found.setdefault(subject(q, name), []).append(sides)
    return {
        key: (
            max((lower for lower, _ in pairs if lower is not None), default=None),
            min((upper for _, upper in pairs if upper is not None), default=None),
        )
        for key, pairs in found.items()
    }


def assert_theorems(run, theorems):
    """A run states the joined theorems of its verified files, each once, and nothing else."""
    wanted = joined(file.theorem for file in run.files if file.theorem)
    assert (joined(theorems), len(theorems)) == (wanted, len(wanted))


def assert_file(file, status, theorem, reason):
    assert (status, theorem) == (file.status, file.theorem), reason
    named = re.search(r"needs (F\d+ \S+ >= \d+)", reason or "")
    assert (named and named[1]) in (file.needs or [None]), reason


def assert_summary(run, code, output):
    """The exit code, the `theorem:` lines and the last line."""
    assert (code, output.splitlines()[-1]) == (run.exit_code, LAST_LINES[run.exit_code]), output
    stated = re.findall(r"^theorem: rank (.*)$", output, re.MULTILINE)
    assert_theorems(run, list(map(read_theorem, stated)))


def assert_lines(run, paths, output):
    """Each file has one line, with its status, and its theorem or what it needs."""
    for file, path in zip(run.files, paths, strict=True):
        pattern = rf"^{re.escape(str(path))}: (\w+): (.*)$"
        ((status, text),) = re.findall(pattern, output, re.MULTILINE)
        assert_file(file, status, read_theorem(text) if status == "verified" else None, text)
