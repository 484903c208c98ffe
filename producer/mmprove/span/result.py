"""What a span search has shown."""

from dataclasses import dataclass
from enum import StrEnum

from mmprove.algebra.tensor import Scheme


class Engine(StrEnum):
    EXHAUSTIVE = "exhaustive"
    FAMILY = "family"


class Verdict(StrEnum):
    DECOMPOSITION = "decomposition"
    EXCLUSION = "exclusion"
    NO_CLAIM = "no claim"


@dataclass(frozen=True)
class SpanResult:
    engine: Engine
    verdict: Verdict
    work: int  # candidates for the exhaustive engine, operations for the family engine
    scheme: Scheme | None = None  # a shortest one, as dimensions are tried in order
    reason: str = ""  # why there is no claim

    @property
    def excluded(self) -> bool:
        """Whether the rank exceeds the number of terms that was asked for."""
        return self.verdict is Verdict.EXCLUSION


class NoClaim(Exception):
    """The search cannot go on. Each engine turns this into a result."""
