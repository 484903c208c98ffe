"""A case is an array that knows the smaller cases below it. Each family is one subclass."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Self

from mmcheck.limits import LIMITS
from mmprove.families.problem import Problem
from mmprove.library.steps import Step


@cache
def longest_restricted(q: int) -> int:
    """The longest axis that a bound record can restrict."""
    return next(n for n in count() if q ** (n + 1) > LIMITS["number of vectors in a space"])


@dataclass(frozen=True)
class Move:
    """Most moves are never taken, so the matrices are made on demand."""

    case: "Case"
    gain: int
    steps: Callable[[], list[Step]]


@dataclass(frozen=True)
class Case(ABC):
    """Its slices are independent along every axis."""

    q: int

    @property
    @abstractmethod
    def key(self) -> Hashable:
        """Cases with one key are one tensor in different bases."""

    @property
    @abstractmethod
    def sides(self) -> tuple[int, ...]: ...

    @property
    @abstractmethod
    def problem(self) -> Problem: ...

    @abstractmethod
    def moves(self, wanted: Sequence["Case"]) -> Iterator[Move]:
        """To cases with a smaller sum of sides. `wanted` has some that are worth reaching.

        If this case is long, each move must be one that the quotient of a header can make.
        """

    @abstractmethod
    def matching(self, other: Self) -> Step:
        """To another case with the same key."""

    @property
    def is_long(self) -> bool:
        """Whether no bound record can speak of it."""
        return min(self.sides) > longest_restricted(self.q)
