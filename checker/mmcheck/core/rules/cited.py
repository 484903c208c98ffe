"""cited: linear maps on the factors add no term, so T_S needs as many as any image E' of it."""

from mmcheck.core.errors import require
from mmcheck.core.limits import within
from mmcheck.core.names import name_of
from mmcheck.core.records import Facts, Record, unpack_table
from mmcheck.core.tensor import Subspace
from mmcheck.core.theorem import Theorem, about


def premise_of(record: Record, space: Subspace) -> Theorem:
    """R(E') >= lower, which the theorem of another file must meet."""
    field = space.field
    require(sorted(record["axes"]) == [0, 1, 2], "the axes must be 0, 1 and 2, in some order")
    require(space.dimension >= 1, "a citation needs a nonzero S")
    image = space.tensor.transpose(record["axes"])
    for name in ("first", "second", "third"):
        matrix = field.elements(unpack_table(record, name, len(image)))
        require(len(matrix) >= 1, f"{name}: it has no row")
        within("side of an array", len(matrix))
        # The mapped axis goes last, so after three turns each is back in its place.
        image = field.contract("ix,xyz->yzi", matrix, image)
    return about(field.q, name_of(field, image), record["lower"], None)


def check_cited(record: Record, space: Subspace, facts: Facts) -> int:
    """The ledger holds its premise, and the file states nothing until that is met."""
    return record["lower"]
