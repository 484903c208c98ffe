"""Runs of several files, with the verdict that each file must get: "Meeting premises"."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from tests.builders import certificate_bytes, worked_example
from tests.corpus.case import flat, header, proof
from tests.corpus.citing import cite, cite_corner, citing, flattened
from tests.corpus.decomposition import STRASSEN, decomposition, entrywise
from tests.corpus.quotient import TO_TRUNC2, TRUNC3, tables, through
from tests.corpus.tensors import Tensor, eye, matrix_product, modulo, polynomials


@dataclass(frozen=True)
class File:
    source: list | bytes
    status: str
    theorem: tuple | None = None  # field, name, lower, upper
    needs: tuple = ()  # the premises that are not met; a checker names one

    @cached_property
    def content(self):
        return self.source if isinstance(self.source, bytes) else certificate_bytes(self.source)


@dataclass(frozen=True)
class Run:
    name: str
    files: tuple

    @property
    def exit_code(self):
        statuses = {file.status for file in self.files}
        return 1 if "rejected" in statuses else 2 if "declined" in statuses else 0

    def write(self, folder):
        """The paths sort as the files come, since a checker may take them in that order."""
        folder.mkdir(parents=True, exist_ok=True)
        paths = [folder / f"{number:04}.mmcert" for number in range(len(self.files))]
        for path, file in zip(paths, self.files, strict=True):
            path.write_bytes(file.content)
        return paths

    def reversed(self):
        return replace(self, files=self.files[::-1])


def run(name, *files):
    return Run(name, files)


def proving(records, name=None, **bounds):
    """A verified file. Its theorem is its header's claim, but for what is given here."""
    head = records[0]
    name = name or head.get("name") or "x".join(map(str, head["shape"]))
    claim = head["claim"] | bounds
    return File(records, "verified", (head["field"], name, claim["lower"], claim["upper"]))


def needing(records, *premises):
    return File(records, "declined", needs=premises)


def wrong(source):
    return File(source, "rejected")


def taller(rows, premise, *records, q=2):
    """rows x 2 x 2 with its last row of X set aside: two more than the premise on what is left."""
    units, smaller = eye(2 * rows), matrix_product(q, rows - 1, 2, 2)
    upper = min((record["upper"] for record in records if "upper" in record), default=None)
    head = matrix_product(q, rows, 2, 2).header(premise + 2, upper)
    changes = {"version": 3, "quotient": tables(units[-2:], [], units[:-2])}
    return [head | changes, cite_corner(smaller, premise), *records]


def turning(tensor, lower, axes=(0, 1, 2), *records):
    return citing(tensor, cite_corner(tensor, lower, axes=axes), *records)


SQUARE, TALL = matrix_product(2, 2, 2, 2), matrix_product(2, 3, 2, 2)
SEVEN, NINE, ELEVEN = worked_example(), taller(3, 7), taller(4, 9)
SIX = [header(2, (2, 2, 2), 6), *SEVEN[1:-1]]
NEEDS_SEVEN, NEEDS_NINE = needing(NINE, "F2 2x2x2 >= 7"), needing(ELEVEN, "F2 3x2x2 >= 9")
TWELVE_TERMS = entrywise(2, TALL.array)
# The identity matrix, with its side of length 1 in each place. Its rank is 2.
ROW, COLUMN, DOT = (matrix_product(3, *shape) for shape in [(1, 1, 2), (2, 1, 1), (1, 2, 1)])


@cache
def all_runs():
    groups = (chains, cycles, unverified, too_weak, other_arrays, several_premises, silence)
    return [each for group in groups for each in group()]


def run_named(name):
    return next(each for each in all_runs() if each.name == name)


def chains():
    seven, nine, eleven = map(proving, (SEVEN, NINE, ELEVEN))
    yield run("one-step", nine, seven)
    yield run("chain", nine, proving(taller(5, 11)), seven, eleven)
    yield run("lemma-removed", NEEDS_SEVEN)
    yield run("foot-of-a-chain-removed", NEEDS_NINE, NEEDS_SEVEN)
    yield run("middle-of-a-chain-removed", NEEDS_NINE, seven)
    yield run("stronger-lemma", proving(taller(3, 5)), seven)
    yield run("beside-a-rejected-file", nine, wrong(b""), seven)
    yield run("lemma-twice", seven, nine, seven, eleven)
    yield run("two-strengths", proving(SIX), nine, seven, proving(flattened(SQUARE)))
    yield run("stronger-one-comes-late", proving(flattened(TALL)), eleven, nine, seven)
    yield run("weaker-one-comes-late", seven, proving(taller(3, 4)), nine, eleven)
    needs_eight = needing(taller(3, 8), "F2 2x2x2 >= 8")
    yield run("one-lemma-for-three", proving(taller(3, 6)), needs_eight, nine, seven)
    # What counts is the theorem, which may be stronger than the claim.
    modest = [header(2, (2, 2, 2), 1), *SEVEN[1:]]
    yield run("lemma-claims-less", nine, proving(modest, lower=7))
    silent = [header(2, (2, 2, 2), None, 7), *SEVEN[1:], decomposition(2, STRASSEN)]
    yield run("lemma-claims-only-an-upper-bound", nine, proving(silent, lower=7))


def cycles():
    yield run("cites-itself", needing(turning(SQUARE, 8), "F2 2x2x2 >= 8"))
    itself = needing(turning(SQUARE, 7), "F2 2x2x2 >= 7")
    yield run("cites-itself-truly", itself)
    yield run("cites-its-copy", itself, itself)
    records = turning(SQUARE, 4, (0, 1, 2), flat(SQUARE.whole, 4, 4))
    yield run("cites-its-own-flattening", needing(records, "F2 2x2x2 >= 4"))
    yield run("cites-its-own-array-in-another-file", proving(itself.source), proving(SEVEN))

    wide, narrow = polynomials(2, 2, 3), polynomials(2, 3, 2)
    yield run(
        "cite-each-other",
        needing(turning(wide, 99, (1, 0, 2)), "F2 poly3x2 >= 99"),
        needing(turning(narrow, 99, (1, 0, 2)), "F2 poly2x3 >= 99"),
    )
    ring = [turning(tensor, 2, (2, 0, 1)) for tensor in (ROW, COLUMN, DOT)]
    needs = [f"F3 {tensor.name} >= 2" for tensor in (COLUMN, DOT, ROW)]
    stuck = list(map(needing, ring, needs))
    yield run("cycle-of-three", *stuck)
    yield run("cycle-with-a-way-in", *map(proving, ring), proving(flattened(DOT)))
    yield run("cycle-with-a-weak-way-in", *stuck, proving(flattened(DOT, 1)))
    yield run("chain-on-a-cycle", NEEDS_NINE, NEEDS_SEVEN, itself)


def unverified():
    """Each lemma states the premise, but is not verified."""
    whole = certificate_bytes(SEVEN)
    for name, lemma in [
        ("cut-before-its-end", wrong(whole.rpartition(b"\x83\xa4type\xa3end")[0])),
        ("cut-by-a-byte", wrong(whole[:-1])),
        ("with-a-byte-too-many", wrong(whole + b"\0")),
        ("with-a-wrong-unused-record", wrong([*SEVEN, flat([1], 3, 1)])),
        ("with-an-unproved-upper-claim", wrong([header(2, (2, 2, 2), 7, 7), *SEVEN[1:]])),
        ("that-is-only-a-header", wrong(SEVEN[:1])),
        ("that-claims-more-than-it-proves", wrong([SEVEN[0], *SIX[1:]])),
        ("under-a-false-name", wrong(flattened(replace(TALL, array=eye(7)[None], name="2x2x2")))),
        ("past-a-limit", File([*SEVEN, flat([1], 8193, 1)], "declined")),
        ("of-an-unknown-version", File([SEVEN[0] | {"version": 4}, *SEVEN[1:]], "declined")),
    ]:
        yield run(f"lemma-{name}", NEEDS_SEVEN, lemma)
    broken = wrong([*NINE, flat([1], 3, 1)])
    yield run("rejected-link-whose-premise-is-met", NEEDS_NINE, broken, proving(SEVEN))
    yield run("rejected-whatever-its-premises", broken)
    overclaimed = [NINE[0] | {"claim": {"lower": 10, "upper": None}}, *NINE[1:]]
    yield run("unproved-claim-whatever-its-premises", wrong(overclaimed))


def too_weak():
    yield run("lemma-one-too-low", NEEDS_SEVEN, proving(SIX))
    scheme = proving(proof(2, (2, 2, 2), decomposition(2, STRASSEN)), lower=None)
    yield run("upper-bound", NEEDS_SEVEN, scheme)
    yield run("upper-bound-beside-a-weak-lemma", NEEDS_SEVEN, scheme, proving(SIX))
    needs_zero = needing(taller(3, 0), "F2 2x2x2 >= 0")
    yield run("premise-of-zero-alone", needs_zero)
    yield run("premise-of-zero-and-an-upper-bound", needs_zero, scheme)
    yield run("premise-of-zero-met", proving(taller(3, 0)), proving(flattened(SQUARE, 0)))
    on_a_plane = proving(proof(2, (2, 2, 2), *SEVEN[1:5]))
    yield run("bound-on-a-subspace", needing(taller(3, 6), "F2 2x2x2 >= 6"), on_a_plane)
    yield run("link-one-too-low", NEEDS_NINE, proving(taller(3, 6)), proving(SEVEN))


def other_arrays():
    over_f3 = needing(taller(3, 7, q=3), "F3 2x2x2 >= 7")
    yield run("another-field", over_f3, proving(SEVEN), proving(NINE))

    def near_miss(name, wanted, lower, lemma):
        """The lemma is strong enough, but about another array."""
        premise = f"F{wanted.q} {wanted.name or wanted.digest} >= {lower}"
        proved = proving(flattened(lemma), lemma.name or lemma.digest)
        return run(name, needing(turning(wanted, lower), premise), proved)

    yield near_miss("name-goes-on", ROW, 20, matrix_product(3, 1, 1, 20))
    yield near_miss("name-stops-short", polynomials(3, 2, 3), 3, polynomials(3, 2, 2))
    start = "mod(" + "+".join(f"x^{degree}" for degree in range(15, 1, -1))
    long = modulo(2, [0] + [1] * 14, f"{start}+x)")
    alike = modulo(2, [1] * 15, f"{start}+x+1)")
    yield near_miss("names-alike-for-64-characters", long, 15, alike)
    both = (turning(long, 15), flattened(long))
    yield run("name-of-over-64-characters", *(proving(each, long.name) for each in both))
    yield near_miss("matrix-product-turned", ROW, 2, COLUMN)
    yield near_miss("polynomials-swapped", polynomials(3, 2, 3), 4, polynomials(3, 3, 2))
    yield near_miss("another-basis", modulo(2, [0, 0], "trunc2"), 2, modulo(2, [1, 0], "cyclic2"))
    nameless = Tensor(3, np.array([[[1, 0, 2], [0, 1, 1]]]))
    yield near_miss(
        "same-entries-with-other-sides", nameless, 2, Tensor(3, nameless.array.reshape(1, 3, 2))
    )
    yield near_miss("same-entries-in-another-field", nameless, 2, replace(nameless, q=5))
    yield near_miss("a-multiple", nameless, 2, Tensor(3, 2 * nameless.array % 3))

    # A theorem is about E, whichever axis or quotient its proof works on.
    on_axis_1 = proving(replace(COLUMN, axis=1).proof(flat([1], 2, 2, axis=1)))
    yield run("lemma-with-an-axis", proving(turning(COLUMN, 2)), on_axis_1)
    yield run("array-after-its-axis-moved", needing(turning(ROW, 2), "F3 1x1x2 >= 2"), on_axis_1)
    with_gain = proving(through(TRUNC3, TO_TRUNC2, (4,), flat([1, 3], 2, 2)))
    yield run("lemma-with-a-quotient", proving(turning(TRUNC3, 4)), with_gain)
    on_q = needing(turning(modulo(3, [0, 0], "trunc2"), 2), "F3 trunc2 >= 2")
    yield run("quotient-of-a-lemma", on_q, with_gain)


def several_premises():
    unused = cite([9], 4, [[1], eye(4), eye(4)])
    dot = proving(flattened(matrix_product(2, 1, 1, 4)))
    flattening = citing(SQUARE, flat(SQUARE.whole, 4, 4), unused)
    yield run("unused-premise", needing(flattening, "F2 1x1x4 >= 4"))
    yield run("unused-premise-met", proving(flattening), dot)
    above = needing(taller(3, 4), "F2 2x2x2 >= 4")
    yield run("lemma-with-an-unused-premise", above, needing(flattening, "F2 1x1x4 >= 4"))

    corners = [
        cite_corner(TALL, *each) for each in [(7, (4, 4, 4)), (4, (2, 4, 2)), (1, (1, 1, 1))]
    ]
    lemmas = [SEVEN, *(flattened(matrix_product(2, *shape)) for shape in [(1, 2, 2), (1, 1, 1)])]
    lemmas, three = list(map(proving, lemmas)), citing(TALL, *corners)
    needs = ["F2 2x2x2 >= 7", "F2 1x2x2 >= 4", "F2 1x1x1 >= 1"]
    yield run("three-premises-met", proving(three), *lemmas)
    yield run("three-premises-unmet", needing(three, *needs))
    for lost in range(3):
        rest = lemmas[:lost] + lemmas[lost + 1 :]
        yield run(f"premise-{lost + 1}-of-three-unmet", needing(three, needs[lost]), *rest)
    yield run("one-premise-met-three-times", needing(three, *needs[1:]), *lemmas[:1] * 3)

    weak = corners[0] | {"lower": 6}
    for name, records in [("rising", (weak, corners[0])), ("falling", (corners[0], weak))]:
        twice = citing(TALL, *records)
        yield run(f"one-array-twice-{name}", needing(twice, needs[0]), proving(SIX))
    yield run("one-premise-twice", proving(citing(TALL, weak, weak)), proving(SIX))

    top = citing(DOT, *(cite_corner(DOT, 2, axes=axes) for axes in [(2, 0, 1), (1, 2, 0)]))
    sides = [citing(each, cite_corner(each, 1, (1, 1, 1))) for each in (ROW, COLUMN)]
    top = [top[0] | {"claim": {"lower": 1, "upper": None}}, *(r | {"lower": 1} for r in top[1:])]
    foot = proving(flattened(matrix_product(3, 1, 1, 1)))
    yield run("diamond", proving(top), *map(proving, sides), foot)
    yield run("diamond-without-a-side", needing(top, "F3 2x1x1 >= 1"), proving(sides[0]), foot)
    stuck = [needing(side, "F3 1x1x1 >= 1") for side in sides]
    yield run("diamond-without-its-foot", needing(top, "F3 1x1x2 >= 1", "F3 2x1x1 >= 1"), *stuck)


def silence():
    """A declined file states nothing, and so contradicts nothing."""
    both = taller(3, 7, TWELVE_TERMS)
    yield run("with-a-scheme", proving(both), proving(SEVEN))
    yield run("declined-with-a-scheme", needing(both, "F2 2x2x2 >= 7"), proving(SIX))
    yield run(
        "declined-beside-its-subject", needing(both, "F2 2x2x2 >= 7"), proving(flattened(TALL))
    )
    absurd = needing(taller(3, 11, TWELVE_TERMS), "F2 2x2x2 >= 11")
    yield run("lower-above-its-own-scheme", absurd, proving(SEVEN))
    scheme = proving(TALL.proof(TWELVE_TERMS))
    yield run("lower-above-another-scheme", needing(taller(3, 11), "F2 2x2x2 >= 11"), scheme)
