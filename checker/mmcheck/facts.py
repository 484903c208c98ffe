"""What a record states, which is all that a later record may use of it."""

from dataclasses import dataclass

from mmcheck.errors import Rejected
from mmcheck.records import Record


@dataclass(frozen=True)
class Bound:
    """R(T_S) >= lower, for the subspace S with these basis codes."""

    basis: tuple[int, ...]
    lower: int


@dataclass(frozen=True)
class Progress:
    """A counting tree for R(T_S) >= goal has reached this stack. It is no bound yet."""

    basis: tuple[int, ...]
    goal: int
    stack: Record


Facts = dict[int, Bound | Progress]


def earlier_bound(facts: Facts, index: int) -> Bound:
    fact = facts.get(index)
    if not isinstance(fact, Bound):
        raise Rejected(f"record {index} is not an earlier bound")
    return fact
