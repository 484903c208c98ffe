"""completion: known first factors admit no second and third factors that complete them.

Each node has assigned (b, c) to some of the known terms. It names one more term, and must have a
child for every candidate (b, c) of that term. Nodes are replayed in batches.
"""

import numpy as np

from mmcheck.errors import Rejected
from mmcheck.field import Array, ragged
from mmcheck.rules.candidates import find_candidates
from mmcheck.rules.conditions import Nodes
from mmcheck.rules.forest import Forest, require_of_nodes
from mmcheck.tensor import Subspace


def check_completions(forest: Forest, space: Subspace, profiles: Array) -> None:
    """A root's profile has the point of each known term, and -1 for each unknown one."""
    points = space.field.points(space.dimension)
    for roots in forest.batches(np.arange(len(profiles))):
        unknown = profiles[roots] < 0
        factors = np.where(unknown[:, :, None], 0, points[profiles[roots]])
        residuals = np.broadcast_to(space.tensor, (len(roots), *space.tensor.shape))
        replay(forest, Nodes(roots, factors, unknown.sum(axis=1), residuals))


def replay(forest: Forest, nodes: Nodes) -> None:
    """Checks these nodes and everything below them. Each level assigns a term, so it ends."""
    field, term = forest.field, forest.terms[nodes.ids]
    first = nodes.factors[np.arange(len(term)), term]
    is_free = np.count_nonzero(first, axis=1) > 0
    require_of_nodes(nodes.ids, is_free, "its term is not known, or is assigned already")
    parent, second, third = find_candidates(forest, nodes, first)
    found = np.bincount(parent, minlength=len(term))
    listed = forest.children[nodes.ids]
    for n in np.flatnonzero(found != listed):
        raise Rejected(f"node {nodes.ids[n]}: {found[n]} candidates, but {listed[n]} children")

    ids = forest.first_child[nodes.ids[parent]] + ragged(found)[1]
    for chosen in forest.batches(ids):
        above = parent[chosen]
        factors = nodes.factors[above]
        factors[np.arange(len(above)), term[above]] = 0
        residuals = nodes.residuals[above]
        residuals -= np.einsum("ns,nb,nc->nsbc", first[above], second[chosen], third[chosen])
        residuals = field.reduce(residuals)
        replay(forest, Nodes(ids[chosen], factors, nodes.unknown[above], residuals))
