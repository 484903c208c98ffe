"""completion: known first factors admit no second and third factors that complete them.

Each node has assigned (b, c) to some of the known terms. It names one more term, and must have a
child for every candidate (b, c) of that term. Nodes are replayed in batches.
"""

import numpy as np

from mmcheck.errors import Rejected
from mmcheck.field import Array, ragged
from mmcheck.limits import BATCH_ENTRIES
from mmcheck.records import Record
from mmcheck.rules.candidates import find_candidates
from mmcheck.rules.conditions import Nodes
from mmcheck.rules.forest import Forest, require_of_nodes
from mmcheck.tensor import Subspace


def check_completions(
    packed: Record, space: Subspace, terms: int, profiles: list[list[int]]
) -> None:
    forest = Forest(packed, space, terms, len(profiles))
    points = space.field.points(space.dimension)
    for roots in batches(forest, np.arange(len(profiles))):
        # A term that is not known, or is assigned already, has a zero row in `factors`.
        factors = np.zeros((len(roots), terms, space.dimension), dtype=np.int32)
        for row, root in enumerate(roots):
            factors[row, : len(profiles[root])] = points[profiles[root]]
        unknown = terms - np.array([len(profiles[root]) for root in roots])
        residuals = np.broadcast_to(space.tensor, (len(roots), *space.tensor.shape))
        replay(forest, Nodes(roots, factors, unknown, residuals))


def replay(forest: Forest, nodes: Nodes) -> None:
    """Checks these nodes and everything below them. Each level assigns a term, so it ends."""
    field, term = forest.field, forest.terms[nodes.ids]
    first = nodes.factors[np.arange(len(term)), term]
    is_free = first.sum(axis=1) > 0
    require_of_nodes(nodes.ids, is_free, "its term is not known, or is assigned already")
    parent, second, third = find_candidates(forest, nodes, first)
    found = np.bincount(parent, minlength=len(term))
    listed = forest.children[nodes.ids]
    for n in np.flatnonzero(found != listed):
        raise Rejected(f"node {nodes.ids[n]}: {found[n]} candidates, but {listed[n]} children")

    ids = forest.first_child[nodes.ids[parent]] + ragged(found)[1]
    for chosen in batches(forest, ids):
        above = parent[chosen]
        factors = nodes.factors[above]
        factors[np.arange(len(above)), term[above]] = 0
        assigned = np.einsum("ns,nb,nc->nsbc", first[above], second[chosen], third[chosen])
        residuals = field.reduce(nodes.residuals[above] - assigned)
        replay(forest, Nodes(ids[chosen], factors, nodes.unknown[above], residuals))


def batches(forest: Forest, ids: Array) -> list[Array]:
    """Positions in `ids`, in runs that fit in memory."""
    run = np.cumsum(forest.sizes[ids]) // (8 * BATCH_ENTRIES)
    return np.split(np.arange(len(ids)), np.flatnonzero(np.diff(run)) + 1) if len(ids) else []
