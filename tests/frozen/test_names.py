"""Every name that a module of mmcheck 1.1.0 defined can still be imported from that module."""

import subprocess
import sys
from pathlib import Path

import pytest

LINES = Path(__file__).with_name("mmcheck-names.txt").read_text().splitlines()


@pytest.mark.parametrize("line", LINES, ids=lambda line: line.split()[0])
def test_a_released_import_works_as_a_program_s_first(line):
    module, *names = line.split()
    uses = "".join(f"; from {module} import {name}; {module}.{name}" for name in names)
    subprocess.run([sys.executable, "-I", "-c", f"import {module}{uses}"], check=True)
