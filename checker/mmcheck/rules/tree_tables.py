"""The tables that the steps of a counting tree cite: rows, mirrors and combinations."""

from collections.abc import Iterator

import numpy as np

from mmcheck.errors import located, require
from mmcheck.facts import Facts, earlier_bound
from mmcheck.field import Array
from mmcheck.limits import batches, within
from mmcheck.records import Record, unpack, unpack_table
from mmcheck.rules.pencil import flatten, read_family, weights
from mmcheck.tensor import Subspace, Symmetries

Combination = tuple[Array, Array, int]


def read_rows(record: Record, space: Subspace, facts: Facts, terms: int) -> tuple[Array, Array]:
    """Inequalities loads[i]·x <= limits[i], with loads >= 0, true of every decomposition."""
    points = space.field.points(space.dimension)
    families = [read_family(packed, space) for packed in record["pencils"]]
    count = record["sources"]["count"] + sum(map(len, families))
    within("number of rows", count)
    within("tree table", count * len(points))
    entries = len(points) * space.dimension + space.tensor[0].size ** 2
    within("pencil work", sum(family[:, 0].size for family in families) * entries)
    with located("rows"):
        tables = [capacity_rows(record, space, facts, points, terms)]
    tables += [pencil_rows(family, space, points, terms) for family in families]
    loads, limits = zip(*tables, strict=True)
    return np.concatenate(loads), np.concatenate(limits)


def capacity_rows(
    record: Record, space: Subspace, facts: Facts, points: Array, terms: int
) -> tuple[Array, Array]:
    """At most r - L(S') terms vanish on a subspace S' of S."""
    problem, field = space.problem, space.field
    sources = unpack(record, "sources")
    table = unpack(record, "carriers", len(sources) * problem.symmetry_length)
    carriers = Symmetries(problem, table.reshape(-1, problem.symmetry_length))
    loads = np.zeros((len(sources), len(points)), dtype=np.uint8)
    limits = np.zeros(len(sources), dtype=np.int64)
    for index in np.unique(sources).tolist():
        source = earlier_bound(facts, index)
        basis = problem.matrices(source.basis)
        citing = np.flatnonzero(sources == index)
        for batch in batches(len(citing), basis.size + len(basis) * len(points)):
            chosen = citing[batch]
            inside = space.coordinates(carriers.images(chosen, basis))
            values = field.reduce(np.einsum("nks,sp->nkp", inside, points.T.copy()))
            loads[chosen] = ~values.any(axis=1)
            limits[chosen] = terms - source.lower
    return loads, limits


def pencil_rows(pencils: Array, space: Subspace, points: Array, terms: int) -> tuple[Array, Array]:
    """Σ rank Φ(a_t) >= rank (Φ⊗id)(T_S), subtracted from r times the greatest possible rank."""
    field, greatest = space.field, min(pencils.shape[2:])
    totals = field.ranks(flatten(field, pencils, space.tensor[None]))
    loads = greatest - weights(field, pencils, points[None])
    return loads.astype(np.uint8), greatest * terms - totals


def read_mirrors(record: Record, space: Subspace) -> Array:
    """For each symmetry g that fixes S, the permutation p -> p∘g of the points."""
    problem, field = space.problem, space.field
    points = field.points(space.dimension)
    codes = field.encode(points)
    table = unpack_table(record, "mirrors", problem.symmetry_length)
    within("tree table", len(table) * len(points))
    permutations = np.zeros((len(table), len(points)), dtype=np.uint16)
    with located("mirrors"):
        symmetries = Symmetries(problem, table)
        for batch in batches(len(table), space.basis.size + points.size):
            action = space.coordinates(symmetries.images(batch, space.basis))
            moved = field.normalise(field.product(points, action.swapaxes(1, 2)))
            permutations[batch] = np.searchsorted(codes, field.encode(moved))
    return permutations


def read_combinations(packed: Record, count: int, row_count: int) -> Iterator[Combination]:
    """For each combination: its rows, their multipliers, and the multiplier of Σx = r."""
    sizes = unpack(packed, "sizes", count)
    within("size of a combination", sizes.max(initial=0))
    floors = unpack(packed, "floors", count)
    multipliers = unpack(packed, "multipliers", sizes.sum())
    within("multiplier", max(multipliers.max(initial=0), floors.max(initial=0)))
    running = np.cumsum(unpack(packed, "gaps", sizes.sum()))
    ends = np.cumsum(sizes)
    starts = ends - sizes
    rows = running - np.repeat(np.append(0, running)[starts], sizes)  # each sum starts afresh
    require((rows < row_count).all(), "a combination cites a row that does not exist")
    spans = map(slice, starts, ends)
    return ((rows[span], multipliers[span], int(floors[i])) for i, span in enumerate(spans))
