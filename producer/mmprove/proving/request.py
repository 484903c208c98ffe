"""What a run is asked for, and what it gives back."""

from dataclasses import dataclass, field
from pathlib import Path

from mmcheck.limits import LIMITS
from mmcheck.verify import Outcome
from mmprove.families.problem import Problem
from mmprove.support.errors import UserError

MOST_SEARCHED = LIMITS["bound of a tree"]
RANGES = {
    "target": (1, MOST_SEARCHED),
    "seed": (0, 2**32),
    "jobs": (1, 60),
    "effort": (0, 12),
    "table_effort": (0, 12),
    "scheme_effort": (0, 6),
}
OUT_OF_TIME = "the time limit ran out"


@dataclass(frozen=True)
class Request:
    problem: Problem
    target: int
    out: Path
    seed: int = 0
    jobs: int = 1
    time_limit: float | None = None
    effort: int = 5  # the last round
    table_effort: int = 0  # the first round, which raises every orbit
    scheme_effort: int = 2  # for the last search for a scheme, in a family with a construction
    earlier: tuple[Path, ...] = ()
    scheduler: str | None = None
    paper: bool = False
    trim: bool = False
    ascent: bool = False  # past the census, there is no other way
    through: Problem | None = None  # a quotient of the problem, on which the lower bound is proved
    library: Path | None = None  # a folder of certificates that it may cite

    def __post_init__(self) -> None:
        ranges = RANGES | ({"target": (1, LIMITS["number of terms"])} if self.library else {})
        for name, (least, most) in ranges.items():
            value = getattr(self, name)
            if not isinstance(value, int) or not least <= value <= most:
                raise UserError(f"{name} must be an integer from {least} to {most}, not {value!r}")
        if self.time_limit is not None and not self.time_limit >= 0:
            raise UserError(f"the time limit must be 0 seconds or more, not {self.time_limit}")


@dataclass
class Result:
    outcome: Outcome  # mmcheck's, on the file that was written
    reasons: list[str] = field(default_factory=list)  # why the target was not reached
