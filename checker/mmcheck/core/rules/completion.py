"""completion: no b and c complete the known first factors. Nodes are replayed in batches."""

from typing import NamedTuple

import numpy as np

from mmcheck.core.errors import Rejected, require
from mmcheck.core.field import Array, Field, concatenated, pivots, ragged, take, where
from mmcheck.core.limits import BATCH_ENTRIES, batches, within
from mmcheck.core.records import Record, unpack, unpack_indices, unpack_table
from mmcheck.core.rules.pencil import flatten, read_family, weights
from mmcheck.core.tensor import Subspace


class Uses:
    """For each node, a list of indices into a table."""

    def __init__(self, packed: Record, name: str, node_count: int, table_size: int) -> None:
        self.counts = unpack(packed, f"{name}_counts", node_count)
        within("number of pencils or maps at a node", self.counts.max(initial=0))
        self.indices = unpack_indices(packed, f"{name}_uses", self.counts.sum(), table_size)
        self.starts = np.cumsum(self.counts) - self.counts

    def of(self, ids: Array) -> tuple[Array, Array]:
        """The lists of these nodes, end to end: each item's position in `ids`, and the item."""
        owners, items = ragged(self.counts[ids], self.starts[ids])
        return owners, self.indices[items]


class Forest:
    """Nodes in breadth-first order: the roots, then the children of node 0, of node 1, ..."""

    def __init__(self, packed: Record, space: Subspace, terms: int, roots: int) -> None:
        self.field = space.field
        dimension, second, third = space.tensor.shape
        self.children = unpack(packed, "children")
        count = len(self.children)
        require(count == roots + self.children.sum(), "the nodes are not the roots and children")
        self.first_child = roots + np.cumsum(self.children) - self.children
        require((self.first_child > np.arange(count)).all(), "a node has no parent before it")
        self.terms = unpack_indices(packed, "terms", count, terms)
        self.efforts = unpack(packed, "efforts", count)
        within("effort", self.efforts.max(initial=0))

        self.families = [read_family(family, space) for family in packed["pencils"]]
        self.pencil_uses = Uses(packed, "pencil", count, sum(map(len, self.families)))
        table = unpack_table(packed, "maps", second**2 + third**2)
        self.maps = self.field.squares(table, second, third)
        self.map_uses = Uses(packed, "map", count, len(table))

        # About how many array entries each node needs at once.
        side = max((max(family.shape[2:]) for family in self.families), default=0)
        per_vector = (max(second, third) + 1) ** 2
        per_pencil = (side**2 + dimension) * (per_vector + terms)
        pencils, vectors = self.pencil_uses.counts, 2**self.efforts
        self.sizes = (pencils + 1) * (vectors * per_vector + per_pencil)
        within("size of a completion node", self.sizes.max(initial=0))
        mapping = self.map_uses.counts * (vectors + dimension * second * third)
        within("completion work", int(self.sizes.sum()) + int(mapping.sum()) * max(second, third))
        # A batch keeps its residuals while the levels below it run, so deep trees take small ones.
        self.sizes += terms * space.tensor.size // 4

    def batches(self, ids: Array) -> list[Array]:
        """Positions in `ids`, in runs that fit in memory."""
        run = np.cumsum(self.sizes[ids]) // (8 * BATCH_ENTRIES)
        return np.split(np.arange(len(ids)), np.flatnonzero(np.diff(run)) + 1) if len(ids) else []


class Nodes(NamedTuple):
    ids: Array
    factors: Array  # first factors, with a zero row for a term that is assigned or not known
    unknown: Array  # how many terms have no known first factor
    residuals: Array  # T_S less the assigned terms

    def at(self, positions: Array) -> "Nodes":
        return Nodes(*(take(array, positions) for array in self))


class Conditions(NamedTuple):
    """What each use of a pencil says about the b and c of its node's term."""

    node: Array
    excess: Array  # below 0, no pair passes
    on_second: Array  # at excess 0 on_second·b = 0 and on_third·c = 0; at excess 1, one of the two
    on_third: Array
    form: Array  # at excess 0, cᵀ·form·b = value
    value: Array  # α, which is 0 only if Φ(a) = 0


def check_completions(forest: Forest, space: Subspace, profiles: Array) -> None:
    """A root's profile has the point of each known term, and -1 for each unknown one."""
    for roots in forest.batches(np.arange(len(profiles))):
        unknown = profiles[roots] < 0
        factors = np.where(unknown[:, :, None], 0, space.points[profiles[roots]])
        residuals = np.broadcast_to(space.tensor, (len(roots), *space.tensor.shape))
        replay(forest, Nodes(roots, factors, unknown.sum(axis=1), residuals))


def replay(forest: Forest, nodes: Nodes) -> None:
    """Checks these nodes and everything below them. Each level assigns a term, so it ends."""
    term, listed = forest.terms[nodes.ids], forest.children[nodes.ids]
    first = nodes.factors[np.arange(len(term)), term]  # the a of each node's term
    for node in nodes.ids[~first.any(axis=1)]:
        raise Rejected(f"node {node}: its term is not known, or is assigned already")
    check_maps(forest, nodes)
    parent, second, third = find_candidates(forest, nodes, first)
    found = np.bincount(parent, minlength=len(term))
    for n in np.flatnonzero(found != listed):
        raise Rejected(f"node {nodes.ids[n]}: {found[n]} candidates, but {listed[n]} children")

    _, ids = ragged(found, forest.first_child[nodes.ids])  # the child for each candidate
    for chosen in forest.batches(ids):
        _, factors, unknown, residuals = nodes.at(parent[chosen])
        factors[np.arange(len(chosen)), term[parent[chosen]]] = 0  # the term is now assigned
        a, b, c = take(first, parent[chosen]), take(second, chosen), take(third, chosen)
        residuals -= a[:, :, None, None] * b[:, None, :, None] * c[:, None, None, :]
        replay(forest, Nodes(ids[chosen], factors, unknown, forest.field.reduce(residuals)))


def find_candidates(forest: Forest, nodes: Nodes, first: Array) -> list[Array]:
    """The node, b and c of every candidate, sorted by node, then by b, then by c."""
    field, count = forest.field, len(nodes.ids)
    given = conditions(forest, nodes, first)
    tight = np.flatnonzero(given.excess == 0)
    on_second = field.joint_echelon(given.on_second, tight, given.node[tight], count)
    on_third = field.joint_echelon(given.on_third, tight, given.node[tight], count)
    # A node is shut if only c = 0 is left, or if a pencil has a negative excess.
    with_third = np.flatnonzero(pivots(on_third).sum(axis=1) < on_third.shape[1])
    node = np.setdiff1d(with_third, given.node[given.excess < 0])
    # Test 2: if m unassigned terms share the point, the last m - 1 entries of b are zero.
    sharing = (nodes.factors == first[:, None]).all(axis=2).sum(axis=1)
    must_vanish = np.arange(on_second.shape[1])[::-1] < sharing[:, None] - 1  # [node, entry of b]
    unit_rows = field.identity(on_second.shape[1]) * must_vanish[:, None]
    rows = take(np.concatenate([on_second, unit_rows], axis=1), node)
    system, second = solutions(forest, nodes, node, homogeneous(field, rows))
    is_normalised = field.leading(second)[:, 0] == 1
    node, second = where(is_normalised, node[system], second)
    # Test 3 is put to b alone first, which spares solving for c.
    node, second = where(least_under_maps(forest, nodes.ids[node], second, None), node, second)

    equations = [homogeneous(field, take(on_third, node))]
    equations += given_second(field, given, node, second)
    system, third = solutions(forest, nodes, node, np.hstack(equations))
    node, second = node[system], take(second, system)
    kept = third.any(axis=1) & least_under_maps(forest, nodes.ids[node], second, third)
    node, second, third = where(kept, node, second, third)
    order = np.lexsort((field.encode(third), field.encode(second), node))
    return [take(array, order) for array in (node, second, third)]


def conditions(forest: Forest, nodes: Nodes, first: Array) -> Conditions:
    """The conditions that say something, sorted by node."""
    node, index = forest.pencil_uses.of(nodes.ids)
    found: list[Conditions] = []
    for family in forest.families or [forest.field.zeros(0, first.shape[1], 1, 1)]:
        mine, used = where((index >= 0) & (index < len(family)), node, index)
        if len(used) or not found:  # even unused, the first gives the empty arrays their shapes
            found.append(of_family(forest.field, take(family, used), nodes, first, mine))
        index = index - len(family)  # the pencils are numbered through all the families
    joined = Conditions(*concatenated(found))
    kept = np.flatnonzero((joined.excess < 0) | ((joined.excess <= 1) & (joined.value != 0)))
    kept = kept[np.argsort(joined.node[kept], kind="stable")]
    return Conditions(*(take(array, kept) for array in joined))


def of_family(field: Field, pencils: Array, nodes: Nodes, first: Array, node: Array) -> Conditions:
    count, _, rows, columns = pencils.shape
    _, factors, unknown, residuals = nodes.at(node)
    budget = weights(field, pencils, factors).sum(axis=1) + min(rows, columns) * unknown
    # The first nonzero entry (i, j) of Φ(a), and from its column and row the maps u⊗· and v⊗·.
    at_term = field.contract("ns,nsij->nij", take(first, node), pencils)
    i, j = np.divmod((at_term != 0).reshape(count, rows * columns).argmax(axis=1), columns)
    each = np.arange(count)
    u, v = at_term[each, :, j], at_term[each, i, :]
    _, _, nb, nc = residuals.shape
    b_to_y = np.kron(u[:, :, None], field.identity(nb))
    c_to_z = np.asfortranarray(np.kron(v[:, :, None], field.identity(nc)))

    # Reducing [M | u⊗·] solves M·x = u⊗b for every b at once, and shows which b admit an x.
    form = field.echelon(np.concatenate([flatten(field, pencils, residuals), b_to_y], axis=2))
    width = columns * nc
    row_space, solver = form[:, :width, :width], form[:, :width, width:]
    outside_row_space = field.reduce(c_to_z - field.product(row_space.swapaxes(1, 2), c_to_z))
    return Conditions(
        node=node,
        excess=budget - pivots(row_space).sum(axis=1),
        on_second=form[:, width:, width:],
        on_third=field.echelon(outside_row_space),
        form=field.product(c_to_z.swapaxes(1, 2), solver),
        value=at_term[each, i, j],
    )


def homogeneous(field: Field, matrices: Array) -> Array:
    """The equations matrix·x = 0. The last column of any system holds its right-hand sides."""
    return np.dstack([matrices, field.zeros(*matrices.shape[:2], 1)])


def given_second(field: Field, given: Conditions, node: Array, second: Array) -> list[Array]:
    """Once b is chosen, each pencil of its node is a set of linear equations in c."""
    starts = np.searchsorted(given.node, node, side="left")
    stops = np.searchsorted(given.node, node, side="right")
    pairs, uses = ragged(stops - starts, starts)  # each b, with each condition of its node
    # At excess 0, (form·b)·c = value.
    pair, use = where(given.excess[uses] == 0, pairs, uses)
    rows = np.column_stack([field.apply(given.form, use, take(second, pair)), given.value[use]])
    bilinear = field.joint_echelon(rows[:, None], np.arange(len(rows)), pair, len(node))
    # At excess 1, c must meet its condition wherever b fails its own.
    pair, use = where(given.excess[uses] == 1, pairs, uses)
    outside = field.apply(given.on_second, use, take(second, pair)).any(axis=1)
    on_third = field.joint_echelon(given.on_third, use[outside], pair[outside], len(node))
    return [bilinear, homogeneous(field, on_third)]


def solutions(forest: Forest, nodes: Nodes, node: Array, equations: Array) -> tuple[Array, Array]:
    """Every solution of every system, after the system's number. Its `node` pays for it."""
    field, length = forest.field, equations.shape[2] - 1
    forms = field.echelon(equations)
    free, solvable = ~pivots(forms)[:, :length], ~pivots(forms)[:, length]
    within("number of vectors in a space", field.q**length)
    allowed = 2 ** forest.efforts[nodes.ids]
    # Capping each count keeps the sums from overflowing, and still exceeds what is allowed.
    counts = np.minimum(field.q ** free.sum(axis=1), allowed[node] + 1) * solvable
    np.subtract.at(allowed, node, counts)
    for excessive in nodes.ids[allowed < 0]:
        raise Rejected(f"node {excessive}: it has more solutions to try than its effort allows")

    # The digits of a solution's number fill the free entries, and they determine the others.
    which, number = ragged(counts)
    chosen = field.zeros(len(which), length)
    for entry, is_free in enumerate(take(free, which).T):
        chosen[:, entry] = field.reduce(number) * is_free
        number = np.where(is_free, number // field.q, number)
    matrices, right_sides = forms[:, :length, :length], forms[:, :length, length]
    determined = right_sides[which] - field.apply(matrices, which, chosen)
    return which, field.reduce(chosen + determined)


def check_maps(forest: Forest, nodes: Nodes) -> None:
    """A map (U, V) that fixes each slice of the residual sends completions to completions."""
    node, index = forest.map_uses.of(nodes.ids)
    for batch in batches(len(node), nodes.residuals[0].size + max(nodes.residuals.shape[2:]) ** 2):
        u, v = (take(maps, index[batch]) for maps in forest.maps)
        residuals = take(nodes.residuals, node[batch])
        moved = (forest.field.sandwich(u, residuals, v) != residuals).any(axis=(1, 2, 3))
        for culprit in nodes.ids[node[batch][moved]]:
            raise Rejected(f"node {culprit}: one of its maps does not fix the residual")


def least_under_maps(forest: Forest, ids: Array, second: Array, third: Array | None) -> Array:
    """Whether no map of its node sends (b, c) to a smaller pair. None stands for c = 0."""
    field, uses = forest.field, forest.map_uses
    least, map_counts = np.ones(len(ids), dtype=bool), uses.counts[ids]
    for position in range(map_counts.max(initial=0)):
        pending = np.flatnonzero(least & (map_counts > position))
        index = uses.indices[uses.starts[ids[pending]] + position]
        b = take(second, pending)
        new_b = field.apply(forest.maps[0], index, b)
        change = field.encode(field.normalise(new_b)) - field.encode(b)
        if third is not None:
            c = take(third, pending)
            new_c = field.reduce(field.apply(forest.maps[1], index, c) * field.leading(new_b))
            change = np.where(change == 0, field.encode(new_c) - field.encode(c), change)
        least[pending] = change >= 0
    return least
