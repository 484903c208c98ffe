"""One leaf of a counting tree, as a sum that can be added up by hand."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from mmprove.algebra.linear import Array, inverse
from mmprove.explain.layout import INDENT, Paragraph, side_by_side
from mmprove.explain.replay import Cause, Combination, Leaf, Step
from mmprove.explain.rows import Rows, flattening_rank, pencils_of, value_ranks
from mmprove.records.arrays import unpack_array
from mmprove.wording import Grid, aligned, counted, ranges, wrapped

CAUSES = {
    Cause.BRANCH: "earlier branches have refuted one more term there",
    Cause.MIRROR: "a symmetry of S carries an earlier exclusion there",
    Cause.TIGHTENING: "an earlier sum of rows leaves no more room",
    Cause.PART: "the earlier parts of the tree prove it",
}


def explain_leaf(leaf: Leaf) -> Iterator[Paragraph]:
    yield from assumptions(leaf)
    if leaf.combination is not None:
        yield from limitations(leaf)
        yield from sum_of_rows(leaf, leaf.combination)
        yield from contradiction(leaf, leaf.combination)
    elif leaf.kind is Step.CLOSE:
        low, high = leaf.frame.low, leaf.frame.high
        p = int((high < low).argmax())
        reason = cause_text(leaf.rows, int(leaf.frame.causes[p]))
        yield wrapped(f"So x[{p}] >= {low[p]}. But x[{p}] <= {high[p]}, because {reason}.")
    else:
        yield from completion(leaf)


def counts_at(points: np.ndarray) -> str:
    """The number of terms at the points of a mask."""
    return f"x[{ranges(np.flatnonzero(points).tolist())}]"


def assumptions(leaf: Leaf) -> Iterator[Paragraph]:
    if not leaf.path:
        yield ["It assumes nothing about the first factors."]
        return
    rows, problem = leaf.rows, leaf.rows.outline.problem
    if len(rows.basis) == problem.dimension:
        written = "as matrices U with U(X) = sum U_ij X_ij"
        forms = rows.points @ inverse(rows.basis, rows.q).T % rows.q
        forms = forms.reshape(-1, *problem.shape[:2])
    else:
        written, forms = "by their values on the basis of S", rows.points[:, None]
    yield wrapped(f"It assumes {counted(len(leaf.path), 'first factor')}, shown {written}:")
    yield side_by_side((f"x[{p}] >= {n}", forms[p]) for p, n in Counter(leaf.path).items())


def row_reason(rows: Rows, row: int) -> str:
    if row < len(rows.sources):
        source, codes = rows.source(row), ", ".join(map(str, rows.subspace(row)))
        return (
            f"at most {rows.terms} - {source.lower} first factors vanish on <{codes}>, "
            f"which has the bound {source.lower} by record {source.record}"
        )
    _, height, width = rows.pencils[row - len(rows.sources)].shape
    greatest = min(height, width)
    total = greatest * rows.terms - rows.limits[row]
    return (
        f"the ranks of the first factors under a {height}x{width} pencil sum to at least {total}, "
        f"so they fall short of {greatest} by at most {greatest}*{rows.terms} - {total} in all"
    )


def cause_text(rows: Rows, cause: int) -> str:
    return f"row {cause} is full: {row_reason(rows, cause)}" if cause >= 0 else CAUSES[Cause(cause)]


def full_rows(rows: Rows, causes: Array) -> Iterator[tuple[np.ndarray, str]]:
    """The points that full rows hold fixed, and why. Rows with one source are told together."""
    alike: dict[int, list[int]] = {}
    for row in np.unique(causes[causes >= 0]).tolist():
        source = rows.source(row).record if row < len(rows.sources) else -row
        alike.setdefault(source, []).append(row)
    for group in alike.values():
        reason = cause_text(rows, group[0])
        if len(group) > 1:
            reason += f"; the same goes for {counted(len(group) - 1, 'other image')} of that space"
        yield np.isin(causes, group), reason


def limitations(leaf: Leaf) -> Iterator[Paragraph]:
    """Why points can take no term, or only so many."""
    frame = leaf.frame
    groups = list(full_rows(leaf.rows, frame.causes))
    groups += [(frame.causes == cause, text) for cause, text in CAUSES.items()]
    lines = []
    for points, reason in groups:
        for high in np.unique(frame.high[points]).tolist():
            chosen = points & (frame.high == high)
            limit = "= 0" if high == 0 else f"<= {high}" + " each" * int(chosen.sum() > 1)
            lines += wrapped(f"{counts_at(chosen)} {limit}, because {reason}", INDENT, INDENT * 3)
    if lines:
        yield ["These limits then hold. A point with x = 0 is left out from here on."]
        yield lines


def live_points(leaf: Leaf) -> np.ndarray:
    return (leaf.frame.high != 0) | (leaf.frame.low != 0)


def linear_form(coefficients: Array, live: np.ndarray) -> str:
    text = ""
    for value in np.unique(coefficients[live & (coefficients != 0)])[::-1].tolist():
        factor = "" if abs(value) == 1 else f"{abs(value)}*"
        text += f" {'+' if value > 0 else '-'} {factor}{counts_at(live & (coefficients == value))}"
    return ("-" if text.startswith(" -") else "") + text[3:] or "0"


def sum_of_rows(leaf: Leaf, combination: Combination) -> Iterator[Paragraph]:
    rows, live = leaf.rows, live_points(leaf)
    grid: Grid = [["times", "row", ""]]
    for row, multiplier in zip(combination.rows.tolist(), combination.multipliers, strict=True):
        inequality = f"{linear_form(rows.loads[row], live)} <= {rows.limits[row]}"
        grid += [[int(multiplier), str(row), inequality], ["", "", f"({row_reason(rows, row)})"]]
    if combination.floor:
        everything = linear_form(np.ones(len(live), dtype=np.int64), live)
        grid.append([-combination.floor, "all", f"{everything} = {rows.terms}"])
    yield ["Add up:"]
    yield aligned(grid, INDENT)
    total = f"{linear_form(combination.costs, live)} <= {combination.budget}"
    yield wrapped(f"The sum is {total}.", hanging=INDENT)


def contradiction(leaf: Leaf, combination: Combination) -> Iterator[Paragraph]:
    frame, costs = leaf.frame, combination.costs
    extreme = np.where(costs > 0, frame.low, frame.high)
    grid: Grid = [["factor", "terms", "product", "because"]]
    for cost in np.unique(costs[extreme != 0])[::-1].tolist():
        points = (costs == cost) & (extreme != 0)
        terms = int(extreme[points].sum())
        if cost:
            because = f"{counts_at(points)} {'>=' if cost > 0 else '<='} {terms}"
            grid.append([cost, terms, cost * terms, because])
    if len(grid) > 1:
        yield ["The left side is least when each count is at its limit:"]
        yield aligned(grid, INDENT)
    least, budget = combination.least(frame), combination.budget
    verdict = "which is false" if least > budget else "which is NO contradiction"
    yield wrapped(f"The left side is at least {least}. So {least} <= {budget}, {verdict}.")


def completion(leaf: Leaf) -> Iterator[Paragraph]:
    rows, packed = leaf.rows, leaf.rows.outline.records[leaf.record]["completion"]
    terms, children, counts, uses = (
        unpack_array(packed[name]) for name in ("terms", "children", "pencil_counts", "pencil_uses")
    )
    pencils, unknown = pencils_of(packed["pencils"], len(rows.basis)), rows.terms - len(leaf.path)
    grid: Grid = [["pencil", "shape", "known", "unknown", "needed", "excess"]]
    for use in uses[counts[: leaf.root].sum() :][: counts[leaf.root]].tolist():
        pencil = pencils[use]
        _, height, width = pencil.shape
        known = int(value_ranks(pencil, rows.points[leaf.path], rows.q).sum())
        free, needed = min(height, width) * unknown, flattening_rank(pencil, rows.tensor, rows.q)
        grid.append([use, f"{height}x{width}", known, free, needed, known + free - needed])
    yield wrapped(
        "Completion shows that no second and third factors fit these. Under any pencil Phi, the "
        "ranks of the first factors must sum to at least rank Phi[T_S]. A negative excess is a "
        "contradiction; an excess of 0 (tight) or 1 confines the other two factors of a term."
    )
    if len(grid) > 1:
        yield aligned(grid, INDENT)
    point, pairs = leaf.path[terms[leaf.root]], int(children[leaf.root])
    if pairs:
        yield wrapped(
            f"For the term at point {point} that leaves {counted(pairs, 'pair')} of factors, up "
            "to symmetry. Each is subtracted from T_S in turn, and refuted in the same way."
        )
    else:
        yield [f"For the term at point {point} that leaves no pair of factors."]
