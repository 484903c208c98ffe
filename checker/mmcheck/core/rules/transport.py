"""transport: a bound moves along a symmetry, into any subspace that holds the image."""

from mmcheck.core.errors import require
from mmcheck.core.records import Facts, Record, earlier_bound, unpack, unpack_table
from mmcheck.core.tensor import ArrayProblem, Subspace, terms_saved


def check_transport(record: Record, space: Subspace, facts: Facts) -> int:
    source = earlier_bound(facts, record["source"])
    symmetry = unpack(record, "symmetry", space.problem.symmetry_length)
    image = space.images(space.vectors(source.basis), symmetry[None])[0]  # rejects one outside S
    if "aside" not in record:
        return source.lower
    require(isinstance(space.problem, ArrayProblem), "format 1 sets nothing aside")
    _, nb, nc = space.tensor.shape
    second = space.field.elements(unpack_table(record["aside"], "second", nb))
    third = space.field.elements(unpack_table(record["aside"], "third", nc))
    require(len(second) <= nb and len(third) <= nc, "a side does not fit")
    turned = space.tensor.transpose(1, 2, 0)  # so that the image is what a quotient keeps
    return source.lower + terms_saved(space.field, turned, second, third, kept=image)
