"""Small certificates with the verdict that each must get: a conformance suite for any checker."""

from functools import cache
from importlib import import_module

GROUPS = (
    "envelope",
    "arrays",
    "transport",
    "pencil",
    "forced",
    "span",
    "tree",
    "part",
    "completion",
    "decomposition",
    "header2",
    "names",
    "letters",
    "quotient",
    "aside",
    "any_tensor",
    "cited",
    "limits",
)


@cache
def cases_of(group):
    return [case.within(group) for case in import_module(f"tests.corpus.{group}").cases()]


def all_cases():
    return [case for group in GROUPS for case in cases_of(group)]
