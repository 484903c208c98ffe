"""What the pencils of a completion node say about the b and c of its term."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmcheck.field import Array, Field, pivots
from mmcheck.rules.forest import Forest
from mmcheck.rules.pencil import flatten, weights


@dataclass
class Nodes:
    """A batch of nodes; each array has one entry for each node."""

    ids: Array
    factors: Array  # first factors, with a zero row for a term that is assigned or not known
    unknown: Array  # how many terms have no known first factor
    residuals: Array  # T_S less the assigned terms


class Conditions(NamedTuple):
    """One entry for each use of a pencil that says something, sorted by node.

    Excess below 0: nothing completes the node.
    Excess 0: on_second·b = 0 and on_third·c = 0 and cᵀ·form·b = value.
    Excess 1: on_second·b = 0 or on_third·c = 0.
    """

    node: Array
    excess: Array
    on_second: Array
    on_third: Array
    form: Array
    value: Array


def conditions(forest: Forest, nodes: Nodes, first: Array) -> Conditions:
    node, index = forest.pencil_uses.of(nodes.ids)
    # The empty entry gives the arrays their shapes when no pencil is listed.
    none = np.zeros((0, first.shape[1], 1, 1), dtype=np.int32)
    found = [family_conditions(forest.field, none, nodes, first, node[:0])]
    for family in forest.families:
        mine = (index >= 0) & (index < len(family))
        found.append(family_conditions(forest.field, family[index[mine]], nodes, first, node[mine]))
        index = index - len(family)
    joined = Conditions(*map(np.concatenate, zip(*found, strict=True)))
    telling = (joined.excess < 0) | ((joined.excess <= 1) & (joined.value != 0))
    kept = np.flatnonzero(telling)
    kept = kept[np.argsort(joined.node[kept], kind="stable")]
    return Conditions(*(array[kept] for array in joined))


def family_conditions(
    field: Field, pencils: Array, nodes: Nodes, first: Array, node: Array
) -> Conditions:
    count, _, rows, columns = pencils.shape
    _, _, second_length, third_length = nodes.residuals.shape
    width = columns * third_length
    known = weights(field, pencils, nodes.factors[node]).sum(axis=1)
    budget = known + min(rows, columns) * nodes.unknown[node]

    # The first nonzero entry of Φ(a), and from its column u and row v the maps u⊗· and v⊗·.
    at_term = field.reduce(np.einsum("ns,nsij->nij", first[node], pencils))
    i, j = np.divmod((at_term != 0).reshape(count, rows * columns).argmax(axis=1), columns)
    each = np.arange(count)
    u = np.kron(at_term[each, :, j, None], np.eye(second_length, dtype=np.int32))
    v = np.kron(at_term[each, i, :, None], np.eye(third_length, dtype=np.int32))

    # Reducing [M | u⊗·] solves M·x = u⊗b for every b at once, and shows which b admit an x.
    matrices = flatten(field, pencils, nodes.residuals[node])
    form = field.echelon(np.concatenate([matrices, u], axis=2))
    row_space, solver = form[:, :width, :width], form[:, :width, width:]
    outside_row_space = field.reduce(v - row_space.swapaxes(1, 2) @ v)
    return Conditions(
        node=node,
        excess=budget - pivots(row_space).sum(axis=1),
        on_second=form[:, width:, width:],
        on_third=field.echelon(outside_row_space),
        form=field.product(v.swapaxes(1, 2), solver),
        value=at_term[each, i, j],
    )
