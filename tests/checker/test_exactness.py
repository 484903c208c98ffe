"""numpy turns integers into floats without a word, so the checker's variables are watched."""

import sys

import numpy as np
import pytest

from tests.checker.harness import assert_case, case_named

NAMES = [
    "envelope/worked-example",
    "pencil/f3-koszul",
    "forced/along-2",
    "span/f9-along-0",
    "span/f8-along-1",
    "tree/f3-mirrors",
    "part/three-records",
    "completion/f4-maps",
    "completion/f9-maps-repeated-point",
    "decomposition/f3-strassen",
    "cited/axes-120",
]


def is_inexact(value):
    if isinstance(value, tuple | list):
        return any(map(is_inexact, value))
    return isinstance(value, float) or (isinstance(value, np.ndarray) and value.dtype.kind == "f")


@pytest.mark.parametrize("name", NAMES)
def test_every_variable_is_exact_when_its_function_returns(name):
    case, seen = case_named(name), set()

    def watch(frame, event, result):
        if event == "return" and frame.f_globals.get("__name__", "").startswith("mmcheck."):
            for variable, value in [*frame.f_locals.items(), ("result", result)]:
                seen.add((frame.f_code.co_name, variable, is_inexact(value)))

    sys.setprofile(watch)
    try:
        assert_case(case)
    finally:
        sys.setprofile(None)
    assert seen and [entry for entry in seen if entry[-1]] == []
