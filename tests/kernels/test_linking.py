"""Stored machine code runs without numba, and numba takes over wherever it cannot."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from mmprove.kernels import bits
from mmprove.kernels.runtime.linking import IS_SUPPORTED
from mmprove.kernels.runtime.signatures import signature_of

pytestmark = pytest.mark.skipif(not IS_SUPPORTED, reason="numba loads every kernel here")

KERNELS = """import numpy as np
from mmprove.kernels.bits import leading_zeros, popcount, trailing_zeros
from mmprove.kernels.lanes import kernel

@kernel
def doubled(values):
    if len(values) == 0:
        raise ValueError("nothing to double")
    result = np.zeros(len(values), dtype=np.int64)
    for n in range(len(values)):
        result[n] = 2 * values[n]
    return result

@kernel
def counts(word):
    return popcount(word), leading_zeros(word), trailing_zeros(word)
"""
START = "import sys, numpy as np; from sample import *\n"
DOUBLE = "print(doubled(np.arange(3)), 'numba' in sys.modules)"
LINKED, BY_NUMBA = "[0 2 4] False\n", "[0 2 4] True\n"


def python(folder, code, **settings):
    settings = {"PYTHONPATH": str(folder), "NUMBA_CACHE_DIR": str(folder / "cache"), **settings}
    command = [sys.executable, "-P", "-c", START + code]
    return subprocess.check_output(command, env=os.environ | settings, text=True)


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    """A folder with the sample's source, and a copy of its cache after one call."""
    folder = tmp_path_factory.mktemp("kernels")
    (folder / "sample.py").write_text(KERNELS)
    assert python(folder, DOUBLE) == BY_NUMBA
    shutil.copytree(folder / "cache", folder / "first")
    return folder


@pytest.fixture
def folder(compiled):
    shutil.rmtree(compiled / "cache")
    shutil.copytree(compiled / "first", compiled / "cache")
    return compiled


def test_a_second_run_needs_no_numba(folder):
    assert python(folder, DOUBLE) == LINKED


def test_an_error_in_a_linked_kernel_reaches_python(folder):
    code = "try: doubled(np.arange(0))\nexcept ValueError as error: print(error)"
    assert python(folder, code) == "nothing to double\n"


def test_other_arguments_get_other_code_beside_the_linked_one(folder):
    code = "print(doubled(np.arange(6)[::2]), doubled(np.arange(3, dtype=np.int8)))"
    both = "[0 4 8] [0 2 4]\n"
    assert python(folder, f"{DOUBLE}; {code}; {DOUBLE}") == LINKED + both + BY_NUMBA
    assert python(folder, f"{code}; {DOUBLE}") == both + LINKED


@pytest.mark.parametrize("length", [0, 10, -100])
def test_a_torn_file_is_replaced(length, folder):
    (path,) = folder.glob("cache/mmprove/*.kernel")
    path.write_bytes(path.read_bytes()[:length])
    assert [python(folder, DOUBLE), python(folder, DOUBLE)] == [BY_NUMBA, LINKED]


def test_code_for_other_settings_is_not_taken(folder):
    assert python(folder, DOUBLE, NUMBA_CPU_NAME="generic") == BY_NUMBA
    assert python(folder, DOUBLE) == LINKED


@pytest.mark.parametrize(
    "obstacle",
    [
        "linking.llvm.address_of_symbol = lambda name: None",
        "linking.EXTENSION_SUFFIXES = ['.missing']",
    ],
)
def test_numba_loads_what_cannot_be_linked(obstacle, folder):
    code = f"from mmprove.kernels.runtime import linking; {obstacle}; {DOUBLE}"
    hits = "print(len(doubled.dispatcher.stats.cache_hits))"
    assert python(folder, f"{code}; {hits}") == BY_NUMBA + "1\n"


def test_a_folder_that_cannot_be_written_only_costs_time(folder):
    shutil.rmtree(folder / "cache" / "mmprove")
    (folder / "cache" / "mmprove").touch()
    assert python(folder, DOUBLE) == BY_NUMBA


def test_without_compiling_a_kernel_is_plain_python(folder):
    assert python(folder, "print(type(doubled).__name__)", NUMBA_DISABLE_JIT="1") == "function\n"


def test_bits_are_counted_alike_in_python_and_in_a_kernel(folder):
    words = [0, 1, 40, -1, -(2**63)]
    expected = [(0, 64, 64), (1, 63, 0), (2, 58, 3), (64, 0, 0), (1, 0, 63)]
    assert python(folder, f"print([counts(word) for word in {words}])") == f"{expected}\n"
    counters = bits.popcount, bits.leading_zeros, bits.trailing_zeros
    assert [tuple(count(word) for count in counters) for word in words] == expected


def test_a_signature_shows_all_that_machine_code_relies_on():
    square, fixed = np.zeros((2, 2)), np.zeros((2, 2))
    fixed.flags.writeable = False
    arrays = [square, square.T, square[:, ::-1], square[0], square.astype(np.float32), fixed]
    values = [*arrays, None, 1, 1.0, True, np.int8(1), (1,), (1, 1), (square,)]
    assert len({signature_of((value,)) for value in values}) == len(values)
    assert signature_of((square, 1)) == signature_of((np.ones((1, 5)), 7))
    with pytest.raises(TypeError, match="list"):
        signature_of(([1],))
