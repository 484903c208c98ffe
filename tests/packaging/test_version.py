"""The version is stated once, in mmcheck/__init__.py."""

import re
import tomllib
from pathlib import Path

import pytest

import mmcheck
from tests.builders import ROOT


@pytest.mark.parametrize("folder", [ROOT, ROOT / "checker"], ids=["mmprove", "mmcheck"])
def test_a_package_takes_its_version_from_the_checker(folder):
    settings = tomllib.loads((folder / "pyproject.toml").read_text("utf-8"))
    assert "version" not in settings["project"] and "version" in settings["project"]["dynamic"]
    source = folder / settings["tool"]["hatch"]["version"]["path"]
    assert source.samefile(Path(mmcheck.__file__))


def test_the_changelog_opens_with_this_release():
    releases = re.findall(r"(?m)^\| (\d+\.\d+\.\d+) ", (ROOT / "CHANGELOG.md").read_text("utf-8"))
    assert releases[0] == mmcheck.__version__
