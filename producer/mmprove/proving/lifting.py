"""What a run through a quotient adds: a scheme of the whole array, and the header that names it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mmprove.algebra.tensor import Scheme
from mmprove.certificate.arrays import Record
from mmprove.certificate.header import array_of, lifted_header
from mmprove.certificate.joining import shortest_scheme
from mmprove.certificate.records import decomposition_record
from mmprove.families.general import GeneralProblem
from mmprove.families.quotient import Quotient
from mmprove.proving.constructing import construction_of
from mmprove.proving.results import Decomposed
from mmprove.proving.runner import Plan, result_of
from mmprove.proving.tasks import Construct, Flips

FLIP_STEPS = 10**6


@dataclass(frozen=True)
class WholeScheme(Construct):
    """It is saved under the array alone, since the group may be too large to list."""

    kind = "whole"
    problem: GeneralProblem

    def saved(self) -> Record:
        subject = {"tensor": self.problem.digest, "axis": self.problem.axis}
        options = {"effort": self.effort, "seed": self.seed, "goal": self.goal}
        return {"task": self.kind, **subject, **options}

    def perform(self) -> Decomposed:
        whole = self.problem
        if construction_of(whole) is None:
            return Flips(whole, whole.unit_codes, FLIP_STEPS, self.seed, self.goal).perform()
        return super().perform()


@dataclass
class Lifting:
    quotient: Quotient
    target: int  # for the whole array
    seed: int
    scheme: Scheme | None = None

    def bound_above(self, effort: int) -> Plan[None]:
        task = WholeScheme(self.quotient.whole, effort, self.seed, self.target)
        self.add_scheme((yield from result_of(task)).scheme)

    def add_scheme(self, scheme: Scheme) -> None:
        if self.scheme is None or len(scheme) < len(self.scheme):
            self.scheme = scheme

    def take_schemes(self, certificates: list[list[Record]]) -> None:
        """From those of the verified files that are about the whole array."""
        whole = self.quotient.whole
        for records in certificates:
            is_whole = np.array_equal(array_of(records[0]), whole.array)
            if is_whole and (scheme := shortest_scheme(records, whole.axis)) is not None:
                self.add_scheme(scheme)

    def certificate(self, records: Iterator[Record]) -> Iterator[Record]:
        """From that of the quotient, whose decomposition, if it has one, comes last."""
        upper = None if self.scheme is None else len(self.scheme)
        yield lifted_header(next(records), self.quotient, upper)
        yield from (record for record in records if record["type"] != "decomposition")
        if self.scheme is not None:
            yield decomposition_record(self.scheme)
