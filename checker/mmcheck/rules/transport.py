"""transport: a bound moves along a symmetry, into any subspace that holds the image."""

from mmcheck.facts import Facts, earlier_bound
from mmcheck.records import Record, unpack
from mmcheck.tensor import Subspace, Symmetries


def check_transport(record: Record, space: Subspace, facts: Facts) -> int:
    problem = space.problem
    source = earlier_bound(facts, record["source"])
    symmetry = Symmetries(problem, unpack(record, "symmetry", problem.symmetry_length)[None])
    image = symmetry.images(slice(None), problem.matrices(source.basis))
    space.coordinates(image)  # refuses an image that is not inside S
    return source.lower
