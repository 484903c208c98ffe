"""What a run is asked for, and what it gives back."""

from dataclasses import dataclass, field
from pathlib import Path

from mmcheck.limits import LIMITS
from mmcheck.verify import Outcome
from mmprove.families.problem import Problem
from mmprove.support.errors import UserError

MOST_SEARCHED = LIMITS["bound of a tree"]
RANGES = {
    "target": (1, LIMITS["number of terms"]),
    "seed": (0, 2**32),
    "jobs": (1, 60),
    "effort": (0, 12),
    "table_effort": (0, 12),
    "scheme_effort": (0, 6),
}
OPTIONAL = ("target", "effort", "scheme_effort")
OUT_OF_TIME = "the time limit ran out"


@dataclass(frozen=True)
class Request:
    problem: Problem
    target: int | None  # without one, both bounds are sought until they meet
    out: Path
    seed: int = 0
    jobs: int = 1
    time_limit: float | None = None
    effort: int | None = None  # bounds the largest tree
    table_effort: int = 0  # from 1 on, every orbit is raised
    scheme_effort: int | None = (
        None  # bounds the search for a scheme, where there is a construction
    )
    earlier: tuple[Path, ...] = ()
    scheduler: str | None = None
    paper: bool = False
    trim: bool = False
    ascent: bool = False  # to lean on substitution
    through: Problem | None = None  # a quotient of the problem, on which the lower bound is proved
    library: Path | None = None  # a folder of certificates that it may cite
    only: str | None = None  # "lower" or "upper"
    budget: float | None = None  # seconds of counted work

    def __post_init__(self) -> None:
        for name, (least, most) in RANGES.items():
            value = getattr(self, name)
            is_valid = isinstance(value, int) and least <= value <= most
            if not is_valid and not (value is None and name in OPTIONAL):
                raise UserError(f"{name} must be an integer from {least} to {most}, not {value!r}")
        for name, seconds in (("time limit", self.time_limit), ("budget", self.budget)):
            if seconds is not None and not seconds >= 0:
                raise UserError(f"the {name} must be 0 seconds or more, not {seconds}")
        if self.only not in (None, "lower", "upper"):
            raise UserError(f"only must be 'lower' or 'upper', not {self.only!r}")
        if self.only == "upper" and (self.target or self.paper):
            raise UserError("--only upper seeks no lower bound: drop --target and --method")
        if self.paper and not self.target:
            raise UserError("--method paper needs a --target")


@dataclass
class Result:
    outcome: Outcome  # mmcheck's, on the file that was written
    reasons: list[str] = field(default_factory=list)  # why the target was not reached
    outlook: list[str] = field(default_factory=list)  # the interval, and the next bound's cost
