"""One file past each limit. Such a file need not be right in other ways: it gets no verdict."""

import re
from dataclasses import replace

import msgpack
import numpy as np

from tests.builders import ROOT, certificate_bytes, with_end
from tests.corpus import pencil, span
from tests.corpus.case import bound, declined, family, flat, header, proof, repeated, valid
from tests.corpus.citing import TABLES, UNMET, cite, cite_corner, citing, met, resting
from tests.corpus.completion import PATH, SMALL, denial, refuting
from tests.corpus.decomposition import decomposition, entrywise, schoolbook
from tests.corpus.envelope import BOUND, CHUNKS, HEADER, WHOLE, second
from tests.corpus.plain import identity, units
from tests.corpus.quotient import tables, through
from tests.corpus.tensors import Tensor, matrix_product
from tests.corpus.transport import carry
from tests.corpus.tree import COMPLETE, REFUTE, stepping


def stated_limits():
    """The table of limits, read from the specification itself."""
    page = (ROOT / "docs" / "format.md").read_text(encoding="utf-8").partition("## Limits")[2]
    rows = re.findall(r"^\| ([^|]+) \|.*\| (2\^)?(\d+) \|$", page, re.MULTILINE)
    return {name: 2 ** int(number) if power else int(number) for name, power, number in rows}


STATED = stated_limits()


def past(name, source, record, limit, amount, place=""):
    reason = f"{place}the {limit} is {amount}, past the limit of {STATED[limit]}"
    return declined(name, source, record, reason, "trusted size")


def cases():
    yield from files()
    yield from records()
    yield from arrays()
    yield from rules()
    yield from citations()
    yield from trees()
    yield from completions()


def files():
    size = 2**32 + 1
    yield replace(past("file-size", lambda: WHOLE, None, "file size", size), padded_size=size)
    yield past("record-size", lambda: second({"x": bytes(2**26 - 7)}), 1, "record size", 2**26 + 1)

    def many_records():
        return with_end(CHUNKS + CHUNKS[1:] * (2**16 - 1))

    yield past("records", many_records, None, "number of records", 2**16 + 1)


def records():
    yield past("nesting", second(BOUND | {"basis": [[[[[[[[1]]]]]]]]}), 1, "nesting", 9)
    content = second(b"\x81\xa1x" + b"\x91" * 5000 + b"\0")
    yield declined("deep-nesting", content, 1, "the nesting is past the limit of 8", "library trap")
    reason = "a list, map or string is longer than the limit"
    for name, content in [
        ("long-list", BOUND | {"basis": [1] * 65}),
        ("long-map", dict.fromkeys(map(str, range(65)), 0)),
        ("long-string", BOUND | {"rule": "x" * 65}),
        ("list-of-four-billion", b"\x81\xa1x\xdd\xff\xff\xff\xff"),
    ]:
        yield declined(name, second(content), 1, reason, "trusted size")
    content = second(msgpack.packb({"x": [[[]] * 16] * 64}))
    yield past("containers", content, 1, "number of lists and maps", 2**10 + 1)
    halves = {"first": repeated(1, 2**24), "second": repeated(1, 2**24)}
    content = proof(2, (1, 1, 1), schoolbook(2, (1, 1, 1)) | halves)
    yield past("array-entries", content, 1, "number of array entries", 2**25 + 1)
    yield past("field", [HEADER | {"field": 257}, BOUND], 0, "field", 257)
    yield past("huge-field", [HEADER | {"field": 2**61 - 1}, BOUND], 0, "field", 2**61 - 1)
    for shape in [(1, 1, 17), (1000, 1000, 1000)]:
        content = [header(2, shape, 1), BOUND]
        yield past(f"side-{shape[2]}", content, 0, "side of the shape", shape[2])
    yield past("lower", [HEADER, BOUND | {"lower": 8193}], 1, "number of terms", 8193)
    content = proof(2, (1, 1, 1), decomposition(2, [([1], [1], [1])] * 8193))
    yield past("upper", content, 1, "number of terms", 8193)
    yield valid("most-terms", proof(3, (1, 1, 1), decomposition(3, [([2], [1], [1])] * 8192)))
    for shape in [(16, 1, 1), (1, 16, 1), (1, 1, 16)]:
        yield valid("shape-{}x{}x{}".format(*shape), proof(2, shape, schoolbook(2, shape)))
    # Only bounds and parts are held to sides of 64.
    yield valid("upper-on-a-long-side", proof(2, (1, 5, 13), schoolbook(2, (1, 5, 13))))
    yield valid("bound-on-the-longest-side", proof(2, (1, 4, 16), flat([1, 2, 4, 8], 64, 4)))
    for name, shape in [("b", (1, 5, 13)), ("c", (5, 1, 13))]:
        content = [header(2, shape, 0), flat([1], 1, 1)]
        yield past(f"bound-on-a-long-side-{name}", content, 1, "side of an array", 65)
    content = [header(3, (8, 5, 1), 0), flat([1], 1, 1)]
    yield past("codes", content, 1, "number of vectors in a space", 3**40)
    content = [header(251, (8, 8, 1), 0), flat([2**64 - 1], 1, 1)]
    yield past("huge-codes", content, 1, "number of vectors in a space", "over 2^64")


def arrays():
    def line(length, axis):
        return Tensor(2, np.moveaxis(np.ones((length, 1, 1), dtype=int), 0, axis))

    for axis in range(3):
        longest = line(64, axis)
        yield longest.valid(f"longest-side-{axis}", entrywise(2, longest.array))
        content = line(65, axis).proof(entrywise(2, line(65, axis).array))
        yield past(f"long-side-{axis}", content, 0, "side of an array", 65)
    one = matrix_product(2, 1, 1, 1)
    content = one.proof(sides=[2**32, 2**32, 1])
    yield past("sides-that-wrap", content, 0, "side of an array", 2**32)
    yield line(62, 0).valid("longest-codes", flat([2**61], 1, 1), fault="bit mask")
    content = [line(63, 0).header(0), flat([1], 1, 1)]
    yield past("codes-of-an-array", content, 1, "number of vectors in a space", 2**63)

    same = [0, 1, 1, 1]
    most = replace(one, letters=[same] * 2**14)
    yield most.valid("most-letters", flat([1], 1, 1), carry([1], [2**14 - 1], 1))
    content = replace(one, letters=[same] * (2**14 + 1)).proof()
    yield past("letters", content, 0, "number of symmetries", 2**14 + 1)
    longest = replace(one, letters=[same], word_length=16)
    yield longest.valid("longest-word", flat([1], 1, 1), carry([1], [0] * 16, 1))
    yield past("word", one.proof(word_length=17), 0, "length of a word", 17)
    # With n2 = 1 all 15 vectors y are chosen, where format 1 chooses 4.
    content = matrix_product(2, 2, 2, 2).proof(bound([1, 2, 4, 8], 8, "span", axis=0))
    candidates = 15 * 15 * (2047 * 1023 // 3)
    yield past("span-candidates-of-an-array", content, 1, "number of span candidates", candidates)


def rules():
    square, cube = (2, 2, 2), (3, 3, 3)
    content = pencil.on(2, (4, 4, 1), units(2, (4, 4)), 1, family(4, 4, identity(16)), 3)
    yield past("points-of-a-pencil", content, 1, "number of points", 2**16 - 1)
    for name, shape, rows, columns, limit, amount in [
        ("pencil-rows", square, 17, 1, "side of a pencil", 17),
        ("pencil-columns", square, 1, 17, "side of a pencil", 17),
        ("flattening-rows", (1, 8, 8), 9, 1, "side of a flattening", 576),
        ("flattening-columns", (8, 1, 8), 1, 9, "side of a flattening", 576),
    ]:
        content = pencil.on(2, shape, [1], 1, family(rows, columns, [1] * rows * columns), 1)
        yield past(name, content, 1, limit, amount)
    yield valid("widest-pencil", pencil.on(2, square, [1], 2, family(1, 16, [1] * 16), 1))
    content = proof(3, cube, flat(units(3, cube), 9, 9) | {"forced": 4})
    yield past("forced-work", content, 1, "forced-product work", 3**20 * 729)
    content = span.on(2, cube, units(2, cube), 10, 0)
    yield past("span-table", content, 1, "span table", 511**2 * 81**2)
    unit = sum(3 ** (7 * i) for i in range(6))
    content = span.on(3, (6, 6, 8), [unit], 1024, 0)
    yield past("huge-span-table", content, 1, "span table", "over 2^64")
    content = span.on(2, square, units(2, square), 8, 0)
    candidates = 15 * 4 * (2047 * 1023 // 3)
    yield past("span-candidates", content, 1, "number of span candidates", candidates)
    content = span.on(2, (3, 5, 1), [1 + 2**6, 2**12, 2**3 + 2**9], 15, 0)
    yield past("span-work-of-a-rectangle", content, 1, "span work", 7 * 31 * 2047**2 * 15 * 3)
    content = span.on(3, square, units(3, square), 16, 0)
    yield past("span-work", content, 1, "span work", 40 * 5 * 88573**2 * 16 * 4)


def citations():
    one = matrix_product(2, 1, 1, 1)
    record = cite_corner(one, 1)
    for name in TABLES:
        yield met(f"longest-cited-{name}", one, record | {name: [1] * 64})
        content = citing(one, record | {name: [1] * 65})
        yield past(f"long-cited-{name}", content, 1, "side of an array", 65)

    def long_tables():
        return certificate_bytes(citing(one, record | dict.fromkeys(TABLES, repeated(1, 2**22))))

    yield past("cited-sides-that-wrap", long_tables, 1, "side of an array", 2**22)
    # Codes are too short for 64 entries, so the lemma keeps one output and restricts that axis.
    ones = Tensor(2, np.ones((64, 64, 64), dtype=int), axis=2)
    lemma = through(ones, tables([], [], np.eye(1, 64, dtype=int)), (1,), flat([1], 1, 1))
    yield resting("most-cited-entries", citing(one, cite([1], 1, [[1] * 64] * 3)), lemma)
    yield past("cited-lower", citing(one, record | {"lower": 8193}), 1, "number of terms", 8193)
    content = citing(one, record | {"lower": 8192})
    yield declined("greatest-cited-lower", content, None, UNMET.format("F2 1x1x1 >= 8192"))
    long = Tensor(2, np.ones((63, 1, 1), dtype=int))
    content = [long.header(0) | {"version": 3}, record]
    yield past("codes-of-a-cited-record", content, 1, "number of vectors in a space", 2**63)


def tree_on(shape, dimension, lower=1, **fields):
    basis = units(2, shape)[:dimension]
    premise = flat(basis, min(lower - 1, dimension), dimension)
    return proof(2, shape, premise, bound(basis, lower, "tree", previous=1, **fields))


def blank(rows, columns, dimension, count):
    return {
        "rows": rows,
        "columns": columns,
        "entries": repeated(0, rows * columns * dimension * count),
    }


def trees():
    wide, points = (4, 4, 1), 2**15 - 1
    yield past("points-of-a-tree", tree_on(wide, 16), 2, "number of points", 2**16 - 1)
    yield past("bound-of-a-tree", tree_on(wide, 1, 129), 2, "bound of a tree", 129)
    row = {"sources": [1], "carriers": [0, 1, 1]}
    content = tree_on((1, 1, 1), 1, pencils=[blank(1, 1, 1, 2**18)], **row)
    yield past("rows", content, 2, "number of rows", 2**18 + 1)
    fixed = [0, *identity(4), *identity(4)]
    content = tree_on(wide, 15, sources=[1] * 2049, carriers=fixed * 2049)
    yield past("table-of-rows", content, 2, "tree table", 2049 * points)
    content = tree_on(wide, 15, mirrors=fixed * 2049)
    yield past("table-of-mirrors", content, 2, "tree table", 2049 * points)
    content = tree_on(wide, 15, 16, steps=repeated(COMPLETE, 280000))
    yield past("table-of-roots", content, 2, "tree table", 280000 * 16 * 15)
    content = tree_on((1, 8, 8), 3, pencils=[blank(8, 16, 3, 1), blank(8, 8, 3, 2)])
    yield past("pencil-work", content, 2, "pencil work", 256 * (7 * 3 + 512**2))
    steps = {"steps": repeated(REFUTE, 2**21), "combinations": {"gaps": repeated(0, 2**21 + 99)}}
    content = tree_on(wide, 15, sources=[1], carriers=fixed, **steps)
    yield past("tree-work", content, 2, "tree work", 2**21 * 2**15 + (2**21 + 99) * points)
    content = stepping([REFUTE], (1, *[(0, 1)] * 4097))
    yield past("combination", content, 4, "size of a combination", 4097)
    large = 2**20 + 1
    yield past("multiplier", stepping([REFUTE], (1, (0, large))), 4, "multiplier", large)
    yield past("floor", stepping([REFUTE], (large,)), 4, "multiplier", large)
    content = stepping([REFUTE], (1, (0, 2**32 - 1)))
    yield past("multiplier-minus-one", content, 4, "multiplier", 2**32 - 1)


def leaves(count, effort, pencils=0, maps=0):
    """A root with `count` - 1 leaves, where every node asks for the same."""
    return {
        "children": [count - 1] + [0] * (count - 1),
        "terms": [0] * count,
        "efforts": [effort] * count,
        "pencil_counts": [pencils] * count,
        "pencil_uses": [0] * pencils * count,
        "map_counts": [maps] * count,
        "map_uses": [0] * maps * count,
    }


def completions():
    def asking(name, limit, amount, *request):
        content = refuting(SMALL, PATH, **leaves(*request))
        return past(name, content, 2, limit, amount, "completion: ")

    yield asking("effort", "effort", 22, 1, 22)
    yield asking("pencils-at-a-node", "number of pencils or maps at a node", 1025, 1, 0, 1025)
    yield asking("maps-at-a-node", "number of pencils or maps at a node", 1025, 1, 0, 0, 1025)
    size = 2**21 * 9 + (1 + 2) * (9 + 2)
    yield asking("node-size", "size of a completion node", 4 * size, 1, 21, 3)
    work = 3000 * (2 * size + 3 * (2**21 + 8) * 2)
    yield asking("completion-work", "completion work", work, 3000, 21, 1, 3)
    # b has 3 entries and c has 2, and σ is 0 if there is no family.
    mapped = {"maps": [*identity(3), *identity(2)]}
    for side, families in [(0, []), (5, [family(2, 3), family(5, 4)]), (3, [family(2, 3)])]:
        record = denial(3, [1], 1, [0], leaves(5000, 21, 0, 1) | mapped | {"pencils": families})
        work = 5000 * (2**21 * 16 + (side**2 + 1) * (16 + 1) + (2**21 + 6) * 3)
        content = proof(3, (2, 3, 1), flat([1], 1, 1), record)
        yield past(f"work-with-side-{side}", content, 2, "completion work", work, "completion: ")
    record = denial(3, [1], 1, [0], leaves(1, 0))
    content = proof(3, (1, 8, 5), flat([1], 1, 1), record)
    yield past("codes-of-b", content, 2, "number of vectors in a space", 3**40, "completion: ")
