"""The ways in which a check or a run stops, and their wording. This needs no dependency."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

EXIT_CODES = {"verified": 0, "rejected": 1, "declined": 2, "fault": 3, "interrupted": 130}


class CheckFailure(Exception):
    status: str
    record: int | None = None  # the record at fault, unless it is the file as a whole


class Rejected(CheckFailure):
    """The certificate is damaged or wrong."""

    status = "rejected"


class Declined(CheckFailure, ValueError):
    """The checker gives no verdict: the request is past a limit, or is not one it knows."""

    status = "declined"


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


@contextmanager
def located(place: str, record: int | None = None) -> Iterator[None]:
    """Puts `place` in front of the reason for any failure inside."""
    try:
        yield
    except CheckFailure as failure:
        failure.args, failure.record = (f"{place}: {failure}",), record
        raise


@contextmanager
def declining(reason: str) -> Iterator[None]:
    """For access to the user's files only. Any other OSError is a fault."""
    try:
        yield
    except OSError as error:
        raise Declined(f"{reason}: {error.strerror or error}") from None


def printable(text: str) -> str:
    """Spells out control characters, and the :: and ## that start a command in a CI log."""
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    text = re.sub("#(?=#)", r"\\x23", text)
    return re.sub(r"^( *)::", r"\1\\x3a:", text)


def shown(path: object) -> str:
    """A name that cannot pass for the words after it, or for a theorem."""
    return re.sub(":(?=[: ]|$)", r"\\x3a", str(path))


@contextmanager
def exit_on_error(clean_up: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Left to Python or to typer, an exception would exit 1, which means "rejected"."""
    try:
        yield
    except BaseException as error:
        status, message = "fault", f"internal fault, no verdict: {error!r}"
        if isinstance(error, KeyboardInterrupt):
            status, message = "interrupted", "interrupted"
        elif isinstance(error, Declined):
            status, message = "declined", str(error)
        with suppress(Exception):
            clean_up()
        with suppress(Exception):
            sys.stderr.write(printable(f"mmcheck: {message}") + "\n")
        sys.exit(EXIT_CODES[status])
