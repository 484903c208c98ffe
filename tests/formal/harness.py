"""Runs mmcheck-lean. Its tests skip until it is built, unless MMCHECK_LEAN says where it is."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from tests.builders import ROOT
from tests.run_verdicts import LAST_LINES

BINARY = Path(os.environ.get("MMCHECK_LEAN") or ROOT / "formal/.lake/build/bin/mmcheck-lean")

needs_lean = pytest.mark.skipif(
    not BINARY.exists() and "MMCHECK_LEAN" not in os.environ,
    reason="`make verify-formal` builds mmcheck-lean",
)


def run(*arguments, **options):
    command = [BINARY, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", **options)


def summary(result):
    """What both checkers must print alike: the exit code, the theorems and the last line."""
    lines = result.stdout.splitlines()
    return result.returncode, [line for line in lines if line.startswith("theorem:")], lines[-1]


def verdicts(paths):
    """For each path, its status with its theorem or the reason. One process checks them all."""
    result = run(*paths)
    found = re.findall(r"^(.+?): (verified|rejected|declined): (.+)$", result.stdout, re.MULTILINE)
    by_path = {path: (status, text) for path, status, text in found}
    if result.stderr or result.returncode not in LAST_LINES or len(by_path) != len(paths):
        raise RuntimeError(
            f"mmcheck-lean judged {len(by_path)} of {len(paths)} files, "
            f"with exit {result.returncode}: {result.stderr}"
        )
    return [by_path[str(path)] for path in paths]


def verdicts_on(contents, folder):
    paths = [folder / f"{number}.mmcert" for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content)
    return verdicts(paths)
