"""Opens certificates through mmcheck, so that every command judges a file as it does."""

from pathlib import Path

from mmcheck.errors import CheckFailure
from mmcheck.reader import Reader
from mmcheck.records import validate
from mmcheck.verify import Outcome
from mmprove.certificate.arrays import Record
from mmprove.certificate.citations import Shelf, check_with_cited
from mmprove.support.errors import Refused, UserError
from mmprove.support.processes import job_count


def failure(path: Path, status: str, reason: str | None) -> UserError:
    return (Refused if status == "rejected" else UserError)(f"{path}: {reason}")


def read_records(path: Path) -> list[Record]:
    """The header and the proof records, well formed but not replayed. Index i is record i."""
    if not path.is_file():
        raise UserError(f"{path}: {'not a regular file' if path.exists() else 'no such file'}")
    try:
        with path.open("rb") as stream:
            records = list(Reader(stream))
        for record in records:
            validate(record)
    except CheckFailure as error:
        raise failure(path, error.status, str(error)) from None
    return records


def verify(path: Path, jobs: int | None = None) -> Outcome:
    """mmcheck's verdict on a file; anything but "verified" raises."""
    return verify_with_cited(path, jobs)[0]


def verify_with_cited(
    path: Path, jobs: int | None = None, library: Path | None = None
) -> list[Outcome]:
    """The same, and then the files that it may rest on: from `library`, or else its own folder."""
    folder = library or path.parent
    outcome, *others = check_with_cited(path, Shelf(folder), job_count(jobs))
    if outcome.needs:
        tried = "".join(f"; {o.path} is {o.status}: {o.error}" for o in others if o.error)
        needed = next(iter(outcome.needs))
        raise UserError(f"{path}: it needs {needed}, which no file in {folder} proves{tried}")
    if outcome.status != "verified":
        raise failure(path, outcome.status, outcome.error)
    return [outcome, *others]


def read_verified(path: Path, jobs: int | None = None) -> list[Record]:
    """The header and the proof records of a file that mmcheck verifies."""
    records = read_records(path)
    verify(path, jobs)
    return records
