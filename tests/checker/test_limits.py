import json
import subprocess
import sys

import pytest

from mmcheck.core import limits
from mmcheck.errors import Declined
from tests.checker.harness import assert_case, assert_verdict, each_case
from tests.corpus import cases_of
from tests.corpus.limits import STATED

# Forks after the imports, so that the caps are on the check alone. Prints a line for each file.
UNDER_CAPS = """
import contextlib, io, json, os, resource, sys
import jsonschema, mmcheck.cli

for path in json.loads(sys.argv[1]):
    for _ in range(3):  # on a busy machine, page faults alone can use up the second
        if os.fork() == 0:
            mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (mapped + 2**29,) * 2)
            resource.setrlimit(resource.RLIMIT_CPU, (10, 10))  # ample on a slow machine too
            mmcheck.cli.app([path, "--json", "--jobs=1"])
        if (code := os.waitstatus_to_exitcode(os.wait()[1])) >= 0:
            break
    print(code, flush=True)
"""


@each_case("limits")
def test_corpus(case):
    assert_case(case)


def test_the_limits_are_those_of_the_specification():
    assert STATED == limits.LIMITS


@pytest.mark.parametrize("name", STATED)
def test_a_limit_itself_is_allowed(name):
    limits.within(name, STATED[name])
    with pytest.raises(Declined, match=name):
        limits.within(name, STATED[name] + 1)


def test_the_corpus_goes_past_every_limit():
    reasons = " ".join(case.reason or "" for case in cases_of("limits"))
    unnamed = [name for name in STATED if f"the {name} is" not in reasons]
    assert unnamed == ["length of a list, map or string"] and "longer than the limit" in reasons


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
def test_past_a_limit_comes_exit_2_under_caps_on_time_and_memory(tmp_path):
    cases = [case for case in cases_of("limits") if case.status == "declined"]
    files = [str(case.write(tmp_path / str(i))) for i, case in enumerate(cases)]
    command = [sys.executable, "-c", UNDER_CAPS, json.dumps(files)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    for path in tmp_path.iterdir():
        path.unlink()
    codes = dict(
        zip((case.name for case in cases), filter(lambda x: x[0] != "{", lines), strict=True)
    )
    assert {name: code for name, code in codes.items() if code != "2"} == {}
    for case, line in zip(cases, lines[::2], strict=True):
        (entry,) = json.loads(line)["certificates"]
        assert_verdict(case, entry["status"], entry["error"])


@pytest.mark.parametrize("count", [0, 1, 5, 6, 7])
@pytest.mark.parametrize("entries", [0, 2**20, 2**30])
def test_batches_cover_every_item_once(count, entries):
    items = [i for batch in limits.batches(count, entries) for i in range(batch.start, batch.stop)]
    assert items == list(range(count))
