"""The upper goal on an array: a shorter scheme, in steps of growing work."""

from mmprove.algebra.tensor import Scheme
from mmprove.certificate.records import decomposition_record
from mmprove.constructions.choosing import construction_of
from mmprove.families.problem import Problem
from mmprove.proving import tuning
from mmprove.proving.request import RANGES, Request
from mmprove.running.runner import Plan
from mmprove.running.tasks import Shorten
from mmprove.search.flips import naive_scheme


class Descent:
    def __init__(self, problem: Problem, request: Request) -> None:
        self.problem, self.request = problem, request
        self.scheme = naive_scheme(problem.array)  # on the axes of the array
        self.constructs = construction_of(problem) is not None
        self.step = self.work = 0
        self.is_searched = False  # by whoever made a library's scheme for this very tensor

    @property
    def upper(self) -> int:
        return len(self.scheme)

    @property
    def flips(self) -> int:
        return min(tuning.FIRST_STEPS * 2**self.step, tuning.MOST_STEPS)

    @property
    def price(self) -> float:
        """Of the next step."""
        if self.constructs:
            return tuning.CONSTRUCTION_WORK * 8 ** (self.step - 1)
        return tuning.WALKS * self.flips * tuning.FLIP_WORK

    @property
    def can_go_on(self) -> bool:
        effort = self.request.scheme_effort
        if self.constructs:
            return self.step <= (RANGES["scheme_effort"][1] if effort is None else effort)
        return self.upper <= tuning.MOST_TERMS_TO_FLIP

    @property
    def is_owed(self) -> bool:
        """Whether it has had less than every certificate's scheme gets."""
        effort, (factor, most) = self.request.scheme_effort, tuning.OWED_STEPS
        if self.is_searched:
            return False
        if self.constructs:
            return self.step <= (tuning.OWED_EFFORT if effort is None else effort)
        steps = min(factor * self.problem.schoolbook_terms**3, most)
        steps *= 1 if self.problem.q == 2 else tuning.ODD_FIELD_STEPS
        return self.can_go_on and self.work + self.price / 2 < steps * tuning.FLIP_WORK

    def take(self, scheme: Scheme) -> None:
        self.scheme = min(self.scheme, scheme, key=len)

    def descend(self, goal: int) -> Plan[None]:
        """One step, which stops at `goal` terms. Every other walk starts from the best scheme."""
        seed = self.request.seed * 1000
        tasks = [Shorten(self.problem, self.step, seed, goal, None)]
        if not self.constructs:
            seeds = range(seed + self.step * tuning.WALKS, seed + (self.step + 1) * tuning.WALKS)
            is_long = self.problem.schoolbook_terms > tuning.MOST_TERMS_TO_FLIP
            start = decomposition_record(self.scheme)
            starts = [start if n % 2 or is_long else None for n in seeds]
            tasks = [
                Shorten(self.problem, self.flips, n, goal, s)
                for n, s in zip(seeds, starts, strict=True)
            ]
        for n in range(len(tasks)):
            self.take((yield [] if n else [*tasks]).scheme)
        self.step, self.work = self.step + 1, self.work + int(self.price)
