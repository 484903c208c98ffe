"""transport: a bound moves along a symmetry, into any subspace that holds the image."""

from mmcheck.core.errors import require
from mmcheck.core.records import Facts, Record, earlier_bound, unpack, unpack_table
from mmcheck.core.tensor import ArrayProblem, Subspace, terms_saved


def check_transport(record: Record, space: Subspace, facts: Facts) -> int:
    source = earlier_bound(facts, record["source"])
    symmetry = unpack(record, "symmetry", space.problem.symmetry_length)
    (image,) = space.images(space.vectors(source.basis), symmetry[None])  # refuses one outside S
    if "aside" not in record:
        return source.lower
    require(isinstance(space.problem, ArrayProblem), "format 1 sets nothing aside")
    field, array = space.field, space.tensor.transpose(1, 2, 0)
    second = field.elements(unpack_table(record["aside"], "second", array.shape[0]))
    third = field.elements(unpack_table(record["aside"], "third", array.shape[1]))
    require(len(second) <= array.shape[0] and len(third) <= array.shape[1], "a side does not fit")
    return source.lower + terms_saved(field, array, second, third, image)
