"""mmcheck's verdicts, by content: a file is replayed once, however often it is cited or copied."""

import hashlib
from contextlib import suppress
from copy import copy
from pathlib import Path

from mmcheck.core.theorems import Outcome, meet_premises
from mmcheck.verify import check_file
from mmprove.certificate.citations import Shelf, check_with_cited


class Verdicts:
    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self.alone: dict[str | None, Outcome] = {}  # before any premise is met

    def note(self, outcome: Outcome) -> None:
        """Of a file that mmcheck has just verified by itself."""
        self.alone[outcome.sha256] = outcome

    def of_file(self, path: Path, jobs: int | None = None) -> Outcome:
        if (digest := digest_of(path)) is None:
            return check_file(path)
        if digest not in self.alone:
            self.alone[digest] = check_file(path, jobs or self.jobs)
        outcome = copy(self.alone[digest])
        outcome.path, outcome.needs = path, dict(outcome.needs)
        return outcome

    def given(self, premises: list[Outcome], path: Path, jobs: int | None = None) -> Outcome:
        """In one run with files that are verified already."""
        outcome = self.of_file(path, jobs)
        meet_premises([*premises, outcome])
        return outcome

    def with_cited(self, path: Path, shelf: Shelf) -> list[Outcome]:
        """Its own outcome, and then the verified files of the shelf that it rests on."""
        first, *others = check_with_cited(path, shelf, self.jobs, self.of_file)
        return [first, *(outcome for outcome in others if outcome.theorem)]


def digest_of(path: Path) -> str | None:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    return None
