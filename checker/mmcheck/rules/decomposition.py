"""decomposition: terms that sum to T bound its rank from above."""

import numpy as np

from mmcheck.errors import Rejected, require
from mmcheck.limits import within
from mmcheck.records import Record, unpack
from mmcheck.tensor import Problem


def check_decomposition(record: Record, problem: Problem) -> None:
    field, terms = problem.field, record["upper"]
    within("number of terms", terms)
    tensor = problem.tensor(np.eye(problem.dimension, dtype=np.int32))
    factors = []
    for name, length in zip(("first", "second", "third"), tensor.shape, strict=True):
        factor = field.elements(unpack(record, name, terms * length)).reshape(terms, length)
        require(factor.any(axis=1).all(), f"a term has a zero {name} factor")
        factors.append(factor)
    first, second, third = factors
    pairs = field.reduce(first[:, :, None] * second[:, None, :])
    total = field.reduce(np.einsum("tab,tc->abc", pairs, third))
    for a, b, c in np.argwhere(total != tensor):
        found, wanted = total[a, b, c], tensor[a, b, c]
        raise Rejected(f"at entry ({a}, {b}, {c}) the terms sum to {found}, not {wanted}")
