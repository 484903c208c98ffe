"""cited, and the rest of format 3. Whole runs are in runs.py.

Each case that is declined here has a false premise, so no other file can change its verdict.
"""

from dataclasses import replace
from itertools import permutations

import numpy as np

from tests.builders import worked_example
from tests.corpus import aside, cases_of, quotient
from tests.corpus.case import declined, flat, proof, rejected, valid
from tests.corpus.citing import (
    TABLES,
    UNMET,
    cite,
    cite_corner,
    cited_array,
    citing,
    flattened,
    met,
    resting,
)
from tests.corpus.decomposition import STRASSEN, decomposition, entrywise
from tests.corpus.plain import code_of
from tests.corpus.recast import recast
from tests.corpus.tensors import Tensor, eye, matrix_product, modulo, polynomials
from tests.corpus.transport import carry


def scattered(q, *sides):
    """An array with no pattern that a wrong order of its axes would keep."""
    numbers = np.arange(np.prod(sides)) + sum(sides)
    return (numbers**3 // 7 + numbers // 2).reshape(sides) % q


BRICK, CUBE = Tensor(5, scattered(5, 2, 3, 4)), Tensor(3, scattered(3, 3, 3, 3))
POLY2 = polynomials(3, 2, 2)
# Dropping the top output of poly2 leaves trunc2.
TRUNCATION = cite_corner(POLY2, 2, (2, 2, 2))
SCHEMA = "it breaks the schema at $"


def mixing(tensor, basis, lower, axes, rows=(3, 2, 4)):
    """A record whose matrices are dense, and are not square unless by chance."""
    size = (len(basis), *tensor.slices.shape[1:])
    matrices = (scattered(tensor.q, n, size[axis]) for n, axis in zip(rows, axes, strict=True))
    return cite(basis, lower, matrices, axes)


def cases():
    yield from orders()
    yield from subspaces()
    yield from matrices()
    yield from names()
    yield from quotients()
    yield from sources()
    yield from conditions()
    yield from fields()
    yield from versions()
    yield from premises()


def orders():
    for axes in permutations(range(3)):
        name = "{}{}{}".format(*axes)
        yield met(f"axes-{name}", BRICK, mixing(BRICK, BRICK.whole, 2, axes), fault="wrong axis")
        yield met(f"cube-with-axes-{name}", CUBE, cite_corner(CUBE, 3, axes=axes))
    for axis in (1, 2):
        turned = replace(BRICK, axis=axis)
        record = mixing(turned, turned.whole, 2, (1, 2, 0))
        yield met(f"header-with-axis-{axis}", turned, record, fault="wrong axis")
    record = cite_corner(BRICK, 2, axes=(2, 0, 1)) | {"axes": [1, 2, 0]}
    reason = "first: it is not rows of 3 entries"
    yield rejected("inverse-order", citing(BRICK, record), 1, reason, "wrong axis")


def subspaces():
    tall, refused = replace(BRICK, axis=2), "valid proof refused"
    plane = [code_of([2, 4, 1, 3], 5), code_of([3, 1, 0, 2], 5)]
    for axes in [(0, 1, 2), (2, 0, 1)]:
        record = mixing(tall, plane, 2, axes)
        yield met("plane-with-axes-{}{}{}".format(*axes), tall, record, fault=refused)
    yield met("basis-in-no-echelon-form", BRICK, mixing(BRICK, [23, 11], 2, (0, 1, 2)))
    yield met("line", BRICK, cite([17], 2, [[2], eye(3), eye(4)]), fault="lost scalar")
    record = cite_corner(tall, 2) | {"basis": [1, 5, 25]}
    reason = "first: it is not rows of 3 entries"
    yield rejected("rows-as-long-as-a-basis-vector", citing(tall, record), 1, reason)
    records = [POLY2.header(2) | {"version": 3}, cite([1], 2, [[1], eye(2), eye(3)])]
    reason = (
        "the header claims F3 poly2 >= 2, but the records prove only that F3 poly2 has no bound"
    )
    yield rejected("on-a-subspace-only", records, None, reason, "local fact escapes")


def matrices():
    refused = "valid proof refused"
    rows = [[1, 2], [2, 1], [0, 0], [1, 2], [0, 1]]
    yield met("dependent-rows", POLY2, cite([1, 3], 3, [rows, eye(2), eye(3)]), fault=refused)
    yield met("zero-matrix", POLY2, cite([1, 3], 0, [eye(2), [0, 0], eye(3)]), fault=refused)
    yield met("one-row-each", POLY2, cite_corner(POLY2, 1, (1, 1, 1)), "1x1x1")
    yield met("weaker-than-its-lemma", POLY2, TRUNCATION | {"lower": 1}, "trunc2", refused)
    # Unreduced, the 512 products of four times -1 would overflow 32 bits.
    minus = Tensor(251, np.full((2, 16, 16), 250))
    record = cite(minus.whole, 1, [[250] * side for side in minus.array.shape])
    yield met("large-sum", minus, record, fault="bit mask")


def names():
    """The checker must find the name of E' in each family."""
    poly3 = polynomials(3, 3, 3)
    for name, tail in [
        ("trunc3", [0, 0, 0]),
        ("cyclic3", [2, 0, 0]),
        ("negacyclic3", [1, 0, 0]),
        ("ext3", [1, 2, 0]),
        ("mod(x^3+2x^2+1)", [1, 0, 2]),
    ]:
        ring = modulo(3, tail).array
        remainders = np.vstack([ring[0], ring[2, 1:]]).T
        record = cite(poly3.whole, 3, [eye(3), eye(3), remainders])
        yield met(f"onto-{name.partition('(')[0]}", poly3, record, name)
    yield met("onto-poly2x3", poly3, cite_corner(poly3, 4, (2, 3, 4)), "poly2x3")
    # In the basis 1, x + 1 of F2[x]/(x^2 + 1), the square of x + 1 is zero.
    cyclic, change = modulo(2, [1, 0], "cyclic2"), np.array([[1, 0], [1, 1]])
    yield met("change-of-basis", cyclic, cite([1, 2], 2, [change, change, change.T]), "trunc2")
    tall = matrix_product(2, 3, 2, 2)
    records = citing(tall, cite_corner(tall, 7, (4, 4, 4)))
    yield resting("onto-a-file-of-format-1", records, worked_example())


def quotients():
    """The record speaks of Q, and a decomposition of E."""
    trunc2 = modulo(3, [0, 0], "trunc2")

    def through(claim, *records, axis=0):
        head = replace(quotient.TRUNC3, axis=axis).header(*claim)
        return [head | {"version": 3, "quotient": quotient.TO_TRUNC2}, *records]

    record, lemma = cite_corner(trunc2, 2), flattened(trunc2)
    yield resting("quotient", through((4,), record), lemma)
    terms = entrywise(3, quotient.TRUNC3.array)
    yield resting("quotient-and-terms", through((4, 6), record, terms), lemma)
    back = cite_corner(trunc2, 2, axes=(1, 2, 0))
    yield resting("quotient-and-axis", through((4,), back, axis=2), lemma, fault="wrong axis")
    whole = cite_corner(quotient.TRUNC3, 2) | {"basis": [1, 3]}
    reason = "first: it is not rows of 2 entries"
    yield rejected("matrices-of-the-whole-array", through((4,), whole), 1, reason)
    reason = "the header claims F3 trunc3 >= 5, but the records prove only that F3 trunc3 >= 4"
    yield rejected("gain-raised-by-one", through((5,), record), None, reason)


def sources():
    """Later records use what a cited record states, as they use any bound."""
    head, *example = recast(worked_example())
    square, head = matrix_product(2, 2, 2, 2), head | {"version": 3}
    dot = flattened(matrix_product(2, 1, 1, 4))
    line, plane = cite([9], 4, [[1], eye(4), eye(4)]), cite([9, 14], 4, [[1, 0], eye(4), eye(4)])
    yield resting("source-of-a-transport-and-of-rows", [head, line, *example[1:]], dot)
    yield resting("previous-of-a-tree", [head, example[0], plane, *example[2:]], dot)
    records = [head, example[0], plane | {"lower": 3}, *example[2:]]
    yield rejected(
        "previous-too-weak", records, 3, "the previous bound is below 4", "missing premise"
    )
    records = [head, line | {"lower": 3}, example[1]]
    case = rejected("source-weaker-than-its-lemma", records, 2, "the rule gives 3, not 4")
    yield replace(case, cites=(dot,))
    both = citing(square, line, cite_corner(square, 7))
    yield resting("two-premises", both, dot, worked_example())
    records = citing(square, cite_corner(square, 7), decomposition(2, STRASSEN))
    yield resting("beside-a-decomposition", records, worked_example())

    trunc2 = aside.lettered(modulo(3, [0, 0], "trunc2"))
    on_x, one = cite([3], 1, [[1], [1, 0], [0, 1]]), flattened(matrix_product(3, 1, 1, 1))
    records = citing(trunc2, on_x, carry([4, 1], [0], 1))
    yield resting("source-over-an-odd-field", records, one)
    records = citing(trunc2, on_x, aside.BOTH | {"basis": [1, 3]})
    yield resting("source-with-vectors-set-aside", records, one)


def refused(name, record, reason, fault=None):
    """The premise of TRUNCATION is met, so only the change to it can be at fault."""
    case = rejected(name, [POLY2.header(0) | {"version": 3}, record], 1, reason, fault)
    return replace(case, cites=(flattened(modulo(3, [0, 0], "trunc2")),))


def conditions():
    yield met("truncation", POLY2, TRUNCATION, "trunc2")
    for name, axes in [
        ("repeated-axis", [0, 0, 2]),
        ("one-axis-three-times", [1, 1, 1]),
        ("axis-3", [0, 1, 3]),
        ("axis-that-wraps", [0, 1, 2**32 + 2]),
    ]:
        reason = "the axes must be 0, 1 and 2, in some order"
        yield refused(name, TRUNCATION | {"axes": axes}, reason, "wrong axis")
    record = TRUNCATION | {"axes": [0, 1, -1]}
    yield refused("axis-minus-one", record, "an integer is negative", "wrong index")
    for name, side in zip(TABLES, POLY2.array.shape, strict=True):
        table = TRUNCATION[name]
        reason = f"{name}: it has no row"
        yield refused(f"no-row-in-{name}", TRUNCATION | {name: []}, reason, "empty justification")
        reason = f"{name}: it is not rows of {side} entries"
        yield refused(f"ragged-{name}", TRUNCATION | {name: [*table, 0]}, reason)
        record = TRUNCATION | {name: [*table[:-1], table[-1] + 3]}
        reason = "an entry is not an element of F3"
        yield refused(f"{name}-outside-the-field", record, reason, "second encoding")
    record = TRUNCATION | {"third": [257, *TRUNCATION["third"][1:]]}
    yield refused("entry-that-wraps", record, "an entry is not an element of F3", "bit mask")
    for name, first in [("zero-space", []), ("zero-space-with-a-row", [1])]:
        record = TRUNCATION | {"basis": [], "lower": 0, "first": first}
        yield refused(name, record, "a citation needs a nonzero S", "empty justification")
    record = TRUNCATION | {"basis": [1, 2]}
    yield refused("dependent-basis", record, "the basis is dependent", "dependent basis")
    record = TRUNCATION | {"basis": [1, 12]}
    yield refused("code-out-of-range", record, "a basis code is out of range", "bit mask")


def fields():
    for name in ("basis", "lower", "axes", *TABLES):
        record = {key: value for key, value in TRUNCATION.items() if key != name}
        yield refused(f"without-{name}", record, f"{SCHEMA}: '{name}' is a required property")
    for name in TABLES:
        reason = f"{SCHEMA}.{name}: 1 is not of type 'object'"
        yield refused(f"{name}-as-a-number", TRUNCATION | {name: 1}, reason)
    for name, changes, reason in [
        ("no-axes", {"axes": []}, ".axes: [] is too short"),
        ("two-axes", {"axes": [0, 1]}, ".axes: [0, 1] is too short"),
        ("four-axes", {"axes": [0, 1, 2, 2]}, ".axes: [0, 1, 2, 2] is too long"),
        ("axes-as-a-number", {"axes": 0}, ".axes: 0 is not of type 'array'"),
        ("axes-as-bin", {"axes": b"\0\1\2"}, ".axes: {'$bin': 3} is not of type 'array'"),
        ("axis-as-text", {"axes": [0, 1, "2"]}, ".axes[2]: '2' is not of type 'integer'"),
        ("nil-as-lower", {"lower": None}, ".lower: None is not of type 'integer'"),
    ]:
        yield refused(name, TRUNCATION | changes, SCHEMA + reason)
    reason = "a value of type bool is not allowed"
    yield refused("axis-as-boolean", TRUNCATION | {"axes": [0, True, 2]}, reason, "library trap")
    reason = f"{SCHEMA}: Additional properties are not allowed ('name' was unexpected)"
    yield refused("stated-name", TRUNCATION | {"name": "trunc2"}, reason, "misnamed tensor")


def versions():
    one = matrix_product(2, 1, 1, 1)
    record = cite_corner(one, 1)
    for version, records in [(1, proof(2, (1, 1, 1), record)), (2, one.proof(record))]:
        case = rejected(f"in-format-{version}", records, 1, f"format {version} cites no other file")
        yield replace(case, cites=(flattened(one),))
    head, *body = proof(2, (1, 1, 1), flat([1], 1, 1))
    reason = f"{SCHEMA}: 'name' is a required property"
    yield rejected("version-1-as-3", [head | {"version": 3}, *body], 0, reason, "second encoding")
    reason = "unknown format version 4: this mmcheck reads 1 to 3"
    yield declined("in-format-4", one.proof(record, version=4), 0, reason)

    # Format 3 needs no cited record, and has each other kind of record over each kind of field.
    seen = set()
    for case in cases_of("any_tensor"):
        if case.status == "verified":
            head, *body = case.records
            kinds = {(each.get("rule", each["type"]), head["field"] == 2) for each in body}
            if not kinds <= seen:
                seen |= kinds
                name = f"uncited-{case.name.partition('/')[2]}"
                yield valid(name, [head | {"version": 3}, *body], tensor=case.tensor)


def premises():
    false = TRUNCATION | {"lower": 4}
    reason, fault = UNMET.format("F3 trunc2 >= 4"), "missing premise"
    yield declined("false-premise", citing(POLY2, false), None, reason, fault)
    records = citing(POLY2, false, flat(POLY2.whole, 4, 2))
    yield rejected(
        "false-premise-and-a-wrong-record", records, 2, "a case has no flattening of rank 4"
    )
    record = cite([1, 3], 1, [eye(2), [0, 0], eye(3)])
    reason = UNMET.format(f"F3 {cited_array(POLY2, record).digest} >= 1")
    yield declined("false-premise-on-a-digest", citing(POLY2, record), None, reason, fault)
