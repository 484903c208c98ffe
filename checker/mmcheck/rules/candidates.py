"""The candidates of a completion node: the (b, c) that its pencils and maps leave open.

A system of linear equations is an echelon form whose last column holds the right-hand sides.
"""

import numpy as np

from mmcheck.field import Array, Field, pivots, ragged
from mmcheck.limits import batches
from mmcheck.rules.conditions import Conditions, Nodes, conditions
from mmcheck.rules.forest import Forest, require_of_nodes

# Rows of coefficients and right-hand side, and the system that each row belongs to.
Equations = tuple[Array, Array]


def find_candidates(forest: Forest, nodes: Nodes, first: Array) -> tuple[Array, Array, Array]:
    """The node, b and c of every candidate, sorted by node, then by b, then by c."""
    field, count = forest.field, len(nodes.ids)
    third_length = nodes.residuals.shape[3]
    check_maps(forest, nodes)
    given = conditions(forest, nodes, first)
    tight = given.excess == 0
    on_second = vanishing(given.on_second[tight], given.node[tight])
    on_third = vanishing(given.on_third[tight], given.node[tight])
    second_systems = systems(field, count, on_second, repeated_point(nodes, first))
    third_systems = systems(field, count, on_third)
    # A node is shut if only c = 0 is left, or if a pencil has a negative excess.
    is_open = pivots(third_systems).sum(axis=1) < third_length
    is_open[given.node[given.excess < 0]] = False

    node = np.flatnonzero(is_open)
    which, second = solutions(forest, second_systems[node], nodes.ids, node)
    normalised = field.leading(second)[:, 0] == 1
    node, second = node[which][normalised], second[normalised]
    # With c = 0 the maps are judged on b alone, which spares solving for c.
    no_third = np.zeros((len(node), third_length), dtype=np.int32)
    kept = least_under_maps(forest, nodes.ids[node], second, no_third)
    node, second = node[kept], second[kept]

    for_every_second = vanishing(third_systems[node, :-1, :-1], np.arange(len(node)))
    for_this_second = given_second(field, given, node, second)
    third_systems = systems(field, len(node), for_every_second, *for_this_second)
    which, third = solutions(forest, third_systems, nodes.ids, node)
    node, second = node[which], second[which]
    kept = third.any(axis=1) & least_under_maps(forest, nodes.ids[node], second, third)
    node, second, third = node[kept], second[kept], third[kept]
    order = np.lexsort((field.encode(third), field.encode(second), node))
    return node[order], second[order], third[order]


def vanishing(matrices: Array, owners: Array) -> Equations:
    """matrix·x = 0, for each matrix, in the system of its owner."""
    which, row = np.nonzero(matrices.any(axis=2))
    return np.pad(matrices[which, row], ((0, 0), (0, 1))), owners[which]


def repeated_point(nodes: Nodes, first: Array) -> Equations:
    """If m unassigned terms share the point, the last m - 1 entries of b may be taken as zero."""
    length = nodes.residuals.shape[2]
    sharing = (nodes.factors == first[:, None]).all(axis=2).sum(axis=1)
    node, entry = np.nonzero(np.arange(length) > length - sharing[:, None])
    return np.eye(length, length + 1, dtype=np.int32)[entry], node


def given_second(field: Field, given: Conditions, node: Array, second: Array) -> list[Equations]:
    """Once b is chosen, each pencil of its node is a set of linear equations in c."""
    starts = np.searchsorted(given.node, node, side="left")
    pair, position = ragged(np.searchsorted(given.node, node, side="right") - starts)
    use = starts[pair] + position
    tight = given.excess[use] == 0
    coefficients = field.apply(given.form[use[tight]], second[pair[tight]])
    bilinear = np.column_stack([coefficients, given.value[use[tight]]]), pair[tight]
    pair, use = pair[~tight], use[~tight]
    outside = field.apply(given.on_second[use], second[pair]).any(axis=1)
    return [bilinear, vanishing(given.on_third[use[outside]], pair[outside])]


def systems(field: Field, count: int, *equations: Equations) -> Array:
    rows, owners = map(np.concatenate, zip(*equations, strict=True))
    return field.echelon_by_owner(rows, owners, count)


def solutions(forest: Forest, forms: Array, ids: Array, node: Array) -> tuple[Array, Array]:
    """Every solution of every system, and its system. `ids[node]` are the nodes that pay."""
    field, length = forest.field, forms.shape[1] - 1
    free, solvable = ~pivots(forms)[:, :length], ~pivots(forms)[:, length]
    powers = field.place_values(length)
    allowed = 2 ** forest.efforts[ids]
    # Capping each count keeps the sums from overflowing, and still exceeds what is allowed.
    counts = np.minimum(field.q ** free.sum(axis=1), allowed[node] + 1) * solvable
    np.subtract.at(allowed, node, counts)
    require_of_nodes(ids, allowed >= 0, "it has more solutions to try than its effort allows")

    # The digits of a solution's number fill the free entries, and they determine the others.
    which, number = ragged(counts)
    places = powers[(free.cumsum(axis=1) - 1).clip(min=0)]
    chosen = field.reduce(number[:, None] // places[which]).astype(np.int32) * free[which]
    determined = forms[which, :length, length] - field.apply(forms[which, :length, :length], chosen)
    return which, field.reduce(chosen + determined)


def check_maps(forest: Forest, nodes: Nodes) -> None:
    """A map (U, V) that fixes each slice of the residual sends completions to completions."""
    field = forest.field
    node, index = forest.map_uses.of(nodes.ids)
    for batch in batches(len(node), nodes.residuals[0].size + forest.map_length):
        here, maps = node[batch], index[batch]
        moved = field.product(forest.second_maps[maps, None], nodes.residuals[here])
        moved = field.product(moved, forest.third_maps[maps, None].swapaxes(2, 3))
        fixed = (moved == nodes.residuals[here]).all(axis=(1, 2, 3))
        require_of_nodes(nodes.ids[here], fixed, "one of its maps does not fix the residual")


def least_under_maps(forest: Forest, ids: Array, second: Array, third: Array) -> Array:
    """Whether no map of its node sends (b, c) to a smaller pair."""
    field, uses = forest.field, forest.map_uses
    least = np.ones(len(ids), dtype=bool)
    pending = np.arange(len(ids))
    for position in range(uses.counts[ids].max(initial=0)):
        pending = pending[least[pending] & (uses.counts[ids[pending]] > position)]
        maps = uses.indices[uses.starts[ids[pending]] + position]
        b, c = second[pending], third[pending]
        new_b = field.apply(forest.second_maps[maps], b)
        new_c = field.apply(forest.third_maps[maps], c)
        new_b, new_c = field.normalise(new_b), field.reduce(new_c * field.leading(new_b))
        change_b = field.encode(new_b) - field.encode(b)
        change_c = field.encode(new_c) - field.encode(c)
        least[pending] = (change_b > 0) | ((change_b == 0) & (change_c >= 0))
    return least
