"""decomposition: terms that sum to the whole array bound its rank from above."""

from mmcheck.core.errors import Rejected, require
from mmcheck.core.limits import within
from mmcheck.core.records import Record, unpack_table
from mmcheck.core.tensor import Problem


def check_decomposition(record: Record, problem: Problem) -> None:
    field, terms = problem.field, record["upper"]
    within("number of terms", terms)
    factors = []
    for name, length in zip(("first", "second", "third"), problem.whole.shape, strict=True):
        factor = field.elements(unpack_table(record, name, length, terms))
        require(factor.any(axis=1).all(), f"a term has a zero {name} factor")
        factors.append(factor)
    first, second, third = factors
    for a, wanted in enumerate(problem.whole):
        here = first[:, a] != 0
        scaled = field.reduce(second[here].T * first[here, a])  # [entry of b, term]
        found = field.product(scaled, third[here])  # slice a of the sum of the terms
        for b, c in zip(*(found != wanted).nonzero(), strict=True):
            sums = f"the terms sum to {found[b, c]}, not {wanted[b, c]}"
            raise Rejected(f"at entry ({a}, {b}, {c}) {sums}")
