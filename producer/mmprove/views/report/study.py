"""The figures that the page shows for one verified certificate."""

import shlex
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mmcheck.report import printable
from mmcheck.verify import Outcome
from mmprove.bounds.distribution import Distribution, distribution
from mmprove.support.wording import counted
from mmprove.views.chain import Link
from mmprove.views.explain.replay import Tree
from mmprove.views.outline import Bound, Orbit, Outline, Rule, abridged

SLOWEST_SHOWN = 6


@dataclass(frozen=True)
class Share:
    """One bar of a chart of checking time."""

    label: str
    nanoseconds: int
    rule: Rule | None = None
    orbit: int | None = None


@dataclass
class Study:
    link: Link
    uppers: list[int]
    is_walked: bool = True  # or else the upper bounds are only restrictions of the file's scheme

    @property
    def outcome(self) -> Outcome:
        return self.link.outcome

    @property
    def outline(self) -> Outline:
        return self.link.outline

    @property
    def unit(self) -> str:
        return "orbit" if self.outline.has_orbits else "subspace"

    @property
    def distribution(self) -> Distribution:
        """Over all subspaces; or, where they are too many, over those that the file names."""
        if self.outline.has_orbits:
            return distribution(self.outline.table)
        counts: Distribution = {}
        for orbit in self.outline.orbits:
            counts.setdefault(orbit.dimension, Counter())[orbit.lower] += 1
        return counts

    @property
    def pairs(self) -> Counter[tuple[int, int]]:
        """How many orbits have each lower and upper bound."""
        return Counter((o.lower, self.uppers[o.number]) for o in self.outline.orbits)

    @property
    def exact(self) -> int:
        return sum(count for (lower, upper), count in self.pairs.items() if lower == upper)

    @property
    def rule_counts(self) -> Counter[Rule]:
        return Counter(orbit.rule for orbit in self.outline.orbits)

    @cached_property
    def needed(self) -> set[int]:
        """The orbits that hold a record on which the theorem rests."""
        theorem = self.outline.theorem
        support = self.outline.support(theorem) if theorem else []
        return {self.outline.orbit_of(bound).number for bound in support}

    def rests_on(self, orbit: Orbit) -> list[int]:
        outline = self.outline
        cited = {index for bound in orbit.bounds for index in bound.cites}
        numbers = {outline.orbit_of(outline.bounds[index]).number for index in cited}
        if orbit.rule is Rule.IMPLIED:
            numbers.add(outline.implying(orbit).number)
        return sorted(numbers - {orbit.number}, reverse=True)

    def time_of(self, bound: Bound) -> int:
        return sum(self.outcome.record_nanoseconds[piece - 1] for piece in bound.pieces)

    def time_by_rule(self) -> list[Share]:
        totals: Counter[Rule] = Counter()
        for bound in self.outline.bounds.values():
            totals[bound.rule] += self.time_of(bound)
        shares = [Share(rule, total, rule) for rule, total in totals.most_common()]
        rest = sum(self.outcome.record_nanoseconds) - totals.total()
        return shares + ([Share("other records", rest)] if rest > 0 else [])

    def time_by_dimension(self) -> list[Share]:
        totals: Counter[int] = Counter()
        for bound in self.outline.bounds.values():
            totals[len(bound.basis)] += self.time_of(bound)
        return [Share(f"dimension {d}", totals[d]) for d in sorted(totals, reverse=True)]

    def slowest(self) -> list[Share]:
        shares = []
        for bound in sorted(self.outline.bounds.values(), key=self.time_of)[::-1][:SLOWEST_SHOWN]:
            number = self.outline.orbit_of(bound).number
            label = f"{self.unit} {number}, bound {bound.lower}"
            shares.append(Share(label, self.time_of(bound), bound.rule, number))
        return shares

    def panels(self) -> list[dict[str, Any]]:
        """What the page's script needs for each orbit."""
        n0, n1 = self.outline.problem.input_shape
        return [
            {
                "title": f"{self.unit.capitalize()} {orbit.number}",
                "extent": f"dimension {orbit.dimension}"
                + (f", {counted(orbit.size, 'subspace')}" if orbit.size else ""),
                "lower": orbit.lower,
                "upper": self.uppers[orbit.number],
                "rule": orbit.rule,
                "codes": list(map(str, orbit.basis)),  # a code can pass JavaScript's 2^53
                "matrices": self.outline.matrices(orbit.basis).reshape(-1, n0, n1).tolist(),
                "records": [self.record_row(bound) for bound in reversed(orbit.bounds)],
                "restsOn": self.rests_on(orbit),
                "command": self.explain_command(orbit),
            }
            for orbit in self.outline.orbits
        ]

    def record_row(self, bound: Bound) -> list[str | int]:
        how = str(bound.rule)
        if bound.rule in (Rule.TREE, Rule.COMPLETION):
            how += f"\n{counted(Tree(self.outline, bound).leaf_count, 'leaf', 'leaves')}"
        elif bound.rule is Rule.CITED:
            premise = self.outline.premises[bound.record]
            how += f"\nof {abridged(premise.tensor)}"
        return [bound.record, bound.lower, how, duration(self.time_of(bound))]

    def explain_command(self, orbit: Orbit) -> str:
        option = f"--orbit {orbit.number}"
        if orbit.best and not self.outline.has_orbits:
            option = f"--record {orbit.best.record}"
        return f"mmprove explain {printable(shlex.quote(str(self.outcome.path)))} {option}"


def duration(nanoseconds: int) -> str:
    if nanoseconds < 10**9:
        return f"{nanoseconds / 10**6:.{int(nanoseconds < 10**7)}f} ms"
    return f"{nanoseconds / 10**9:,.1f} s"
