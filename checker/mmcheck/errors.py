"""The two ways in which a check stops, and the one-line conditions that raise them."""

from collections.abc import Iterator
from contextlib import contextmanager


class CheckFailure(Exception):
    status: str


class Rejected(CheckFailure):
    """The certificate is damaged or wrong."""

    status = "rejected"


class Declined(CheckFailure):
    """The checker gives no verdict: the request is past a limit, or is not one it knows."""

    status = "declined"


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Puts `place` in front of the reason for any failure inside."""
    try:
        yield
    except CheckFailure as failure:
        raise type(failure)(f"{place}: {failure}") from None
