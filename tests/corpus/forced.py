"""forced: forced products."""

from tests.corpus.case import bound, proof, rejected, valid
from tests.corpus.plain import code_of, identity, units


def on(q, shape, basis, lower, axis, slices, forced):
    return proof(q, shape, bound(basis, lower, "forced", axis=axis, slices=slices, forced=forced))


def exactly(name, q, shape, basis, lower, axis, slices, forced):
    yield valid(name, on(q, shape, basis, lower, axis, slices, forced))
    records = on(q, shape, basis, lower + 1, axis, slices, forced)
    reason = f"a case has no flattening of rank {lower + 1 - forced}"
    yield rejected(f"{name}-raised", records, 1, reason)


def cases():
    for name, shape, most in [("0", (2, 3, 1), 6), ("1", (1, 2, 3), 6), ("2", (2, 1, 3), 6)]:
        whole = units(3, shape)
        slices = identity(len(whole))
        yield from exactly(f"flattening-along-{name}", 3, shape, whole, most, 0, slices, 0)
    for q in (2, 3, 7):
        # The dual numbers: every flattening has rank 2, and the tensor has rank 3.
        dual = [code_of([0, 1, 0, 0], q), code_of([1, 0, 0, 1], q)]
        yield from exactly(f"f{q}-dual-numbers", q, (2, 2, 1), dual, 3, 0, identity(2), 1)
    dual = [3, 28]
    yield from exactly("along-1", 3, (2, 2, 1), dual, 3, 1, identity(2), 1)
    yield from exactly("along-2", 3, (2, 2, 1), dual, 3, 2, [0, 2, 1, 1], 1)
    yield from exactly("two-forced", 2, (2, 2, 2), [2, 9], 6, 1, identity(4), 2)
    yield from exactly("all-forced", 3, (2, 2, 1), dual, 2, 0, identity(2), 2)
    yield from exactly("some-slices-only", 3, (2, 2, 2), dual, 4, 0, [0, 1], 0)
    yield from exactly("zero-space", 3, (2, 2, 1), [], 0, 1, identity(2), 0)
    # diag(1, 0) and diag(x, 1) have rank 2 together, which only the case λ = -x shows.
    for x in range(5):
        records = on(5, (2, 2, 1), [1, x + 125], 3, 0, identity(2), 1)
        reason = "a case has no flattening of rank 2"
        yield rejected(f"only-case-{-x % 5}-fails", records, 1, reason, "cases do not cover")

    def wrong(name, lower, axis, slices, forced, reason, fault=None):
        return rejected(name, on(3, (2, 2, 1), dual, lower, axis, slices, forced), 1, reason, fault)

    reason = "a case has no flattening of rank 1"
    yield wrong("no-slices", 1, 0, [], 0, reason, "empty justification")
    yield wrong("axis-3", 1, 3, identity(2), 0, "the axis must be 0, 1 or 2")
    reason = "there are more slices than the axis is long"
    yield wrong("too-many-slices", 1, 0, [1, 0, 0, 1, 1, 1], 0, reason)
    yield wrong("too-many-forced", 2, 0, [1, 0], 2, "more slices are forced than are given")
    yield wrong("dependent-forced", 2, 0, [1, 2, 2, 1], 2, "the forced slices are dependent")
    yield wrong("zero-forced", 1, 0, [0, 0], 1, "the forced slices are dependent", "zero factor")
    yield wrong("outside-the-field", 1, 0, [3, 1], 0, "an entry is not an element of F3")
    records = on(2, (2, 2, 1), [1], 2, 1, identity(2), 2)
    yield rejected("forced-slice-of-zeros", records, 1, "the forced slices are dependent")
    records = on(2, (2, 2, 1), [], 0, 0, [], 0)
    yield rejected("axis-of-length-0", records, 1, "slices: it is not rows of 0 entries")
