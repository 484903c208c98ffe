"""Fills the output folder from the bottom of a chain up, so that it verifies at every moment."""

import os
import shutil
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import chain, count
from pathlib import Path

from mmcheck.core.theorems import Outcome, about
from mmprove.algebra.tensor import Scheme
from mmprove.certificate.arrays import Record
from mmprove.certificate.citations import Shelf, meets
from mmprove.certificate.joining import bounds_of, with_scheme
from mmprove.certificate.publishing import Manner, publish
from mmprove.certificate.reading import read_records
from mmprove.certificate.records import certificate_name
from mmprove.families.problem import Problem
from mmprove.library.checking import Verdicts, digest_of
from mmprove.support.errors import UserError
from mmprove.support.files import draft_for, write_durably
from mmprove.support.locks import exclusively


class OutputFolder:
    def __init__(self, path: Path, verdicts: Verdicts, say: Callable[[str], None]) -> None:
        self.path, self.verdicts, self.say = path, verdicts, say
        self.placed: list[Outcome] = []  # what a new file may cite

    def proving(self, problem: Problem, lower: int) -> list[Outcome]:
        """The file that has the name of that theorem, and its premises, if it does prove it."""
        path = self.path / certificate_name(problem, lower)
        outcomes = self.verdicts.with_cited(path, Shelf(self.path))
        is_proved = meets(outcomes[0].theorem, about(problem.q, problem.name, lower, None))
        return outcomes if is_proved else []

    def copy(self, outcome: Outcome, name: str | None = None) -> Outcome:
        """A verified file, unless it is here already. It never takes the place of another."""
        source = outcome.path
        is_here = source.parent.resolve().is_relative_to(self.path.resolve())
        if not is_here or source.suffix != ".mmcert":
            stem = Path(name or source.name).stem
            for ending in chain([""], (f".{n}" for n in count(1))):
                path = self.path / f"{stem}{ending}.mmcert"
                copy_unless_taken(outcome, path)
                if digest_of(path) == outcome.sha256:
                    break
            outcome = replace(outcome, path=path)
        self.placed.append(outcome)
        return outcome

    def publish(self, name: str, records: Iterable[Record]) -> Outcome:
        check, jobs = partial(self.verdicts.given, self.placed), self.verdicts.jobs
        outcome = publish(self.path / name, records, jobs, Manner.JOIN_SCHEMES, self.say, check)
        self.placed.append(outcome)
        return outcome

    def restate(self, outcomes: list[Outcome], name: str, scheme: Scheme) -> Outcome:
        """The first of the files, with the others that it cites. It gets the scheme, if shorter."""
        for outcome in reversed(outcomes[1:]):
            self.copy(outcome)
        if bounds_of(outcomes[0])[1] <= len(scheme):
            return self.copy(outcomes[0], name)
        records = read_records(outcomes[0].path)
        return self.publish(name, with_scheme(records, scheme.moved(records[0].get("axis", 0), 0)))


def copy_unless_taken(outcome: Outcome, path: Path) -> None:
    if os.path.lexists(path):
        return
    with draft_for(path) as draft:
        with outcome.path.open("rb") as source, write_durably(draft) as stream:
            shutil.copyfileobj(source, stream)
        if digest_of(draft) != outcome.sha256:
            raise UserError(f"{outcome.path}: it has changed since it was checked")
        with exclusively(path.parent):
            if not os.path.lexists(path):
                draft.replace(path)
