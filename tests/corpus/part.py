"""part: a tree in several records. The tensors are those of the tree cases."""

from tests.corpus.case import rejected, sums, valid
from tests.corpus.transport import carry
from tests.corpus.tree import (
    ASSUME,
    CLOSE,
    NO_ROOM,
    PLANES,
    REFUTE,
    TIGHTEN,
    after_five,
    no_contradiction,
    tree,
)

NO_ROWS = {"sources": [], "carriers": []}


def part(steps, combinations, path, highs, q=2, goal=6, **fields):
    record = tree(q, goal, steps=steps, combinations=sums(*combinations), **fields)
    del record["rule"], record["lower"]
    stack = {"path": path, "highs": [x for high in highs for x in high]}
    return record | {"type": "part", "goal": goal, "stack": stack}


def opening(path=(0, 1), highs=((5, 5, 1), (1, 5, 1), (1, 1, 1)), **fields):
    """Tightens point 2, then assumes the points 0 and 1."""
    steps = [TIGHTEN, ASSUME, ASSUME]
    return part(steps, [(0, (2, 1))], list(path), highs, points=[0, 1], **fields)


def closing(previous=4, **fields):
    """Needs the highs of every frame from the part, as it has only one row of its own."""
    row = {"sources": [1], "carriers": tree()["carriers"][9:18]}
    steps = {"steps": [REFUTE] * 3, "combinations": sums(NO_ROOM, NO_ROOM, (1, (0, 1)))}
    return tree(previous=previous, **row, **steps) | fields


def cases():
    yield valid("two-records", after_five(opening(), closing()))
    idle = part([], [], [0, 1], [(5, 5, 1), (1, 5, 1), (1, 1, 1)], previous=4, **NO_ROWS)
    yield valid("three-records", after_five(opening(), idle, closing(5)))
    weaker = opening(highs=[(2**32 - 1, 9, 1), (1, 6, 2), (3, 2, 2)])
    records = after_five(weaker, closing())
    yield valid("states-less-than-it-proves", records, "valid proof refused")
    yield valid("unused", after_five(opening()), "valid proof refused")
    tightening = part([TIGHTEN] * 4, [(0, (row, 1)) for row in range(4)], [], [(1,) * 4], q=3)
    last = tree(3, previous=4, combinations=sums(NO_ROOM), **NO_ROWS)
    yield valid("f3-empty-path", after_five(tightening, last, q=3))
    full = part([ASSUME] * 5, [], [2] * 5, [(5, 5, 5)] * 6, points=[2] * 5)
    steps = [CLOSE] * 4 + [REFUTE] * 2
    last = tree(previous=4, steps=steps, combinations=sums(*[(1, (0, 1), (1, 1))] * 2))
    yield valid("path-of-r-points", after_five(full, last), "repeated first factor")

    def wrong(name, record, reason, fault=None):
        return rejected(name, after_five(record), 4, reason, fault)

    reason = "the stated stack excludes more than was proved"
    for frame, highs in enumerate(
        [
            [(4, 5, 1), (1, 5, 1), (1, 1, 1)],
            [(5, 5, 1), (1, 1, 1), (1, 1, 1)],
            [(5, 5, 1), (1, 5, 1), (1, 1, 0)],
        ]
    ):
        yield wrong(f"frame-{frame}-overstated", opening(highs=highs), reason, "local fact escapes")
    reason = "the stated path is not the one that the steps reach"
    yield wrong("path-reordered", opening(path=[1, 0]), reason, "local fact escapes")
    yield wrong("path-cut", opening([0], [(5, 5, 5)] * 2), reason, "truncated proof")
    reason = "the stated path is longer than there are terms"
    yield wrong("path-too-long", opening([0] * 6, [(5, 5, 5)] * 7), reason)
    yield wrong("no-such-point", opening(path=[0, 3]), "path: an index is not below 3")
    yield wrong("highs-cut", opening(highs=[(5, 5, 5)] * 2), "highs: it has 6 entries, not 9")
    finished = part([REFUTE], [(1, (0, 1), (1, 1), (2, 1))], [], [(5, 5, 5)])
    yield wrong("finished", finished, "a part must leave the empty frame open")
    reason = "the previous bound is below 5"
    yield wrong("previous-too-weak", opening(previous=2), reason, "missing premise")
    reason = "record 4 is not an earlier bound"
    yield wrong("cites-itself", opening(previous=4), reason, "wrong index")

    for name, record, reason in [
        ("for-a-larger-goal", closing(lower=7), "the previous part has another goal"),
        ("for-a-smaller-goal", closing(lower=5), "the previous part has another goal"),
        ("in-another-basis", closing(basis=[14, 9]), "the previous record has another basis"),
        ("as-a-bound", carry(PLANES[2], lower=6, source=4), "record 4 is not an earlier bound"),
        ("as-a-row", closing(sources=[4]), "rows: record 4 is not an earlier bound"),
        ("in-frame-0", closing(combinations=sums(*[NO_ROOM] * 3)), no_contradiction(2, -6, -5)),
    ]:
        yield rejected(
            f"used-{name}", after_five(opening(), record), 5, reason, "local fact escapes"
        )
    records = after_five(opening(), closing(steps=[REFUTE], combinations=sums(NO_ROOM)))
    reason = "the tree stops before it has refuted the empty frame"
    yield rejected("top-frame-only", records, 5, reason, "truncated proof")
