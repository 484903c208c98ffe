"""Which atlas a problem gets. Another way to list orbits is entered here, and nowhere else."""

from weakref import WeakValueDictionary

from mmprove.families.problem import Problem
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.census import MOST_ORBITS, census_dimension, census_of
from mmprove.orbits.ladder import ladder_of, require_room
from mmprove.orbits.numbering import count_subspaces

IN_USE: WeakValueDictionary[Problem, Atlas] = WeakValueDictionary()  # however many a run holds


def atlas_of(problem: Problem, threads: int = 1) -> Atlas:
    """Raises `UserError` if the orbits are too many."""
    if (atlas := IN_USE.get(problem)) is None:
        atlas = census_of(problem, threads) if has_census(problem) else ladder_of(problem)
        IN_USE[problem] = atlas
    return atlas


def expected_orbits(problem: Problem) -> int:
    """Without listing them; there are no fewer. Raises `UserError` if they are too many."""
    if not has_census(problem):
        require_room(problem)
    return count_subspaces(problem.q, problem.dimension) // problem.group.order + 1


def full_atlas_of(problem: Problem, threads: int = 1) -> Atlas:
    """The same, for a caller that will list every subspace. Raises `UserError` if it could not."""
    return census_of(problem, threads)


def most_dimension(q: int) -> int:
    """Of the first inputs, for which every subspace can be listed."""
    return census_dimension(q)


def has_census(problem: Problem) -> bool:
    if problem.dimension > most_dimension(problem.q):
        return False
    subspaces = count_subspaces(problem.q, problem.dimension)
    return subspaces <= MOST_ORBITS or subspaces // problem.group.order <= MOST_ORBITS
