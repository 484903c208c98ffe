"""A header of format 2 that sets inputs aside, and keeps some outputs."""

from dataclasses import replace

import numpy as np

from tests.corpus.case import bound, flat, proof, rejected, valid
from tests.corpus.decomposition import decomposition
from tests.corpus.tensors import Tensor, entries, matrix_product, modulo, polynomials, unit_letter

TRUNC2, TRUNC3 = modulo(2, [0, 0], "trunc2"), modulo(3, [0, 0, 0], "trunc3")
ONE = flat([1], 1, 1)  # on a quotient with a single first input
X, LAST = [[0, 1]], [[0, 0, 1]]
SCHOOLBOOK = [([1, 0], [1, 0], [1, 0]), ([1, 0], [0, 1], [0, 1]), ([0, 1], [1, 0], [0, 1])]


def tables(first, second, outputs):
    return {"first": entries(first), "second": entries(second), "outputs": entries(outputs)}


def through(tensor, quotient, claim, *records):
    return [tensor.header(*claim) | {"quotient": quotient}, *records]


TO_TRUNC1, TO_TRUNC2 = tables(X, X, [[1, 0]]), tables(LAST, LAST, [[1, 0, 0], [0, 1, 0]])


def cases():
    yield from accepted()
    yield from conditions()
    yield from sizes()
    yield from records()


def accepted():
    terms = decomposition(2, SCHOOLBOOK)
    yield valid("both-inputs", through(TRUNC2, TO_TRUNC1, (3, 3), ONE, terms))
    yield valid("no-bound-gains-nothing", through(TRUNC2, TO_TRUNC1, (None, 3), terms))
    yield valid("odd-field", through(TRUNC3, TO_TRUNC2, (4,), flat([1, 3], 2, 2)))
    sums = tables([[1, 1]], [[1, 1]], [[1, 1]])
    yield valid("no-unit-vectors", through(modulo(2, [1, 0], "cyclic2"), sums, (3,), ONE))
    first, second = tables(X, [], [[1, 0]]), tables([], X, [[1, 0]])
    yield valid("first-only", through(matrix_product(3, 2, 1, 1), first, (2,), ONE))
    yield valid("second-only", through(matrix_product(3, 1, 1, 2), second, (2,), ONE))
    top_row = tables(X, [], np.eye(2, 4, dtype=int))
    yield valid("slice-of-rank-2", through(matrix_product(3, 2, 1, 2), top_row, (2,), ONE))
    remainders = tables([], [], [[1, 0, 2], [0, 1, 0]])
    poly2 = polynomials(3, 2, 2)
    yield valid("nothing-set-aside", through(poly2, remainders, (2,), flat([1, 3], 2, 2)))
    turned = replace(poly2, axis=2)
    yield valid("axis-of-the-outputs", through(turned, remainders, (2,), flat([1, 3], 2, 2)))
    two = tables(
        [[0, 0, 1, 0], [0, 0, 0, 1]], [[0, 0, 1, 1], [0, 0, 0, 1]], np.eye(2, 4, dtype=int)
    )
    trunc4 = modulo(2, [0] * 4, "trunc4")
    yield valid("two-on-each-side", through(trunc4, two, (6,), flat([1, 2], 2, 2)))


def conditions():
    """But for the condition that it breaks, nearly each would prove more than the rank."""

    def refused(name, array, quotient, lower, reason, fault):
        records = through(Tensor(2, np.array(array)), quotient, (lower,), ONE)
        return rejected(name, records, 0, f"quotient: {reason}", fault)

    first, second = tables(X, [], [[1]]), tables([], X, [[1]])
    reason, fault = "slices are dependent", "dependent basis"
    yield refused("first-is-unused", [[[1]], [[0]]], first, 2, reason, fault)
    yield refused("second-is-unused", [[[1], [0]]], second, 2, reason, fault)
    repeated = np.array([[[1, 0]], [[0, 1]], [[0, 1]]])
    both = [[0, 1, 0], [0, 0, 1]]
    yield refused("first-repeats", repeated, tables(both, [], [[1, 0]]), 3, reason, fault)
    swapped = repeated.swapaxes(0, 1)
    yield refused("second-repeats", swapped, tables([], both, [[1, 0]]), 3, reason, fault)
    wide = np.array([np.diag(diagonal) for diagonal in ([1, 0, 0], [0, 1, 1], [0, 1, 1])])
    yield refused("slice-of-rank-2-repeats", wide, tables(both, [], [[1, 0, 0]]), 3, reason, fault)

    reason, fault = "what is kept sees what is set aside", "missing premise"
    yield refused("output-sees-first", [[[1]], [[1]]], first, 2, reason, fault)
    yield refused("output-sees-second", [[[1], [1]]], second, 2, reason, fault)
    apart = [[[1, 0], [0, 0]], [[0, 0], [0, 1]]]
    reason = "vectors that are set aside have a product"
    yield refused("one-term-counted-twice", apart, TO_TRUNC1, 3, reason, fault)


def sizes():
    def refused(name, changes, reason, fault=None):
        return rejected(name, through(TRUNC2, TO_TRUNC1 | changes, (3,), ONE), 0, reason, fault)

    unfit = "quotient: a side does not fit"
    for name in ("first", "second"):
        yield refused(f"all-of-{name}", {name: [1, 0, 0, 1]}, unfit, "trusted size")
    yield refused("no-output", {"outputs": []}, unfit, "empty justification")
    yield refused("too-many-outputs", {"outputs": [1, 0] * 3}, unfit, "trusted size")
    for name in TO_TRUNC1:
        ragged = f"quotient: {name}: it is not rows of 2 entries"
        yield refused(f"ragged-{name}", {name: [0, 1, 0]}, ragged)
        outside = "quotient: an entry is not an element of F2"
        wrapped = [2 + entry for entry in TO_TRUNC1[name]]
        yield refused(f"{name}-outside-the-field", {name: wrapped}, outside, "second encoding")
        rest = {key: table for key, table in TO_TRUNC1.items() if key != name}
        reason = f"it breaks the schema at $.quotient: '{name}' is a required property"
        yield rejected(f"no-{name}", through(TRUNC2, rest, (3,), ONE), 0, reason)
    extra = (
        "it breaks the schema at ${}: Additional properties are not allowed ('{}' was unexpected)"
    )
    yield refused("stated-gain", {"gain": 2}, extra.format(".quotient", "gain"))
    reason = "it breaks the schema at $.quotient: None is not of type 'object'"
    yield rejected("nil", through(TRUNC2, None, (3,), ONE), 0, reason)
    head, record = proof(2, (1, 1, 1), ONE)
    records = [head | {"quotient": tables([], [], [[1]])}, record]
    yield rejected("in-format-1", records, 0, extra.format("", "quotient"))


def records():
    """Bounds and letters speak of the quotient, and a decomposition of the whole array."""
    claims = "the header claims F2 trunc2 >= {}, but the records prove only that F2 trunc2 {}"
    records = through(TRUNC2, TO_TRUNC1, (4,), ONE)
    yield rejected("gain-raised-by-one", records, None, claims.format(4, ">= 3"))
    records = through(TRUNC2, TO_TRUNC1, (2,), flat([], 0, 1, axis=1))
    yield rejected("gain-without-a-bound", records, None, claims.format(2, "has no bound"))
    records = through(TRUNC2, TO_TRUNC1, (4,), flat([1, 2], 2, 2))
    reason = "a basis code is out of range"
    yield rejected("bound-on-the-whole-array", records, 1, reason, "misnamed tensor")
    records = through(TRUNC2, TO_TRUNC1, (None, 1), decomposition(2, [([1], [1], [1])]))
    reason = "first: it has 1 entries, not 2"
    yield rejected("terms-of-the-quotient", records, 1, reason, "misnamed tensor")
    remainders = tables([], [], [[1, 0, 0], [0, 1, 0], [0, 0, 0]])
    padded = decomposition(2, [(a, b, [*c, 0]) for a, b, c in SCHOOLBOOK])
    records = through(polynomials(2, 2, 2), remainders, (None, 3), padded)
    reason = "at entry (1, 1, 2) the terms sum to 0, not 1"
    yield rejected("terms-of-a-quotient-as-large", records, 1, reason, "misnamed tensor")

    carried = bound([1], 1, "transport", source=1, symmetry=[0])
    small = replace(TRUNC2, letters=(unit_letter(1, 1, 1),))
    yield valid("letter-of-the-quotient", through(small, TO_TRUNC1, (3,), ONE, carried))
    large = replace(TRUNC2, letters=(unit_letter(2, 2, 2),))
    reason = "symmetries: it is not rows of 4 entries"
    yield rejected("letter-of-the-whole", through(large, TO_TRUNC1, (3,), ONE, carried), 0, reason)
