"""A certificate takes its name only once mmcheck has verified it, and nothing proved is lost.

A file that has the name already is verified too. It is replaced only if the new one proves all that
it does. Otherwise it stays beside the new one, as NAME.1, NAME.2 and so on.
"""

import filecmp
import itertools
import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path

from mmcheck.verify import Outcome, check_file
from mmprove.certificate.arrays import Record
from mmprove.certificate.citations import Check
from mmprove.certificate.joining import Verified, joined
from mmprove.certificate.reading import read_records
from mmprove.certificate.records import sealed
from mmprove.support.errors import UserError
from mmprove.support.files import draft_for, write_durably
from mmprove.support.locks import exclusively
from mmprove.support.processes import job_count

Say = Callable[[str], None]


class Manner(Enum):
    """What to take from a file of the same name and the same array."""

    EXACT = auto()  # nothing; and a file that mmcheck rejects is simply replaced
    JOIN_SCHEMES = auto()  # a shorter scheme, or the proof of a higher bound
    JOIN = auto()  # those, or a stronger table


class Unverified(UserError):
    """mmcheck did not verify the draft. `outcome.record` is the record at fault, if any."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(
            f"{outcome.path}: not written: mmcheck {outcome.status} it: {outcome.error}"
        )
        self.outcome = outcome
        self.exit_code = 1 if outcome.status == "rejected" else 2


def unsaid(text: str) -> None:
    pass


def publish(
    path: Path,
    records: Iterable[Record],
    jobs: int | None = None,
    manner: Manner = Manner.EXACT,
    say: Say = unsaid,
    check: Check = check_file,
) -> Outcome:
    """Returns mmcheck's verdict on what `path` then holds. If it raises, `path` is as it was."""
    with ExitStack() as cleanup:
        publisher = Publisher(path, jobs, manner, say, cleanup, check)
        draft = publisher.drafted(records)
        outcome = replace(publisher.checked(draft), path=path)
        if outcome.status != "verified":
            raise Unverified(outcome)
        return replace(publisher.checked(publisher.install(draft)), path=path)


def publish_unchecked(path: Path, records: Iterable[Record], jobs: int | None, say: Say) -> None:
    """The records may prove nothing. mmcheck runs only if another file would be lost."""
    with ExitStack() as cleanup:
        publisher = Publisher(path, jobs, Manner.EXACT, say, cleanup)
        publisher.install(publisher.drafted(records))


class Publisher:
    def __init__(
        self,
        path: Path,
        jobs: int | None,
        manner: Manner,
        say: Say,
        cleanup: ExitStack,
        check: Check = check_file,
    ) -> None:
        self.path, self.jobs, self.manner = path, job_count(jobs), manner
        self.say, self.cleanup, self.check = say, cleanup, check
        self.outcomes: dict[Path, Outcome] = {}

    def drafted(self, records: Iterable[Record]) -> Path:
        draft = self.cleanup.enter_context(draft_for(self.path))
        with write_durably(draft) as stream:
            stream.writelines(sealed(records))
        return draft

    def checked(self, file: Path) -> Outcome:
        if file not in self.outcomes:
            self.outcomes[file] = self.check(file, self.jobs)
        return self.outcomes[file]

    def verified(self, file: Path) -> Verified | None:
        outcome = self.checked(file)
        return Verified(outcome, read_records(file)) if outcome.status == "verified" else None

    def install(self, draft: Path) -> Path:
        """Returns the draft that took the name. It starts again if another run gets there first."""
        while True:
            self.outcomes.pop(self.path, None)
            seen = identity(self.path)
            winner, is_covered = self.settled(draft)
            with exclusively(self.path.parent):
                if identity(self.path) != seen:
                    continue
                spare = None if is_covered else self.set_aside()
                winner.replace(self.path)
            if winner != draft:
                self.say(f"joined with the earlier {self.path}: {self.checked(winner).theorem}")
            if spare:
                self.say(f"the earlier {self.path} is kept as {spare}")
            return winner

    def settled(self, draft: Path) -> tuple[Path, bool]:
        """The draft to install, and whether the file that is there may go."""
        if not self.path.is_file() or self.path.stat().st_size == 0 or self.is_copy(draft):
            return draft, True
        if (old := self.verified(self.path)) is None:
            is_rejected = self.checked(self.path).status == "rejected"
            return draft, is_rejected and self.manner is Manner.EXACT
        if (new := self.verified(draft)) is None:
            return draft, False
        if self.manner is not Manner.EXACT and new.has_array_of(old):
            records = joined(new, old, keeps_table=self.manner is Manner.JOIN)
            if records is not new.records and (
                both := self.verified(other := self.drafted(records))
            ):
                return other, both.covers(old)
        return draft, new.covers(old)

    def is_copy(self, draft: Path) -> bool:
        try:
            return filecmp.cmp(draft, self.path, shallow=False)
        except PermissionError:
            return False

    def set_aside(self) -> Path:
        names = (self.path.with_name(f"{self.path.name}.{n}") for n in itertools.count(1))
        spare = next(name for name in names if not os.path.lexists(name))
        try:
            os.link(self.path, spare)  # so that the name is never without a file
        except OSError:
            self.path.rename(spare)
        return spare


def identity(path: Path) -> tuple[int, int, int] | None:
    if not path.exists():
        return None
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns
