"""The shell steps of action.yml, run as a runner would, and the workflow that calls it."""

import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

from tests.builders import ROOT

ACTION = yaml.safe_load((ROOT / "action.yml").read_text())
WORKFLOW = yaml.safe_load((ROOT / ".github" / "workflows" / "ci.yml").read_text())
WORKFLOW_STEPS = [step for job in WORKFLOW["jobs"].values() for step in job["steps"]]
FIRST_ON_NODE_24 = {"actions/checkout": 5, "actions/setup-python": 6, "actions/upload-artifact": 6}
# Stands for Python, the Python of its venv and mmcheck, and notes where each would seek libraries.
NOTING_PYTHON = """#!/bin/bash
echo "$LD_LIBRARY_PATH" >> "$RUNNER_TEMP/searched"
if [[ $3 == venv ]]; then
    rm "$5/bin" && mkdir "$5/bin" && cp "$0" "$5/bin/python" && cp "$0" "$5/bin/mmcheck"
fi
"""


@pytest.fixture
def action(folder):
    (folder / "mmcheck").mkdir()
    (folder / "mmcheck" / "bin").symlink_to(Path(sys.executable).parent)

    def action(step=-1, python=sys.executable, **given):
        inputs = {name: entry["default"] for name, entry in ACTION["inputs"].items()} | given
        values = {f"inputs.{name}": value for name, value in inputs.items()}
        values["steps.python.outputs.python-path"] = str(python)
        step = ACTION["runs"]["steps"][step]
        environment = {"RUNNER_TEMP": str(folder), "GITHUB_ACTION_PATH": str(ROOT)}
        for variable, expression in step["env"].items():
            environment[variable] = values[re.fullmatch(r"\${{ (\S+) }}", expression)[1]]
        command = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", step["run"]]
        return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)

    return action


def test_each_line_is_one_path_or_one_claim(action):
    Path("upper.mmcert").rename("-my file.mmcert")
    paths, claims = "example.mmcert\r\n\n  -my file.mmcert\n", "F2 2x2x2 >= 7\nF2 2x2x2 <= 8\n"
    result = action(paths=paths, expect=claims, junit="new folder/out.xml", jobs="1")
    suite = ElementTree.parse("new folder/out.xml").getroot()
    assert result.returncode == 0
    assert (suite.get("tests"), suite.get("failures"), suite.get("errors")) == ("4", "0", "0")


def test_an_unmet_claim_fails_the_step(action):
    assert action(paths="example.mmcert", expect="F2 2x2x2 >= 8").returncode == 1
    assert ElementTree.parse("mmcheck.xml").getroot().get("failures") == "1"


@pytest.mark.parametrize("paths", ["", "--help", "*.mmcert", "$(touch made); `touch made`"])
def test_a_path_is_never_an_option_a_pattern_or_a_command(action, paths):
    assert action(paths=paths, junit="").returncode == 2
    assert not Path("made").exists()


def test_the_time_limit_is_an_input(action):
    result = action(paths="example.mmcert", **{"time-limit": "0"})
    assert result.returncode == 2 and "time limit" in result.stdout
    assert action(paths="example.mmcert", **{"time-limit": "600"}).returncode == 0


def test_the_repository_under_test_is_not_imported(action, monkeypatch):
    for name in ("sitecustomize", "re", "numpy"):
        Path(f"{name}.py").write_text("open('ran', 'w')")
    monkeypatch.setenv("PYTHONPATH", ".")
    assert action(paths="example.mmcert").returncode == 0 and not Path("ran").exists()


def test_the_first_step_removes_an_earlier_report_and_no_input(action):
    Path("mmcheck.xml").write_text("passed")
    for name in ("mmcheck.xml", "example.mmcert", ""):
        assert action(step=0, junit=name).returncode == 0
    assert Path("example.mmcert").exists() and not Path("mmcheck.xml").exists()


@pytest.mark.parametrize(("given", "kept"), [("", ""), ("/theirs", ":/theirs")])
def test_every_python_can_find_its_shared_library(action, folder, monkeypatch, given, kept):
    """An empty entry would have the loader search the repository under test."""
    prefix = folder / "bin" / "tool cache"
    (prefix / "bin").mkdir(parents=True)
    python = prefix / "bin" / "python"
    python.write_text(NOTING_PYTHON)
    python.chmod(0o755)
    monkeypatch.setenv("LD_LIBRARY_PATH", given)
    assert [action(step, python).returncode for step in (-2, -1)] == [0, 0]
    assert (folder / "searched").read_text().splitlines() == [f"{prefix}/lib{kept}"] * 3


def test_later_steps_keep_their_environment():
    (setup,) = (step for step in ACTION["runs"]["steps"] if "uses" in step)
    assert setup["with"]["update-environment"] is False
    assert not re.search("GITHUB_(ENV|PATH)", str(ACTION))


@pytest.mark.parametrize("page", ["action.yml", ".github/workflows/ci.yml", "docs/ci.md"])
def test_no_action_runs_on_node_20(page):
    used = re.findall(r"uses: (\S+)@v(\d+)", (ROOT / page).read_text("utf-8"))
    assert used and all(int(major) >= FIRST_ON_NODE_24[name] for name, major in used)


def test_our_workflow_runs_all_that_the_local_script_does():
    local = re.findall(r"(?m)^(?:make \S+|\S+\.sh)$", (ROOT / ".ci" / "run").read_text())
    scripts = [step.get("run", "") for step in WORKFLOW_STEPS]
    omitted = [line for line in local if not any(script.endswith(line) for script in scripts)]
    assert omitted == ["make verify"]  # the Action does that


def test_no_input_is_pasted_into_a_script():
    scripts = [step["run"] for step in ACTION["runs"]["steps"] if "run" in step]
    assert scripts
    assert not any("${{" in script for script in scripts)


def test_our_workflow_gives_the_action_inputs_that_it_has():
    (step,) = (step for step in WORKFLOW_STEPS if step.get("uses") == "./")
    assert step["with"].keys() <= ACTION["inputs"].keys()
    assert (ROOT / step["with"]["paths"]).is_dir()
