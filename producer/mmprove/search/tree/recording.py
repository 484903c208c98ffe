"""Writes the steps of a counting tree as `part` and `bound` records."""

from dataclasses import dataclass, field, fields
from itertools import groupby

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.bounds.table import Proof, key_of
from mmprove.certificate.arrays import Record, pack_array
from mmprove.kernels import completion as columns
from mmprove.kernels.lanes import unpack
from mmprove.kernels.pencils import SECOND
from mmprove.kernels.steps import REFUTE
from mmprove.orbits.atlas import Atlas
from mmprove.search.completion import Completer, Refutation

STEP_COST = 15  # microseconds of checking


def no_entries() -> np.ndarray:
    return np.zeros(0, dtype=np.int32)


@dataclass
class Trace:
    """A stretch of a tree, in the format's terms except for how it names rows and mirrors.

    A capacity row is the number of its subspace, and pencil row k is -1 - k. A mirror is an
    index into the writer's `mirrors`.
    """

    steps: np.ndarray = field(default_factory=no_entries)
    points: np.ndarray = field(default_factory=no_entries)
    mirrors: np.ndarray = field(default_factory=no_entries)
    levels: np.ndarray = field(default_factory=no_entries)
    sizes: np.ndarray = field(default_factory=no_entries)
    rows: np.ndarray = field(default_factory=no_entries)  # in any order
    multipliers: np.ndarray = field(default_factory=no_entries)
    floors: np.ndarray = field(default_factory=no_entries)
    saturating: np.ndarray = field(default_factory=no_entries)  # rows that must freeze points
    refutations: list[Refutation] = field(default_factory=list)

    @staticmethod
    def joined(traces: list["Trace"]) -> "Trace":
        names = [column.name for column in fields(Trace) if column.name != "refutations"]
        arrays = {name: np.concatenate([getattr(t, name) for t in traces]) for name in names}
        return Trace(**arrays, refutations=[r for trace in traces for r in trace.refutations])

    @property
    def completion_nodes(self) -> int:
        return sum(len(refutation.nodes) for refutation in self.refutations)

    @property
    def checking_cost(self) -> int:
        """Roughly the microseconds that mmcheck will spend on it."""
        completions = sum(refutation.checking_cost for refutation in self.refutations)
        return STEP_COST * len(self.steps) + completions


def refutation_by(row: int, floor: int) -> Trace:
    """One step, with one row."""
    one = np.ones(1, dtype=np.int64)
    return Trace(steps=one * REFUTE, sizes=one, rows=one * row, multipliers=one, floors=one * floor)


@dataclass
class TreeWriter:
    """For a tree that raises an orbit from `terms` to `terms` + 1."""

    atlas: Atlas
    orbit: int
    terms: int
    lowers: Array  # a capacity row cites the bound of this value on its orbit
    mirrors: Array
    pencils: list[Array]  # of the pencil rows, each of shape (dim S, rows, columns)
    completer: Completer | None = None

    def part(self, trace: Trace, path: Array, highs: Array) -> Record:
        """`path` and `highs` are the stack after the trace, over all the points."""
        stack = {"path": pack_array(path), "highs": pack_array(highs.clip(min=0))}
        head = {"type": "part", "basis": self.atlas.codes(self.orbit), "goal": self.terms + 1}
        return head | self.body(trace) | {"stack": stack}

    def proof(self, parts: list[Record], last: Trace) -> Proof:
        lower = self.terms + 1
        head = {
            "type": "bound",
            "basis": self.atlas.codes(self.orbit),
            "lower": lower,
            "rule": "tree",
        }
        return Proof(int(key_of(self.orbit, lower)), [*parts, head | self.body(last)])

    def body(self, trace: Trace) -> Record:
        cited, uses = np.unique(trace.rows, return_counts=True)
        pencil_rows = cited[cited < 0]
        # The rows cited most come first, which keeps the gaps small.
        by_use = cited[cited >= 0][np.argsort(-uses[cited >= 0], kind="stable")]
        subspaces = np.concatenate([by_use, np.setdiff1d(trace.saturating, cited)])
        listed = np.concatenate([subspaces, pencil_rows])
        sorter = np.argsort(listed)
        rows = sorter[np.searchsorted(listed, trace.rows, sorter=sorter)]
        orbits = self.atlas.orbits_of(subspaces).astype(np.int64)
        mirrors, mirror_uses = np.unique(trace.mirrors, return_inverse=True)
        return {
            "previous": int(key_of(self.orbit, self.terms)),
            "sources": pack_array(key_of(orbits, self.lowers[orbits])),
            "carriers": pack_array(self.atlas.carriers(subspaces)),
            "pencils": [family(self.pencils[-1 - row][None]) for row in pencil_rows],
            "mirrors": pack_array(self.mirrors[mirrors]),
            "steps": pack_array(trace.steps),
            "points": pack_array(trace.points),
            "mirror_uses": pack_array(mirror_uses),
            "levels": pack_array(trace.levels),
            "combinations": combinations(trace, rows),
            "completion": self.completion(trace.refutations),
        }

    def completion(self, refutations: list[Refutation]) -> Record:
        if not refutations or self.completer is None:
            names = "terms children efforts pencil_counts pencil_uses maps map_counts map_uses"
            return {"pencils": []} | {name: pack_array([]) for name in names.split()}
        forest, completer = Refutation.joined(refutations), self.completer
        # Within one level, depth-first order is already left to right.
        order = np.argsort(forest.nodes[:, columns.LEVEL], kind="stable")
        nodes = forest.nodes[order]
        pencil_uses = reordered(forest.pencil_uses, forest.nodes[:, columns.PENCIL_COUNT], order)
        families, pencil_uses = pencil_families(completer, pencil_uses)
        maps, map_uses = np.unique(forest.maps, axis=0, return_inverse=True)
        map_uses = reordered(map_uses.ravel(), forest.nodes[:, columns.MAP_COUNT], order)
        second, third = completer.sides
        matrices = [
            unpack(words, completer.q, side).swapaxes(1, 2).reshape(len(maps), side**2)
            for words, side in ((maps[:, :second], second), (maps[:, second:], third))
        ]
        return {
            "terms": pack_array(nodes[:, columns.TERM]),
            "children": pack_array(nodes[:, columns.CHILDREN]),
            "efforts": pack_array(nodes[:, columns.EFFORT]),
            "pencils": families,
            "pencil_counts": pack_array(nodes[:, columns.PENCIL_COUNT]),
            "pencil_uses": pack_array(pencil_uses),
            "maps": pack_array(np.hstack(matrices)),
            "map_counts": pack_array(nodes[:, columns.MAP_COUNT]),
            "map_uses": pack_array(map_uses),
        }


def family(pencils: Array) -> Record:
    return {"rows": pencils.shape[2], "columns": pencils.shape[3], "entries": pack_array(pencils)}


def combinations(trace: Trace, rows: Array) -> Record:
    owners = np.repeat(np.arange(len(trace.sizes)), trace.sizes)
    order = np.lexsort((rows, owners))
    rows = rows[order]
    gaps = np.where(np.diff(owners, prepend=-1) > 0, rows, np.diff(rows, prepend=0))
    return {
        "sizes": pack_array(trace.sizes),
        "gaps": pack_array(gaps),
        "multipliers": pack_array(trace.multipliers[order]),
        "floors": pack_array(trace.floors),
    }


def reordered(items: np.ndarray, counts: np.ndarray, order: Array) -> np.ndarray:
    """Lists of these lengths, end to end, after the lists are put in a new order."""
    new_place = np.argsort(order)
    return items[np.argsort(np.repeat(new_place, counts), kind="stable")]


def pencil_families(completer: Completer, uses: np.ndarray) -> tuple[list[Record], Array]:
    """The pencils in use, grouped by shape, and the uses renumbered to match."""
    vectors, lengths, _, long_side = completer.pencils
    numbers = np.zeros(len(lengths) + len(completer.matrix_pencils), dtype=np.int64)
    used, in_use = np.unique(uses[uses < len(lengths)]), set(np.unique(uses).tolist())
    families: list[Record] = []
    listed = 0
    for length, side in sorted(set(zip(lengths[used], long_side[used], strict=True))):
        members = used[(lengths[used] == length) & (long_side[used] == side)]
        numbers[members] = listed + np.arange(len(members))
        listed += len(members)
        entries = unpack(vectors[members, :length], completer.q, completer.dimension).swapaxes(1, 2)
        families.append(family(entries[..., None] if side == SECOND else entries[:, :, None]))
    # By content, since their own numbers depend on what this process has met before.
    matrices = sorted(each for each, n in completer.matrix_pencils.items() if n in in_use)
    numbers[[completer.matrix_pencils[each] for each in matrices]] = listed + np.arange(
        len(matrices)
    )
    for shape, alike in groupby(matrices, key=lambda each: (each.rows, each.columns)):
        entries = unpack(
            np.array([each.entries for each in alike]), completer.q, completer.dimension
        )
        families.append(family(entries.swapaxes(1, 2).reshape(-1, completer.dimension, *shape)))
    return families, numbers[uses]
