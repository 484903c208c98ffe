"""The arrays of a record's completion nodes, checked for shape and for the work they ask."""

import numpy as np

from mmcheck import limits
from mmcheck.errors import Rejected, require
from mmcheck.field import Array, ragged
from mmcheck.limits import within
from mmcheck.records import Record, unpack, unpack_indices, unpack_table
from mmcheck.rules.pencil import read_family
from mmcheck.tensor import Subspace


class Uses:
    """For each node, a list of indices into a table."""

    def __init__(self, packed: Record, name: str, node_count: int, table_size: int) -> None:
        self.counts = unpack(packed, f"{name}_counts", node_count)
        within("number of pencils or maps at a node", self.counts.max(initial=0))
        self.indices = unpack_indices(packed, f"{name}_uses", self.counts.sum(), table_size)
        self.starts = np.cumsum(self.counts) - self.counts

    def of(self, ids: Array) -> tuple[Array, Array]:
        """The lists of these nodes, end to end: each item's position in `ids`, and the item."""
        owners, position = ragged(self.counts[ids])
        return owners, self.indices[self.starts[ids][owners] + position]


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
        self.map_length = second**2 + third**2
        maps = self.field.elements(unpack_table(packed, "maps", self.map_length))
        self.second_maps = maps[:, : second**2].reshape(-1, second, second)
        self.third_maps = maps[:, second**2 :].reshape(-1, third, third)
        self.map_uses = Uses(packed, "map", count, len(maps))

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
        run = np.cumsum(self.sizes[ids]) // (8 * limits.BATCH_ENTRIES)
        return np.split(np.arange(len(ids)), np.flatnonzero(np.diff(run)) + 1) if len(ids) else []


def require_of_nodes(ids: Array, conditions: Array, reason: str) -> None:
    for node in ids[~conditions]:
        raise Rejected(f"node {node}: {reason}")
