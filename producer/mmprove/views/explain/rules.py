"""The argument of each rule, with the figures of one record."""

from collections.abc import Iterator

import numpy as np

from mmprove.algebra.linear import Array, gaussian_binomial, rank
from mmprove.certificate.arrays import unpack_array
from mmprove.certificate.citations import MAPS, turned_tensor
from mmprove.families.matrix_group import MatrixGroup
from mmprove.kernels.steps import Step
from mmprove.support.wording import Grid, aligned, counted, ranges, wrapped
from mmprove.views.explain.layout import INDENT, Paragraph, side_by_side
from mmprove.views.explain.leaves import explain_leaf
from mmprove.views.explain.replay import Tree
from mmprove.views.explain.rows import flattening_rank
from mmprove.views.outline import Bound, Outline

FACTORS = ("first", "second", "third")
LARGEST_SHOWN = 16  # side of a matrix that changes a basis; `mmprove dump` has the others


def tensor_of(outline: Outline, bound: Bound) -> Array:
    return outline.problem.tensor(outline.matrices(bound.basis))


def axis_ranks(tensor: Array, q: int) -> list[int]:
    return [
        rank(np.moveaxis(tensor, axis, 0).reshape(length, -1), q) if tensor.size else 0
        for axis, length in enumerate(tensor.shape)
    ]


def explain_transport(outline: Outline, bound: Bound) -> Iterator[Paragraph]:
    problem, record = outline.problem, outline.records[bound.record]
    symmetry, origin = unpack_array(outline.spelt_out(bound.record)["symmetry"]), ""
    if outline.has_words:
        image, matrices = "X G", [("G", symmetry.reshape(problem.dimension, -1))]
        word = " ".join(map(str, unpack_array(record["symmetry"])))
        origin = f" G is the word [{word}] in the header's symmetries, each checked against T."
    else:
        flag, left, right = MatrixGroup(problem.q, *problem.input_shape).split(symmetry)
        image, matrices = "P X^T Q" if flag.item() else "P X Q", [("P", left), ("Q", right)]
    yield wrapped(
        f"The symmetry X -> {image} maps the subspace of record {record['source']} into S. "
        f"A symmetry keeps the rank, and restricting cannot raise it.{origin}"
    )
    yield side_by_side(matrices)
    if "aside" in record:
        sides = zip(FACTORS[1:], tensor_of(outline, bound).shape[1:], strict=True)
        tables = [(name, unpack_array(record["aside"][name]).reshape(-1, n)) for name, n in sides]
        gain, kept = sum(len(table) for _, table in tables), outline.bounds[record["source"]].lower
        yield wrapped(
            f"That image does not use the {counted(gain, 'vector')} below, which are set aside on "
            "the second and third axes. Their slices of T_S are independent, and the two kinds "
            f"have no product. So substitution removes a term for each, and leaves a decomposition "
            f"on the image: R(T_S) >= {kept} + {gain}."
        )
        yield side_by_side((name, table) for name, table in tables if len(table))


def explain_pencil(outline: Outline, bound: Bound) -> Iterator[Paragraph]:
    record, tensor = outline.records[bound.record], tensor_of(outline, bound)
    height, width, weight = record["pencil"]["rows"], record["pencil"]["columns"], record["weight"]
    pencil = unpack_array(record["pencil"]["entries"]).reshape(len(tensor), height, width)
    total = flattening_rank(pencil, tensor, outline.problem.q)
    yield wrapped(
        f"The pencil Phi(a) = sum a(X_s) Phi_s turns T_S into a {height * tensor.shape[1]}x"
        f"{width * tensor.shape[2]} matrix of rank {total}, and each term into one of rank at "
        f"most {weight}. So there are at least {total}/{weight} terms."
    )
    yield side_by_side((f"Phi_{s}", matrix) for s, matrix in enumerate(pencil))


def explain_forced(outline: Outline, bound: Bound) -> Iterator[Paragraph]:
    record, q = outline.records[bound.record], outline.problem.q
    axis, forced = record["axis"], record["forced"]
    slices = np.moveaxis(tensor_of(outline, bound), axis, 0)
    chosen = unpack_array(record["slices"]).reshape(-1, len(slices))
    if not forced:
        total = max(axis_ranks(np.tensordot(chosen, slices, 1), q))
        yield wrapped(f"A flattening has rank {total}, and each term adds at most 1 to that rank.")
        return
    others = len(chosen) - forced
    yield wrapped(
        f"Slice T_S along its {FACTORS[axis]} factor, and take the combinations of slices below. "
        f"The forced ones are independent, so they can replace {forced} of the products of a "
        f"shortest decomposition (Hopcroft and Kerr). The remaining products compute the other "
        f"{counted(others, 'slice')}, up to multiples of the forced ones. In each of the "
        f"{counted(q ** (forced * others), 'way')} to add such multiples, a flattening has rank at "
        f"least {bound.lower - forced}; and {forced} + {bound.lower - forced} = {bound.lower}."
    )
    yield side_by_side([("forced", chosen[:forced]), ("others", chosen[forced:])])


def explain_span(outline: Outline, bound: Bound) -> Iterator[Paragraph]:
    axis, q, terms = outline.records[bound.record]["axis"], outline.problem.q, bound.lower - 1
    sides = axis_ranks(tensor_of(outline, bound), q)
    rho = sides.pop(axis)
    opening = (
        f"The slices of T_S along its {FACTORS[axis]} factor span a space V of dimension {rho}"
    )
    if terms < rho:
        yield wrapped(f"{opening}, and each term adds at most 1 to that dimension.")
        return
    candidates = gaussian_binomial(sides[0] * sides[1] - rho, terms - rho, q)
    yield wrapped(
        f"{opening}, of {sides[0]}x{sides[1]} matrices once dependent rows and columns are "
        f"dropped. With {counted(terms, 'term')}, V would lie in a space of dimension {terms} "
        f"that its matrices of rank one span. V lies in {counted(candidates, 'space')} of that "
        "dimension, and the checker's search shows that none is so spanned."
    )


def explain_cited(outline: Outline, bound: Bound) -> Iterator[Paragraph]:
    record, premise = outline.records[bound.record], outline.premises[bound.record]
    sides = turned_tensor(record, outline.problem).shape
    maps = [unpack_array(record[name]).reshape(-1, n) for name, n in zip(MAPS, sides, strict=True)]
    order = ", ".join(map(str, record["axes"]))
    sizes = ", ".join(f"{len(matrix)}x{matrix.shape[1]}" for matrix in maps)
    yield wrapped(
        f"Take the axes of T_S in the order {order}, and apply a matrix to each ({sizes}). The "
        f"result is the array {premise.tensor}. Linear maps on the factors add no term, so T_S "
        f"needs at least as many as that array. The record cites {premise}, which another file "
        "must prove."
    )
    if max(max(matrix.shape) for matrix in maps) <= LARGEST_SHOWN:
        yield side_by_side(zip(MAPS, maps, strict=True))


def explain_tree(tree: Tree, leaf_number: int | None) -> Iterator[Paragraph]:
    outline, bound, counts = tree.outline, tree.bound, tree.counts
    terms, q = bound.lower - 1, outline.problem.q
    last_point = gaussian_binomial(len(bound.basis), 1, q) - 1
    yield wrapped(
        f"Record {tree.records[0]['previous']} gives R(T_S) >= {terms}, so suppose that there are "
        f"exactly {counted(terms, 'term')}. Up to scale, each first factor is a point: a nonzero "
        f"linear form on S, numbered 0 to {last_point} as in the format. Write x[...] for the "
        f"number of terms at the points listed. At most {terms} - L(S') first factors vanish on a "
        "subspace S' (the capacity inequality), and the tree shows that no profile is left."
    )
    sizes = [
        counted(counts[Step.ASSUME], "branch", "branches"),
        counted(counts[Step.MIRROR], "use of symmetry", "uses of symmetry"),
        counted(tree.leaf_count, "leaf", "leaves"),
    ]
    text = f"It has {sizes[0]}, {sizes[1]} and {sizes[2]}"
    text += f", in {len(bound.pieces):,} records." if len(bound.pieces) > 1 else "."
    if counts[Step.COMPLETE]:
        completed, nodes = counts[Step.COMPLETE], counted(tree.completion_nodes, "node")
        text += f" Completion closes {completed:,} of the leaves, with {nodes}."
    yield wrapped(f"{text} It rests on:")
    yield aligned(premises(outline, bound), INDENT)
    number = tree.simplest_leaf() if leaf_number is None else leaf_number
    leaf = tree.leaf(number)
    yield [f"Leaf {number} (record {leaf.record}, step {leaf.step})"]
    yield from explain_leaf(leaf)


def premises(outline: Outline, bound: Bound) -> Grid:
    cited = [outline.bounds[index] for index in bound.cites]
    grid: Grid = [["dim S'", "L(S')", "orbits" if outline.has_orbits else "records"]]
    for key in sorted({(len(b.basis), b.lower) for b in cited}, reverse=True):
        alike = [b for b in cited if (len(b.basis), b.lower) == key]
        names = {outline.orbit_of(b).number if outline.has_orbits else b.record for b in alike}
        grid.append([*key, ranges(sorted(names))])
    return grid
