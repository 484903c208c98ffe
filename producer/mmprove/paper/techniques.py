"""The paper's five techniques for the table (Sections 3.1 and 3.2)."""

import numpy as np

from mmcheck.limits import LIMITS
from mmprove.algebra.linear import gaussian_binomial, rank
from mmprove.algebra.tensor import Scheme
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.table import Proof, bound_proof
from mmprove.paper.enumeration import Enumeration, Plan, enumerate_profiles
from mmprove.paper.instance import Instance
from mmprove.paper.recorder import Recorder
from mmprove.records.arrays import pack_array
from mmprove.search.arena import Arena, Goal
from mmprove.span.exhaustive import candidates_of, exhaustive_search
from mmprove.span.slices import SliceSpace


def by_flattening(atlas: Atlas, orbit: int) -> Proof:
    """The best of the three plain flattenings, which is the forced rule with nothing forced."""
    tensor = atlas.problem.tensor(atlas.bases[orbit])
    sides = (
        np.moveaxis(tensor, axis, 0).reshape(size, -1)
        for axis, size in enumerate(tensor.shape)
        if tensor.size
    )
    lower = max((rank(side, atlas.q) for side in sides), default=0)
    return bound_proof(
        atlas, orbit, lower, "forced", axis=1, slices=pack_array(np.eye(tensor.shape[1])), forced=0
    )


def by_backtracking(goal: Goal, plan: Plan) -> tuple[Proof | None, Enumeration]:
    """Substitution with backtracking: a tree over the first factors, with one row a leaf.

    It fails at the first full list of factors that no smaller restriction rules out.
    """
    arena = Arena(goal)
    return by_enumeration(Recorder(arena, completes=False), plan)


def by_enumeration(recorder: Recorder, plan: Plan) -> tuple[Proof | None, Enumeration]:
    search = enumerate_profiles(Instance(recorder.arena), plan, recorder)
    return None if search.stopped else recorder.proof(), search


def by_span(atlas: Atlas, orbit: int, terms: int) -> Proof | Scheme | None:
    """The exhaustive span search, if mmcheck can replay it: an exclusion or a shortest scheme."""
    tensor = atlas.problem.tensor(atlas.bases[orbit])
    spaces = (SliceSpace(tensor, atlas.q, axis) for axis in range(3))
    space = min(spaces, key=lambda space: candidates_of(space, terms))
    if not is_replayable(space, terms):
        return None
    result = exhaustive_search(tensor, atlas.q, space.axis, terms)
    if result.excluded:
        return bound_proof(atlas, orbit, terms + 1, "span", axis=space.axis)
    return result.scheme


def is_replayable(space: SliceSpace, terms: int) -> bool:
    q, excess, entries = space.q, terms - space.rho, space.height * space.width
    if excess >= space.quotient_dimension:
        return False
    candidates = gaussian_binomial(space.quotient_dimension, excess, q)
    rows, columns, keys = (gaussian_binomial(n, 1, q) for n in (space.height, space.width, excess))
    sizes = {
        "number of points": max(columns, keys),
        "number of vectors in a space": q**space.quotient_dimension,
        "span table": rows * columns * entries**2,
        "number of span candidates": candidates,
        "span work": candidates * keys * entries * space.height,
    }
    return all(size <= LIMITS[name] for name, size in sizes.items())
