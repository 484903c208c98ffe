"""The table as text, CSV and LaTeX."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from mmprove.bounds.distribution import distribution
from mmprove.support.wording import Grid, aligned, counted, ranges, wrapped
from mmprove.views.outline import Orbit, Outline, Rule, abridged


@dataclass(frozen=True)
class Sheet:
    outline: Outline
    uppers: list[int] | None = None
    by_orbit: bool = False
    notes: Sequence[str] = ()

    def exact(self, orbits: Iterable[Orbit]) -> list[Orbit]:
        return [o for o in orbits if self.uppers and self.uppers[o.number] == o.lower]

    def extent(self) -> str:
        orbits = self.outline.orbits
        return f"{counted(subspaces(orbits), 'subspace')} in {counted(len(orbits), 'orbit')}"

    def rule_counts(self) -> dict[Rule, int]:
        counts = Counter(orbit.rule for orbit in self.outline.orbits)
        return {rule: counts[rule] for rule in Rule if counts[rule]}

    def exactness(self) -> str:
        exact = self.exact(self.outline.orbits)
        return (
            f"The lower bound meets a flip-graph upper bound on {len(exact):,} of "
            f"{len(self.outline.orbits):,} orbits ({counted(subspaces(exact), 'subspace')})."
        )

    def dimension_grid(self, space: str = " ") -> Grid:
        grid: Grid = [["dim S", "spaces", "L(S) (count)"]]
        for dimension, counts in distribution(self.outline.table).items():
            cells = ", ".join(f"{lower}{space}({count:,})" for lower, count in counts.items())
            grid.append([dimension, sum(counts.values()), cells])
        return grid

    def orbit_grid(self) -> Grid:
        grid: Grid = [["orbit", "dimension", "subspaces", "lower", "rule", "basis"]]
        for o in self.outline.orbits:
            basis = " ".join(map(str, o.basis))
            grid.append([o.number, o.dimension, subspaces([o]), o.lower, o.rule.value, basis])
        if self.uppers:
            grid[0][4:4] = ["upper", "exact"]
            for row, upper in zip(grid[1:], self.uppers, strict=True):
                row[4:4] = [upper, "yes" if upper == row[3] else "no"]
        return grid

    def value_grid(self) -> Grid:
        """A row for each dimension and bound, with the number of its orbits under each rule."""
        extra = ["exact orbits", "exact subspaces"] if self.uppers else []
        # Programs count on the columns, so only a file that cites has one for that.
        columns = [rule for rule in Rule if rule is not Rule.CITED or self.outline.premises]
        grid: Grid = [["dimension", "lower", "subspaces", "orbits", *columns, *extra]]
        ordered = sorted(self.outline.orbits, key=lambda o: (o.dimension, o.lower))
        for key, group in groupby(ordered, key=lambda o: (o.dimension, o.lower)):
            orbits = list(group)
            rules, exact = Counter(orbit.rule for orbit in orbits), self.exact(orbits)
            grid.append([*key, subspaces(orbits), len(orbits), *(rules[rule] for rule in columns)])
            grid[-1] += [len(exact), subspaces(exact)] if self.uppers else []
        return grid

    def rule_grid(self) -> Grid:
        rows: Grid = [[count, rule] for rule, count in self.rule_counts().items()]
        return [["orbits", "final proof"], *rows]

    def exact_grid(self) -> Grid:
        grid: Grid = [["dim S", "orbits", "exact", "exact spaces", "which orbits"]]
        for dimension, group in groupby(self.outline.orbits, key=lambda o: o.dimension):
            orbits = list(group)
            exact = self.exact(orbits)
            numbers = ranges(orbit.number for orbit in exact)
            grid.append([dimension, len(orbits), len(exact), subspaces(exact), numbers])
        return grid

    def as_text(self) -> str:
        blocks = [
            [f"{self.outline.title}: {self.extent()}"],
            aligned(self.orbit_grid() if self.by_orbit else self.dimension_grid()),
            aligned(self.rule_grid()),
        ]
        if self.uppers:
            blocks += [aligned(self.exact_grid()), [self.exactness()]]
        blocks += [wrapped(note) for note in self.notes]
        return "\n\n".join("\n".join(block) for block in blocks) + "\n"

    def as_csv(self) -> str:
        stream = io.StringIO()
        grid = self.orbit_grid() if self.by_orbit else self.value_grid()
        csv.writer(stream, lineterminator="\n").writerows(grid)
        return stream.getvalue()

    def as_latex(self) -> str:
        """A float for the booktabs package, or a longtable when it lists the orbits."""
        problem = self.outline.problem
        axis = f", on axis {problem.axis}" if problem.axis else ""
        rules = ", ".join(f"{rule} {count:,}" for rule, count in self.rule_counts().items())
        sentences = [
            rf"The {latex_name(problem.name)} table over $\mathbf{{F}}_{{{problem.q}}}${axis}: "
            f"{self.extent()}.",
            f"Orbits by final proof: {rules}.",
            *([self.exactness()] if self.uppers else []),
            *self.notes,
        ]
        caption = r"\caption{" + "\n  ".join(sentences) + "}"
        if self.by_orbit:
            headings, *rows = self.orbit_grid()
            columns = "".join("r" if isinstance(cell, int) else "l" for cell in rows[0])
            opening = [rf"\begin{{longtable}}{{{columns}}}", caption + r"\\"]
            closing = [r"\end{longtable}"]
        else:
            headings, rows = [r"$\dim S$", "spaces", "$L(S)$ (count)"], self.dimension_grid("~")[1:]
            opening = [r"\begin{table}", r"\centering", r"\begin{tabular}{rrp{0.7\linewidth}}"]
            closing = [r"\end{tabular}", caption, r"\end{table}"]
        body = [r"\toprule", latex_row(headings), r"\midrule", *map(latex_row, rows)]
        return "\n".join([*opening, *body, r"\bottomrule", *closing]) + "\n"


def subspaces(orbits: Iterable[Orbit]) -> int:
    return sum(orbit.size or 0 for orbit in orbits)


def latex_name(name: str) -> str:
    if name[0].isdigit():
        return rf"$\langle {name.replace('x', ',')}\rangle$"
    return r"\texttt{" + abridged(name, r"\ldots").replace("^", r"\^{}") + "}"


def latex_row(cells: list[str | int]) -> str:
    return " & ".join(f"{c:,}" if isinstance(c, int) else c for c in cells) + r" \\"
