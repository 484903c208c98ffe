"""Theorems, the verdicts that hold them, and how one file's theorem meets another's premise."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from mmcheck.core.records import Bound

Shape = tuple[int, int, int]


@dataclass(frozen=True)
class Theorem:
    """lower <= rank <= upper. A side that is not stated is None."""

    field: int
    shape: Shape | None  # of a matrix product
    lower: int | None
    upper: int | None
    name: str | None = None  # of any other tensor
    digests: frozenset[str] = frozenset()  # its arrays' names of the form `tensor:...`

    @property
    def tensor(self) -> str:
        return self.name or "x".join(map(str, self.shape or ()))

    @property
    def subject(self) -> tuple[object, ...]:
        """Permuting the sides of a matrix product, or of `polyMxN`, keeps the rank."""
        if self.shape:
            return self.field, "", *sorted(self.shape)
        if lengths := re.fullmatch("poly([0-9]+)x([0-9]+)", self.tensor):
            shorter, longer = sorted(lengths.groups(), key=int)
            return self.field, f"poly{shorter}x{longer}"
        return self.field, self.name

    def implies(self, claim: "Theorem") -> bool:
        lower_holds = claim.lower is None or (self.lower is not None and self.lower >= claim.lower)
        upper_holds = claim.upper is None or (self.upper is not None and self.upper <= claim.upper)
        by_digest = self.field == claim.field and claim.name in self.digests
        return (self.subject == claim.subject or by_digest) and lower_holds and upper_holds

    def joined(self, other: "Theorem") -> "Theorem":
        """The best of two theorems on one subject."""
        lower = max((t.lower for t in (self, other) if t.lower is not None), default=None)
        upper = min((t.upper for t in (self, other) if t.upper is not None), default=None)
        if lower is not None and upper is not None and lower > upper:
            raise RuntimeError(f"both {self} and {other} were accepted, and one must be false")
        return replace(self, lower=lower, upper=upper, digests=self.digests | other.digests)

    def __str__(self) -> str:
        if self.lower is not None and self.lower == self.upper:
            return f"F{self.field} {self.tensor} = {self.lower}"
        sides = [(">=", self.lower), ("<=", self.upper)]
        stated = [f"{relation} {value}" for relation, value in sides if value is not None]
        return f"F{self.field} {self.tensor} {' and '.join(stated) or 'has no bound'}"


def about(q: int, name: str, lower: int | None, upper: int | None) -> Theorem:
    """A theorem on the tensor with this printed name."""
    if name[0].isdigit():
        n0, n1, n2 = map(int, name.split("x"))
        return Theorem(q, (n0, n1, n2), lower, upper)
    return Theorem(q, None, lower, upper, name)


@dataclass
class Outcome:
    """The verdict on one file. It holds a theorem and bounds only if `status` is "verified"."""

    path: Path
    status: str = "declined"
    error: str | None = None
    theorem: Theorem | None = None
    bounds: list[Bound] = field(default_factory=list)
    sha256: str | None = None
    size: int = 0
    nanoseconds: int = 0
    record_nanoseconds: list[int] = field(default_factory=list)  # for records 1, 2, ...
    record: int | None = None  # the record at fault, if there is one
    needs: dict[Theorem, int] = field(default_factory=dict)  # each unmet premise, and its record
    withheld: tuple[Theorem, list[Bound], str] | None = field(default=None, repr=False)

    def decide(self) -> None:
        """The theorem, bounds and digest are withheld until each premise is met."""
        if self.needs:
            first = next(iter(self.needs))
            self.error = f"it needs {first}, which no verified file of this run proves"
        elif self.withheld:
            theorem, self.bounds, self.sha256 = self.withheld
            self.theorem = theorem.joined(theorem)  # raises if its two sides contradict each other
            self.status, self.error = "verified", None


def meet_premises(outcomes: list[Outcome]) -> None:
    """Verifies each file whose premises follow from files that were verified before it."""
    premises = [(premise, outcome) for outcome in outcomes for premise in outcome.needs]
    waiting = defaultdict(list)  # by field and name, which denote one array
    for premise, outcome in sorted(premises, key=lambda pair: pair[0].lower or 0, reverse=True):
        waiting[premise.field, premise.tensor].append((premise, outcome))
    proved = [outcome.theorem for outcome in outcomes if outcome.theorem]
    for theorem in proved:  # the list grows as files are verified
        weakest_last = waiting[theorem.field, theorem.tensor]
        while weakest_last and theorem.implies(weakest_last[-1][0]):  # it meets the weakest premise
            premise, outcome = weakest_last.pop()
            del outcome.needs[premise]
            outcome.decide()
            if outcome.theorem:
                proved.append(outcome.theorem)


def theorems_of(outcomes: list[Outcome]) -> list[Theorem]:
    """The best verified bounds on each subject, under the name that its largest file has."""
    best: dict[tuple[object, ...], Theorem] = {}
    for outcome in sorted(outcomes, key=lambda outcome: (outcome.size, outcome.path)):
        if theorem := outcome.theorem:
            best[theorem.subject] = theorem.joined(best.get(theorem.subject, theorem))
    return [best[subject] for subject in sorted(best)]


def status_of(outcomes: list[Outcome]) -> str:
    statuses = {outcome.status for outcome in outcomes}
    if "rejected" in statuses:
        return "rejected"
    return "verified" if statuses == {"verified"} else "declined"
