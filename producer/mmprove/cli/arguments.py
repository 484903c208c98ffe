"""Tensors and fields as people type them on a command line."""

from pathlib import Path

from mmcheck.limits import LIMITS
from mmprove.families.naming import named, read_field
from mmprove.families.problem import Problem
from mmprove.families.user_arrays import is_file_name, problem_in_file
from mmprove.support.errors import UserError


def read_problem(tensor: str, field: str, needs_codes: bool = True) -> Problem:
    """`tensor` is a name, or the file of an array."""
    q = read_field(field)
    problem = problem_in_file(Path(tensor), q) if is_file_name(tensor) else named(tensor, q)
    if needs_codes and q**problem.dimension > LIMITS["number of vectors in a space"]:
        raise UserError(f"{problem}: the codes of the first inputs would pass 2^62")
    return problem
