"""pencil: flattenings, plain, Koszul and split."""

from tests.corpus.case import bound, family, proof, rejected, valid
from tests.corpus.plain import code_of, identity, units

SPLIT = family(2, 2, identity(4))


def koszul(q):
    """Φ(a) = a∧· on three dimensions: every nonzero value has rank 2."""
    m = q - 1
    return family(
        3, 3, [0, 0, 0, 0, 0, m, 0, 1, 0, 0, 0, 1, 0, 0, 0, m, 0, 0, 0, m, 0, 1, 0, 0, 0, 0, 0]
    )


def on(q, shape, basis, lower, pencil, weight):
    return proof(q, shape, bound(basis, lower, "pencil", pencil=pencil, weight=weight))


def exactly(name, q, shape, basis, lower, pencil, weight):
    yield valid(name, on(q, shape, basis, lower, pencil, weight))
    records = on(q, shape, basis, lower + 1, pencil, weight)
    yield rejected(f"{name}-raised", records, 1, f"the rule gives {lower}, not {lower + 1}")


def cases():
    square = (2, 2, 2)
    for q in (2, 3, 251):
        yield from exactly(f"f{q}-split", q, square, units(q, square), 4, SPLIT, 2)
    wide = (2, 3, 4)
    yield from exactly("one-row", 3, wide, units(3, wide), 12, family(1, 6, identity(6)), 1)
    yield from exactly("one-column", 3, wide, units(3, wide), 8, family(6, 1, identity(6)), 1)
    # A flattening needs no points, however many there are.
    basis, row = units(2, (4, 4)), family(1, 16, identity(16))
    yield from exactly("row-of-sixteen", 2, (4, 4, 1), basis, 4, row, 1)
    # The skew 3×3 matrices: the Koszul flattening has rank 9, and 9/2 is rounded up.
    skew = koszul(3)["entries"]
    basis = [code_of(skew[start : start + 9], 3) for start in (0, 9, 18)]
    yield from exactly("f3-koszul", 3, (3, 3, 1), basis, 5, koszul(3), 2)
    yield from exactly("f2-koszul", 2, square, [1, 2, 4], 5, koszul(2), 2)
    yield from exactly("weight-above-the-sides", 2, square, [1, 2, 4, 8], 3, SPLIT, 3)
    yield from exactly("huge-weight", 2, square, [1, 2, 4, 8], 1, SPLIT, 2**64 - 1)
    yield from exactly("zero-pencil", 3, square, [1], 0, family(2, 2, [0] * 4), 1)
    yield from exactly("zero-space", 2, square, [], 0, family(2, 2), 1)
    padded = family(2, 2, [1, 0, 0, 0, 0, 1, 0, 0])
    yield from exactly("light-pencil", 5, square, [1, 5], 4, padded, 1)

    heavy = "the pencil has a value of rank 2, over the weight"
    yield rejected("weight-too-low", on(2, square, [1, 2, 4, 8], 8, SPLIT, 1), 1, heavy)
    diagonal = family(2, 2, [1, 0, 0, 0, 0, 0, 0, 1])
    yield rejected("only-a-sum-is-heavy", on(3, square, [1, 27], 4, diagonal, 1), 1, heavy)
    # diag(a0, a1, a0 + 2·a1) has rank 3 at the point (2, 1) of F3 and at no other.
    diagonal = family(3, 3, [1, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 2])
    reason = "the pencil has a value of rank 3, over the weight"
    yield rejected(
        "one-point-is-heavy", on(3, square, [1, 27], 1, diagonal, 2), 1, reason, "lost scalar"
    )
    reason = "the weight must be at least 1"
    yield rejected("weight-0", on(2, square, [1], 0, family(1, 1, [0]), 0), 1, reason)
    reason = "a pencil needs at least one row and one column"
    yield rejected(
        "no-rows", on(2, square, [1], 0, family(0, 1), 1), 1, reason, "empty justification"
    )
    yield rejected("no-columns", on(2, square, [1], 0, family(1, 0), 1), 1, reason)
    reason = "entries: it has 0 entries, not 1"
    yield rejected(
        "no-pencil", on(2, square, [1], 1, family(1, 1), 1), 1, reason, "empty justification"
    )
    reason = "entries: it has 2 entries, not 1"
    yield rejected("two-pencils", on(2, square, [1], 1, family(1, 1, [1], [1]), 1), 1, reason)
    reason = "an entry is not an element of F3"
    yield rejected("outside-the-field", on(3, square, [1], 1, family(1, 1, [3]), 1), 1, reason)
