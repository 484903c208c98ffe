"""span: every case stands at the true rank, and one above it."""

from tests.corpus.case import bound, proof, rejected, valid
from tests.corpus.plain import code_of

F8 = [[1, 0, 0, 0, 1, 0, 0, 0, 1], [0, 0, 1, 1, 0, 1, 0, 1, 0], [0, 1, 0, 0, 1, 1, 1, 0, 1]]

# Name, field, shape, basis matrices, and the rank.
TENSORS = [
    ("f4", 2, (2, 2, 1), [[1, 0, 0, 1], [0, 1, 1, 1]], 3),
    ("f9", 3, (2, 2, 1), [[1, 0, 0, 1], [0, 2, 1, 0]], 3),
    ("f5-split-algebra", 5, (2, 2, 1), [[1, 0, 0, 1], [0, 4, 1, 0]], 2),
    ("f7-dual-numbers", 7, (2, 2, 1), [[1, 0, 0, 1], [0, 3, 0, 0]], 3),
    ("f8", 2, (3, 3, 1), F8, 6),
    ("f3-rectangle", 3, (2, 3, 1), [[1, 0, 0, 0, 1, 0], [0, 1, 0, 0, 0, 2]], 3),
    ("f3-with-idle-rows", 3, (3, 3, 1), [[0, 0, 0, 1, 2, 0, 0, 0, 1], [0] * 5 + [1, 0, 0, 0]], 3),
]


def on(q, shape, basis, lower, axis):
    return proof(q, shape, bound(basis, lower, "span", axis=axis))


def cases():
    for name, q, shape, matrices, rank in TENSORS:
        basis = [code_of(matrix, q) for matrix in matrices]
        for axis in (0, 1, 2):
            yield valid(f"{name}-along-{axis}", on(q, shape, basis, rank, axis))
            records = on(q, shape, basis, rank + 1, axis)
            reason = f"a decomposition into {rank} terms exists"
            yield rejected(f"{name}-along-{axis}-raised", records, 1, reason, "cases do not cover")
    yield valid("below-the-flattening", on(2, (2, 2, 2), [1, 2, 4, 8], 2, 1), "valid proof refused")
    yield valid("f2-2x2x2-at-6", on(2, (2, 2, 2), [1, 2, 4, 8], 6, 0))
    reason = "a decomposition into 5 terms exists"
    records = on(3, (3, 2, 1), [1 + 27, 3 + 243], 6, 0)
    yield rejected("far-above-the-rank", records, 1, reason)
    reason = "the 4 matrix units of the core are a decomposition"
    yield rejected("as-many-terms-as-units", on(2, (2, 2, 1), [9, 14], 5, 0), 1, reason)
    reason = "the 0 matrix units of the core are a decomposition"
    yield rejected("zero-space", on(3, (2, 2, 1), [], 1, 1), 1, reason, "empty justification")
    yield rejected("axis-3", on(2, (2, 2, 1), [9], 1, 3), 1, "the axis must be 0, 1 or 2")
