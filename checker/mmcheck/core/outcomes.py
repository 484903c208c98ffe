"""The verdicts on the files of a run, and how one file's theorem meets another's premise."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from mmcheck.core.records import Bound
from mmcheck.core.theorem import Theorem

Premises = dict[Theorem, int]  # each with the number of a record that rests on it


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
    needs: Premises = field(default_factory=dict)  # those still unmet, if all else has passed

    def hold(self, theorem: Theorem, bounds: list[Bound], sha256: str, needs: Premises) -> None:
        """Every record has passed. What they state is withheld until each premise is met."""
        self._withheld, self.needs = (theorem, bounds, sha256), needs
        self.decide()

    def decide(self) -> None:
        if self.needs:
            first = next(iter(self.needs))
            self.error = f"it needs {first}, which no verified file of this run proves"
        else:
            theorem, self.bounds, self.sha256 = self._withheld
            self.theorem = theorem.joined(theorem)  # raises if its two sides contradict each other
            self.status, self.error = "verified", None


def meet_premises(outcomes: list[Outcome]) -> None:
    """Verifies each file whose premises follow from files that were verified before it."""
    needs = [(premise, outcome) for outcome in outcomes for premise in outcome.needs]
    waiting = defaultdict(list)  # by field and name, which denote one array; the weakest is last
    for premise, outcome in sorted(needs, key=lambda need: need[0].lower or 0, reverse=True):
        waiting[premise.field, premise.tensor].append((premise, outcome))
    unused = [outcome.theorem for outcome in outcomes if outcome.theorem]
    while unused:
        theorem = unused.pop()
        queue = waiting[theorem.field, theorem.tensor]
        while queue and theorem.implies(queue[-1][0]):
            premise, outcome = queue.pop()
            del outcome.needs[premise]
            outcome.decide()
            if outcome.theorem:
                unused.append(outcome.theorem)


def theorems_of(outcomes: list[Outcome]) -> list[Theorem]:
    """The best verified bounds on each subject."""
    best: dict[tuple[object, ...], Theorem] = {}
    for outcome in outcomes:
        if theorem := outcome.theorem:
            best[theorem.subject] = theorem.joined(best.get(theorem.subject, theorem))
    return [best[subject] for subject in sorted(best)]


def status_of(outcomes: list[Outcome]) -> str:
    statuses = {outcome.status for outcome in outcomes}
    if "rejected" in statuses:
        return "rejected"
    return "verified" if statuses == {"verified"} else "declined"
