"""tree: rows, mirrors, combinations and steps.

Most cases are about the field of q² elements inside the 2×2 matrices, times a 2×2 matrix. Each
line has rank 4 and the plane has rank 6. At r = 5, row p says x_p <= 1; at r = 6, x_p <= 2.
"""

from tests.builders import filled, worked_example
from tests.corpus.case import bound, family, flat, proof, rejected, sums, valid
from tests.corpus.plain import identity
from tests.corpus.transport import FIXED, ONE, OUTSIDE, SWAP, carry

ASSUME, MIRROR, TIGHTEN, REFUTE, CLOSE, COMPLETE = range(6)
NO_ROOM = (1,)  # the combination that refutes a frame whose highs sum to less than r

PLANES = {2: [9, 14], 3: [28, 15]}
# Multiplying by these carries the line of I to the line on which point 0, 1, ... vanishes.
LINES = {2: [[0, 1, 1, 1], ONE, [1, 1, 1, 0]], 3: [[0, 2, 1, 0], ONE, [1, 1, 2, 1], [1, 2, 1, 1]]}
# Over F2 this mirror moves the points 0 -> 1 -> 2 -> 0.
TURNS = {2: [0, 0, 1, 1, 1, *ONE], 3: [0, 1, 2, 1, 1, *ONE]}


def every_row(q):
    return sums((1, *((row, 1) for row in range(q + 1))))


def tree(q=2, lower=6, **fields):
    carriers = [x for line in LINES[q] for x in (0, *line, *ONE)]
    tables = {"sources": [1] * (q + 1), "carriers": carriers, "mirrors": TURNS[q]}
    steps = {"steps": [REFUTE], "combinations": every_row(q)}
    return filled(bound(PLANES[q], lower, "tree", previous=lower - 3, **tables, **steps) | fields)


def after_five(*records, q=2):
    """Records 1 to 3 bound a line by 4, the plane by 4, and the plane by 5."""
    line = flat(PLANES[q][:1], 4, 4, axis=1)
    return proof(q, (2, 2, 2), line, carry(PLANES[q], lower=4), tree(q, 5), *records)


def stepping(steps, *combinations, q=2, **fields):
    return after_five(tree(q, steps=steps, combinations=sums(*combinations), **fields), q=q)


def no_contradiction(step, least, budget):
    return f"step {step}: the multipliers give {least} <= {budget}, which is no contradiction"


def cases():
    yield from proofs()
    yield from premises()
    yield from rows()
    yield from mirrors()
    yield from combinations()
    yield from steps()


def proofs():
    for q in (2, 3):
        yield valid(f"f{q}-sum-of-rows", after_five(tree(q), q=q))
        others = (1, *((row, 1) for row in range(1, q + 1)))
        steps = [ASSUME, REFUTE, *[MIRROR] * q, REFUTE]
        uses = {"points": [0], "mirror_uses": [0] * q, "levels": [0] * q}
        yield valid(f"f{q}-mirrors", stepping(steps, others, NO_ROOM, q=q, **uses))
        each = [(0, (row, 1)) for row in range(q + 1)]
        yield valid(f"f{q}-tighten", stepping([TIGHTEN] * (q + 1) + [REFUTE], *each, NO_ROOM, q=q))
    # The second term at point 0 is closed at once, as its row is full after the first.
    steps = [ASSUME, ASSUME, CLOSE, REFUTE, REFUTE]
    others = (1, (1, 1), (2, 1))
    records = stepping(steps, others, others, points=[0, 0])
    yield valid("repeated-point", records, "repeated first factor")
    # Tightening by a contradiction leaves high < low, which closes frame 0.
    yield valid("tighten-then-close", stepping([TIGHTEN, CLOSE], (1, (0, 2), (1, 1), (2, 1))))
    unused = {"pencils": [family(1, 1, [0, 0]), family(2, 3)], "mirrors": [*FIXED, *TURNS[2]]}
    yield valid("unused-tables", after_five(tree(**unused)), "valid proof refused")
    yield valid("row-cited-twice", stepping([REFUTE], (2, (0, 1), (0, 1), (1, 2), (2, 0), (2, 2))))
    # Record 4 is a line outside the plane, which only its own carrier brings inside.
    record = tree(sources=[1, 4, 1])
    record["carriers"][9:18] = [0, *SWAP, *ONE]
    yield valid("rows-from-two-sources", after_five(flat([6], 4, 4, axis=1), record))
    yield valid("previous-is-stronger", after_five(tree(), tree(lower=5, previous=4)))
    first = bound([1], 1, "tree", previous=1, pencils=[family(1, 1, [1])], steps=[REFUTE])
    records = proof(5, (1, 1, 1), flat([1], 0, 0), first | {"combinations": sums((0, (0, 1)))})
    yield valid("no-terms-at-all", records)
    records = after_five(tree(), tree(lower=7))
    yield rejected("above-the-rank", records, 5, no_contradiction(0, 0, 0))


def premises():
    def wrong(name, record, reason, fault=None):
        return rejected(name, after_five(record), 4, reason, fault)

    yield wrong(
        "previous-too-weak", tree(previous=2), "the previous bound is below 5", "missing premise"
    )
    reason = "the previous record has another basis"
    yield wrong("previous-on-a-line", tree(lower=5, previous=1), reason, "local fact escapes")
    yield wrong("previous-in-another-basis", tree(basis=[14, 9]), reason, "checker searches")
    yield wrong("previous-on-a-plane", tree(basis=[9]), reason, "local fact escapes")
    for index in (0, 4, 5):
        reason = f"record {index} is not an earlier bound"
        yield wrong(f"previous-{index}", tree(previous=index), reason, "wrong index")
        yield wrong(
            f"source-{index}", tree(sources=[1, index, 1]), f"rows: {reason}", "wrong index"
        )
    reason = "a tree needs a positive bound and a nonzero S"
    yield wrong("bound-0", tree(lower=0, previous=3), reason)
    nothing = bound([], 0, "span", axis=0)
    records = proof(2, (1, 1, 1), nothing, bound([], 1, "tree", previous=1, steps=[CLOSE]))
    yield rejected("zero-space", records, 2, reason, "empty justification")


def rows():
    def fourth_row(name, carrier, reason, fault=None):
        record = tree(sources=[1] * 4, carriers=tree()["carriers"] + carrier)
        return rejected(name, after_five(record), 4, f"rows: {reason}", fault)

    yield fourth_row("carrier-leaves-the-subspace", [0, *SWAP, *ONE], OUTSIDE)
    reason = "P must be invertible"
    yield fourth_row("singular-carrier", [0, 0, 0, 0, 0, *ONE], reason, "singular symmetry")
    reason = "a flag must be 0, or 1 if n0 = n1"
    yield fourth_row("carrier-with-flag-2", [2, *ONE, *ONE], reason)
    yield fourth_row("no-carrier", [], "carriers: it has 27 entries, not 36", "checker searches")
    for name, pencils, reason in [
        ("ragged-family", family(1, 2, [1, 0, 0]), "entries: it is not rows of 4 entries"),
        ("family-without-rows", family(0, 2), "a pencil needs at least one row and one column"),
        ("pencil-outside-the-field", family(1, 1, [1, 2]), "an entry is not an element of F2"),
    ]:
        yield rejected(name, after_five(tree(pencils=[pencils])), 4, reason)
    # Strassen's seven first factors have ranks that sum to 8, so the pencil row must leave room.
    example = worked_example()[1:]
    records = proof(2, (2, 2, 2), *example, example[-1] | {"lower": 8, "previous": 6})
    yield rejected("2x2x2-at-8", records, 7, no_contradiction(0, -42, -1))
    split = {"pencils": [family(2, 2, identity(4))], "combinations": sums((0, (0, 1)))}
    whole = [1, 3, 9, 27]
    record = bound(whole, 4, "tree", previous=1, steps=[REFUTE], **split)
    yield valid("f3-pencil-row", proof(3, (2, 2, 2), flat(whole, 4, 4), record))
    records = proof(3, (2, 2, 2), flat(whole, 4, 4), record | {"lower": 5})
    yield rejected("f3-pencil-row-raised", records, 2, no_contradiction(0, 0, 0))


def mirrors():
    for name, table, reason, fault in [
        ("moves-the-subspace", [0, 1, 1, 0, 1, *ONE], OUTSIDE, "symmetry moves the subspace"),
        ("is-singular", [0, *ONE, 0, 0, 0, 0], "Q must be invertible", "singular symmetry"),
    ]:
        records = after_five(tree(mirrors=TURNS[2] + table))
        yield rejected(f"mirror-{name}", records, 4, f"mirrors: {reason}", fault)
    reason = "mirrors: it is not rows of 9 entries"
    yield rejected("ragged-mirrors", after_five(tree(mirrors=FIXED[:8])), 4, reason)

    def mirrored(uses, levels):
        steps, others = [ASSUME, MIRROR, REFUTE, REFUTE], (1, (1, 1), (2, 1))
        return stepping(steps, others, others, points=[0], mirror_uses=uses, levels=levels)

    yield valid("mirror-of-a-lower-frame", mirrored([0], [0]))
    reason = "mirror_uses: an index is not below 1"
    yield rejected("no-such-mirror", mirrored([1], [0]), 4, reason, "wrong index")
    reason = "step 1: the stack has no frame 2"
    yield rejected("no-such-frame", mirrored([0], [2]), 4, reason, "wrong index")
    reason = "step 1: the mirror does not put the points of frame 1 among the assumed"
    yield rejected("mirror-of-other-points", mirrored([0], [1]), 4, reason, "local fact escapes")
    yield rejected("no-level", mirrored([0], []), 4, "levels: it has 0 entries, not 1")
    yield rejected(
        "spare-mirror-use", mirrored([0, 0], [0]), 4, "mirror_uses: it has 2 entries, not 1"
    )
    # An assumed point is not excluded yet, so its mirror images are not either.
    steps = [ASSUME, MIRROR, MIRROR, CLOSE]
    records = stepping(steps, points=[0], mirror_uses=[0, 0], levels=[0, 0])
    reason = "step 3: no point is assumed more often than it is allowed"
    yield rejected("siblings-excuse-each-other", records, 4, reason, "cases do not cover")


def combinations():
    def changed(**arrays):
        return after_five(tree(combinations=every_row(2) | arrays))

    for name, arrays, reason in [
        ("spare-size", {"sizes": [3, 0]}, "sizes: it has 2 entries, not 1"),
        ("no-floor", {"floors": []}, "floors: it has 0 entries, not 1"),
        ("spare-gap", {"gaps": [0, 1, 1, 0]}, "gaps: it has 4 entries, not 3"),
        ("lost-multiplier", {"multipliers": [1, 1]}, "multipliers: it has 2 entries, not 3"),
    ]:
        yield rejected(name, changed(**arrays), 4, reason)
    reason = "step 0: a combination cites a row that does not exist"
    yield rejected("no-such-row", changed(gaps=[0, 1, 2]), 4, reason, "wrong index")
    yield rejected("gap-that-wraps", changed(gaps=[1, 2**32 - 1, 2]), 4, reason, "bit mask")
    reason = no_contradiction(0, 0, 0)
    yield rejected("no-multipliers", stepping([REFUTE], (0,)), 4, reason, "empty justification")
    # As a signed byte, 255 would turn the row into x_0 >= 1, against x_0 = 0.
    reason = no_contradiction(0, 0, 255)
    yield rejected("minus-one", stepping([REFUTE], (0, (0, 255))), 4, reason, "negative multiplier")
    negative = changed(floors={"width": 1, "count": -1, "data": b""})
    reason = "an integer is negative"
    yield rejected("negative-count", negative, 4, reason, "trusted size")
    reason = no_contradiction(0, -10 * 2**20, 2**32 - 5 * 2**20)
    records = stepping([REFUTE], (2**20, *[(0, 2**20)] * 2**12))
    yield rejected("sum-past-32-bits", records, 4, reason, "bit mask")


def steps():
    unfinished = "the tree stops before it has refuted the empty frame"
    others = (1, (1, 1), (2, 1))
    yield rejected("no-steps", stepping([]), 4, unfinished, "empty justification")
    records = stepping([ASSUME, REFUTE], others, points=[0])
    yield rejected("one-branch-only", records, 4, unfinished, "truncated proof")
    records = stepping([ASSUME, REFUTE, REFUTE], others, NO_ROOM, points=[0])
    reason = no_contradiction(2, -10, -5)
    yield rejected("two-points-without-a-branch", records, 4, reason, "cases do not cover")
    # Under point 0 the other points are tightened to 1 each; in frame 0 they are not.
    steps, each = [ASSUME, TIGHTEN, TIGHTEN, REFUTE, REFUTE], [(0, (1, 1)), (0, (2, 1))]
    records = stepping(steps, *each, NO_ROOM, NO_ROOM, points=[0])
    reason = no_contradiction(4, -10, -5)
    yield rejected("tightened-in-a-branch", records, 4, reason, "local fact escapes")
    records = after_five(tree(steps=[REFUTE, CLOSE]))
    yield rejected("step-after-the-end", records, 4, "step 1: the empty frame is refuted already")
    yield rejected("step-kind-6", stepping([6]), 4, "steps: an index is not below 6")
    reason = "step 0: no point is assumed more often than it is allowed"
    yield rejected("close-without-cause", stepping([CLOSE]), 4, reason, "second encoding")
    reason = "step 1: no point is assumed more often than it is allowed"
    records = stepping([ASSUME, CLOSE], points=[0])
    yield rejected("close-at-the-limit", records, 4, reason, "repeated first factor")
    reason = "step 5: all the terms are assumed already"
    yield rejected("path-too-long", stepping([ASSUME] * 6, points=[0] * 6), 4, reason)
    reason = "points: an index is not below 3"
    yield rejected("no-such-point", stepping([ASSUME], points=[3]), 4, reason, "wrong index")
    reason = "points: it has 1 entries, not 0"
    yield rejected("spare-point", after_five(tree(points=[0])), 4, reason)
