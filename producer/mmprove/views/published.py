"""The best published bounds that we could find, for the report and the page of results.

They are never a premise. In `published.csv`, a source that reads "via" is second-hand, and one that
opens with "derived" is a model's inference from published bounds, as is the value of a formula.
Figures can be stale, so search before you call a better one new. Some fields there are not prime.
"""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from importlib.resources import files

from mmcheck.claims import Theorem, about


class Standing(StrEnum):
    """Of certified bounds against published ones, the most notable first."""

    CONTRADICTS = "contradicts"
    SETTLES = "settles"
    IMPROVES = "improves"
    MATCHES = "matches"
    WEAKER = "weaker"


@dataclass(frozen=True)
class Comparison:
    theorem: Theorem
    lower: int  # as published
    upper: int
    sources: tuple[str, str]  # of those two; each opens with its authors, or "derived", and a comma
    remark: str

    @property
    def authors(self) -> str:
        return "; ".join(dict.fromkeys(source.partition(",")[0] for source in self.sources))

    @property
    def raises_lower(self) -> bool:
        return self.theorem.lower is not None and self.theorem.lower > self.lower

    @property
    def lowers_upper(self) -> bool:
        return self.theorem.upper is not None and self.theorem.upper < self.upper

    @property
    def standing(self) -> Standing:
        lower = self.theorem.lower if self.raises_lower else None
        upper = self.theorem.upper if self.lowers_upper else None
        if lower is None and upper is None:
            is_same = (self.theorem.lower, self.theorem.upper) == (self.lower, self.upper)
            return Standing.MATCHES if is_same else Standing.WEAKER
        gap = (upper or self.upper) - (lower or self.lower)
        if gap < 0:
            return Standing.CONTRADICTS
        return Standing.IMPROVES if gap else Standing.SETTLES


def compared(theorems: Iterable[Theorem]) -> list[Comparison]:
    """Those of the theorems that have published bounds, by standing."""
    by_subject, comparisons = {theorem.subject: theorem for theorem in theorems}, []
    table = (files("mmprove.views") / "published.csv").read_text("utf-8")
    for row in csv.DictReader(table.splitlines()):
        if theorem := by_subject.get(about(int(row["field"]), row["tensor"], None, None).subject):
            sources = row["lower_source"], row["upper_source"]
            lower, upper = int(row["lower"]), int(row["upper"])
            comparisons.append(Comparison(theorem, lower, upper, sources, row["remark"]))
    return sorted(comparisons, key=lambda each: list(Standing).index(each.standing))
