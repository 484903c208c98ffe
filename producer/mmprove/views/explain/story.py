"""From a question to its answer: follows reductions down to the record that does the work."""

from collections.abc import Iterator

from mmcheck.errors import printable
from mmprove.support.errors import UserError
from mmprove.support.wording import counted, wrapped
from mmprove.views.chain import Link
from mmprove.views.explain import rules
from mmprove.views.explain.layout import INDENT, Paragraph, side_by_side
from mmprove.views.explain.replay import Tree
from mmprove.views.outline import Bound, Orbit, Outline

SHORT_RULES = {
    "transport": rules.explain_transport,
    "pencil": rules.explain_pencil,
    "forced": rules.explain_forced,
    "span": rules.explain_span,
    "cited": rules.explain_cited,
}


def explain_tensor(outline: Outline) -> Iterator[Paragraph]:
    """How T differs from the array that the theorem names."""
    if quotient := outline.quotient:
        yield wrapped(
            f"The lower bounds are about T = {outline.problem.name}, a quotient of the array. It "
            f"keeps {counted(len(quotient.outputs), 'output')}, and sets aside "
            f"{counted(quotient.gain, 'input')}, each of which costs a term. So the rank of "
            f"{quotient.whole.name} is at least R(T) + {quotient.gain}."
        )
    if axis := outline.problem.axis:
        order = ", ".join(str(other) for other in range(3) if other != axis)
        yield wrapped(
            f"T is the array with its axes in the order {axis}, {order}, which keeps the rank. "
            f"So first inputs and first factors belong to axis {axis} of the array."
        )


def explain_chain(link: Link) -> Iterator[Paragraph]:
    """Every file on which this one rests."""
    if link.sources:
        lines = [f"{link.outcome.path}: {link.outcome.theorem}"]
        for citing, premise, source in link.citations():
            lines.append(f"{INDENT}{citing.outcome.path.name} cites {premise}")
            lines.append(f"{source.outcome.path}: {source.outcome.theorem}")
        yield heading("The chain of citations")
        yield [printable(line) for line in lines]


def explain_through_citations(link: Link, leaf: int | None) -> Iterator[Paragraph]:
    """The theorem, and where it is a citation that of the cited file, and so on down."""
    while (source := link.sources.get(working_record(link.outline))) is not None:
        yield from explain_theorem(link.outline, None)
        title = printable(f"{source.outcome.path}: {source.outcome.theorem}")
        yield [title, "=" * len(title)]
        yield from explain_tensor(source.outline)
        link = source
    yield from explain_theorem(link.outline, leaf)


def working_record(outline: Outline) -> int:
    """The one to which the theorem's transports lead, or 0."""
    index = outline.theorem.record if outline.theorem else 0
    while outline.records[index].get("rule") == "transport":
        index = outline.records[index]["source"]
    return index


def explain_theorem(outline: Outline, leaf: int | None) -> Iterator[Paragraph]:
    if outline.decomposition is not None:
        name = outline.quotient.whole.name if outline.quotient else "T"
        yield wrapped(
            f"R({name}) <= {outline.decomposition['upper']}, because the file lists that many "
            f"terms that sum to {name}. `mmprove export` writes them out."
        )
    if outline.theorem is not None:
        yield from explain_bound(outline, outline.theorem, leaf)
    else:
        require_no_leaf(leaf, "the file has no lower bound on T")
        yield ["The file states no lower bound on T itself."]


def explain_record(outline: Outline, index: int, leaf: int | None) -> Iterator[Paragraph]:
    """A part stands for the bound that it leads to."""
    bound = next((b for b in outline.bounds.values() if index in b.pieces), None)
    if bound is None:
        raise UserError(f"record {index} is no lower bound, and no part of one")
    return explain_bound(outline, bound, leaf)


def explain_orbit(outline: Outline, number: int, leaf: int | None) -> Iterator[Paragraph]:
    if not outline.has_orbits:
        raise UserError(f"{outline.title} has too many subspaces to number orbits; use --record")
    if number >= len(outline.orbits):
        raise UserError(f"there is no orbit {number}: the last is {len(outline.orbits) - 1}")
    orbit = outline.orbits[number]
    if orbit.best is not None:
        yield from explain_bound(outline, orbit.best, leaf)
        return
    yield heading(f"Orbit {number}: R(T_S) >= {orbit.lower}, {orbit.rule}")
    yield from subspace(outline, orbit.basis, orbit)
    if orbit.lower == 0:
        require_no_leaf(leaf, f"orbit {number} has no proof")
        yield ["The file has no bound on this orbit, and none above 0 on a subspace."]
        return
    source = outline.implying(orbit)
    yield [f"No record states this, but S contains a member of orbit {source.number}."]
    yield from explain_orbit(outline, source.number, leaf)


def explain_bound(outline: Outline, bound: Bound, leaf: int | None) -> Iterator[Paragraph]:
    while True:
        record = outline.records[bound.record]
        orbit = outline.orbit_of(bound) if outline.has_orbits else None
        name = f"Record {bound.record}" + (f", orbit {orbit.number}" if orbit else "")
        yield heading(f"{name}: R(T_S) >= {bound.lower}, by {bound.rule}")
        yield from subspace(outline, bound.basis, orbit)
        if record["rule"] in SHORT_RULES:
            yield from SHORT_RULES[record["rule"]](outline, bound)
        if record["rule"] != "transport":
            break
        bound = outline.bounds[record["source"]]
    if record["rule"] != "tree":
        require_no_leaf(leaf, f"record {bound.record} is proved by {bound.rule}")
        return
    tree = Tree(outline, bound)
    if leaf is not None and leaf >= tree.leaf_count:
        raise UserError(f"there is no leaf {leaf}: the last is {tree.leaf_count - 1}")
    yield from rules.explain_tree(tree, leaf)


def require_no_leaf(leaf: int | None, reason: str) -> None:
    if leaf is not None:
        raise UserError(f"--leaf needs a counting tree, and {reason}")


def heading(text: str) -> Paragraph:
    return [text, "-" * len(text)]


def subspace(outline: Outline, basis: tuple[int, ...], orbit: Orbit | None) -> Iterator[Paragraph]:
    if not basis:
        yield ["S is the zero space."]
        return
    if len(basis) == outline.problem.dimension:
        what = "S is the whole space A of first inputs"
    else:
        what = f"S has dimension {len(basis)}"
        what += f", and its orbit has {counted(orbit.size or 0, 'subspace')}" if orbit else ""
    yield [
        f"{what}. Its basis, with the code of each {'vector' if outline.has_words else 'matrix'}:"
    ]
    matrices = outline.matrices(basis).reshape(-1, *outline.problem.input_shape)
    yield side_by_side((f"X_{s}: {basis[s]}", matrix) for s, matrix in enumerate(matrices))
