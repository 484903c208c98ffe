"""The ways to pose a tensor. Each has a table of its own, and its bound bounds the whole."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf
from typing import Any

import numpy as np

from mmprove.algebra.tensor import Scheme
from mmprove.bounds.table import Table
from mmprove.certificate.arrays import Record
from mmprove.certificate.header import CITING_FORMAT, array_of, lifted_header, problem_of
from mmprove.certificate.joining import shortest_scheme
from mmprove.certificate.reading import read_verified
from mmprove.certificate.records import decomposition_record
from mmprove.families.problem import Problem
from mmprove.families.quotient import Quotient, quotient_between
from mmprove.families.variants import best_order, carried, quotients_of, reordered
from mmprove.orbits.choosing import atlas_of, expected_orbits, most_dimension
from mmprove.orbits.ladder import longest_ladder
from mmprove.proving import tuning
from mmprove.proving.descent import Descent
from mmprove.proving.front import Front
from mmprove.proving.request import Request
from mmprove.search.closure import Closure
from mmprove.support.errors import UserError


@dataclass(eq=False)
class Posing:
    problem: Problem
    descent: Descent  # of an array that has its rank
    named: Problem  # after which its file is named
    gain: int = 0  # what the whole has beyond its rank
    is_quotient: bool = False
    delay: float = 0  # work that others have first
    patience: float = inf  # work after which it gives way to a better order of the sides
    earlier: list[list[Record]] = field(default_factory=list)  # verified, and about it
    orbits: int | None = None  # at least; None until it has been measured
    front: Front | None = None  # None until its orbits have been listed
    refusal: UserError | None = None  # why they cannot be

    @property
    def lower(self) -> int:
        return self.front.lower + self.gain if self.front else 0

    @property
    def work(self) -> float:
        """With that of listing its orbits, which is counted before it is done."""
        return (self.orbits or 0) * tuning.LISTING_WORK + (self.front.work if self.front else 0)

    def prepared(self, request: Request) -> dict[str, Any]:
        """Its fields once it is measured, or after that, once its orbits are listed.

        It sets none of them, since the run may give up waiting and go on without it.
        """
        problem = self.problem
        try:
            if self.orbits is None:
                problem = problem if self.earlier else problem.posed(most_dimension(problem.q))
                return {"problem": problem, "orbits": expected_orbits(problem)}
            atlas = atlas_of(problem, request.jobs)
        except UserError as refusal:
            return {"refusal": refusal}
        front = Front(Closure(self.given_table(request.trim)), request)
        return {"front": front, "orbits": len(atlas)}

    def given_table(self, trim: bool) -> Table:
        table = Table(self.problem, trim)
        for records in self.earlier:
            table.absorb(records)
        return table

    def admit(self, request: Request) -> None:
        """Takes in the `--from` files, which must be about its array on its axis."""
        for path in request.earlier:
            records = read_verified(path, request.jobs)
            stated = problem_of(records[0])
            if not self.earlier:
                self.problem = self.problem.posed(most_dimension(self.problem.q))
            if records[0]["version"] < CITING_FORMAT and (both := self.problem.admitting(stated)):
                self.problem = both
                self.earlier.append(records)
            elif str(stated) == str(self.problem):
                raise UserError(f"{path}: it poses {stated} on another axis, or in another format")
            else:
                about = (
                    "its table is about the quotient" if "quotient" in records[0] else "it is about"
                )
                raise UserError(f"{path}: {about} {stated}, not {self.problem}")

    def earlier_schemes(self) -> Iterator[Scheme]:
        """Of the whole. A quotient's table holds only their images."""
        for records in self.earlier if self.is_quotient else ():
            if np.array_equal(array_of(records[0]), self.named.array):
                yield from filter(None, [shortest_scheme(records, 0)])

    def share_schemes(self) -> None:
        """The shortest is known to its front and to its descent."""
        if front := self.front:
            for scheme in filter(None, (front.scheme, front.closure.given.scheme)):
                plain = scheme.moved(0, self.problem.axis)
                self.descent.take(carried(plain, self.problem, self.descent.problem))
            front.take_scheme(carried(self.descent.scheme, self.descent.problem, self.problem))

    def certificate(self, table: Table, whole: Descent) -> Iterator[Record]:
        if not self.is_quotient:
            table.add_scheme(carried(self.descent.scheme, self.descent.problem, self.problem))
            return table.certificate()
        return lifted(table.certificate(), quotient_between(self.named, self.problem), whole.scheme)


def lifted(records: Iterator[Record], quotient: Quotient, scheme: Scheme) -> Iterator[Record]:
    yield lifted_header(next(records), quotient, len(scheme))
    yield from (record for record in records if record["type"] != "decomposition")
    yield decomposition_record(scheme.moved(quotient.whole.axis, 0))


def posings_of(request: Request, whole: Descent) -> list[Posing]:
    """Those whose file stands alone, the tensor as stated first."""
    problem, q = request.problem, request.problem.q
    if smaller := request.through:
        gain = quotient_between(problem, smaller).gain
        return [Posing(smaller, Descent(smaller, request), problem, gain, is_quotient=True)]
    named = reordered(problem, most_dimension(q))
    posings = [Posing(named, whole, named)]
    if request.table_effort or request.earlier or request.paper:
        return posings
    delay = tuning.HEAD_START if request.trim else tuning.TABLE_HEAD_START
    if (turned := best_order(problem)) != named:
        posings[0].patience = delay
        posings.append(Posing(turned, whole, named, delay=delay))
    for smaller, quotient in quotients_of(problem, longest_ladder(q)):
        descent = Descent(smaller, request)
        posings.append(Posing(smaller, descent, problem, quotient.gain, True, tuning.HEAD_START))
    return posings
