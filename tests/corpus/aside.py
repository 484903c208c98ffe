"""A transport of format 2 that sets vectors aside on the other two axes."""

from dataclasses import replace

import numpy as np

from tests.corpus.case import bound, flat, proof, rejected
from tests.corpus.recast import sandwich
from tests.corpus.tensors import Tensor, entries, eye, matrix_product, modulo, unit_letter
from tests.corpus.transport import FIXED


def lettered(tensor):
    return replace(tensor, letters=(unit_letter(*tensor.slices.shape),))


def setting(basis, lower, second, third):
    aside = {"second": entries(second), "third": entries(third)}
    return bound(basis, lower, "transport", source=1, symmetry=[0], aside=aside)


TRUNC2 = lettered(modulo(2, [0, 0], "trunc2"))
NOTHING = flat([], 0, 1, axis=1) | {"slices": []}
ON_X = flat([2], 1, 1)  # x sees only the constant of the second input, and only output 1
BOTH = setting([1, 2], 3, [[0, 1]], [[1, 0]])


def cases():
    yield from accepted()
    yield from conditions()
    yield from sizes()


def accepted():
    yield TRUNC2.valid("both-axes", ON_X, BOTH)
    yield TRUNC2.valid("second-only", ON_X, setting([1, 2], 2, [[0, 1]], []))
    yield TRUNC2.valid("third-only", ON_X, setting([1, 2], 2, [], [[1, 0]]))
    yield TRUNC2.valid("nothing", ON_X, setting([1, 2], 1, [], []))
    yield TRUNC2.valid("basis-in-no-echelon-form", ON_X, BOTH | {"basis": [3, 1]})
    yield TRUNC2.valid("all-of-the-second-axis", NOTHING, setting([1, 2], 2, eye(2), []))
    yield TRUNC2.valid("all-of-the-third-axis", NOTHING, setting([1, 2], 2, [], eye(2)))
    yield TRUNC2.valid("on-the-zero-space", NOTHING, setting([], 0, [], []))

    # 1 + 2x is x − 1 up to a scalar. It kills 1 + x, and its multiples have entries that sum to 0.
    cyclic = lettered(modulo(3, [2, 0], "cyclic2"))
    yield cyclic.valid("no-unit-vectors", flat([7], 1, 1), setting([1, 3], 2, [[1, 1]], []))
    trunc3 = replace(modulo(3, [0, 0, 0], "trunc3"), axis=1)
    records = flat([3, 9], 2, 2), setting([1, 3, 9], 4, [[0, 0, 2]], [[1, 0, 0]])
    yield lettered(trunc3).valid("another-axis", *records)

    # The source is the first column of X, and the symmetry makes it the second.
    swap = sandwich(3, 2, 0, eye(1), eye(2)[::-1])
    row = replace(matrix_product(3, 1, 2, 2), letters=(swap,))
    column = flat([1], 2, 4, axis=1)
    yield row.valid("after-a-symmetry", column, setting([1, 3], 4, eye(4)[:2], []))
    records = row.proof(column, setting([1, 3], 4, eye(4)[2:], []))
    yield rejected("before-the-symmetry", records, 2, "what is kept sees what is set aside")


def conditions():
    """But for the condition that it breaks, each would prove more than the rank."""

    def refused(name, array, source, record, reason, fault):
        tensor = Tensor(2, np.array(array), "1x1x1" if array == [[[1]]] else None)
        records = lettered(tensor).proof(source, record)
        return rejected(name, records, 2, reason, fault)

    reason, fault = "slices are dependent", "dependent basis"
    for name, array, turn in [("second", [[[1], [1]]], 1), ("third", [[[1, 1]]], -1)]:
        record = setting([1], 2, *(eye(2), [])[::turn])
        yield refused(f"{name}-repeats", array, NOTHING, record, reason, fault)
        record = setting([], 1, *([[1, 0]], [])[::turn])
        yield refused(f"{name}-on-the-zero-space", array, NOTHING, record, reason, fault)
    apart = [[[1, 0], [0, 0]], [[0, 0], [0, 1]]]
    record = setting([1], 2, [[0, 1]], [])
    yield refused("used-only-outside-the-subspace", apart, flat([1], 1, 1), record, reason, fault)

    reason, fault = "what is kept sees what is set aside", "missing premise"
    for name, turn in [("second", 1), ("third", -1)]:
        record = setting([1], 2, *([[1]], [])[::turn])
        yield refused(f"source-uses-{name}", [[[1]]], flat([1], 1, 1), record, reason, fault)
    reason, record = "vectors that are set aside have a product", setting([1], 2, [[1]], [[1]])
    yield refused("one-term-counted-twice", [[[1]]], NOTHING, record, reason, fault)

    records = TRUNC2.proof(ON_X, BOTH | {"lower": 4})
    yield rejected("raised", records, 2, "the rule gives 3, not 4")
    records = TRUNC2.proof(ON_X, setting([1], 2, [[0, 1]], []))
    yield rejected("source-outside", records, 2, "the image must lie in the subspace")


def sizes():
    def refused(name, aside, reason, fault=None):
        return rejected(name, TRUNC2.proof(ON_X, BOTH | {"aside": aside}), 2, reason, fault)

    aside = BOTH["aside"]
    for name in aside:
        many = aside | {name: aside[name] * 3}
        yield refused(f"too-many-{name}", many, "a side does not fit", "trusted size")
        ragged = f"{name}: it is not rows of 2 entries"
        yield refused(f"ragged-{name}", aside | {name: [0, 1, 0]}, ragged)
        wrapped = aside | {name: [2 + entry for entry in aside[name]]}
        outside = "an entry is not an element of F2"
        yield refused(f"{name}-outside-the-field", wrapped, outside, "second encoding")
        rest = {key: table for key, table in aside.items() if key != name}
        reason = f"it breaks the schema at $.aside: '{name}' is a required property"
        yield refused(f"no-{name}", rest, reason)
    reason = "Additional properties are not allowed ('gain' was unexpected)"
    yield refused("stated-gain", aside | {"gain": 2}, f"it breaks the schema at $.aside: {reason}")
    yield refused("nil", None, "it breaks the schema at $.aside: None is not of type 'object'")
    record = setting([1, 2], 2, [[0, 1]], []) | {"symmetry": FIXED}
    records = proof(2, (2, 2, 1), flat([1], 1, 1), record)
    yield rejected("in-format-1", records, 2, "format 1 sets nothing aside")
