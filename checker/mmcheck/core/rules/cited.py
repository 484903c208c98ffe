"""cited: linear maps on the factors add no term, so T_S needs as many as any image E' of it."""

from mmcheck.core.errors import require
from mmcheck.core.limits import within
from mmcheck.core.names import name_of
from mmcheck.core.records import Record, unpack_table
from mmcheck.core.tensor import Subspace
from mmcheck.core.theorems import Theorem, about


def premise_of(record: Record, space: Subspace) -> Theorem:
    """R(E') >= lower, which the theorem of another file must meet."""
    require(sorted(record["axes"]) == [0, 1, 2], "the axes must be 0, 1 and 2, in some order")
    require(space.dimension >= 1, "a citation needs a nonzero S")
    image = space.tensor.transpose(record["axes"])
    for name in ("first", "second", "third"):
        matrix = space.field.elements(unpack_table(record, name, len(image)))
        require(len(matrix) >= 1, f"{name}: it has no row")
        within("side of an array", len(matrix))
        image = space.field.contract("ix,xyz->yzi", matrix, image)  # three turns restore the order
    return about(space.field.q, name_of(space.field, image), record["lower"], None)
