"""Runs `prove` with no target on each known rank, which neither bound may pass.

python benchmarks/sweep.py PUBLISHED.csv [--seconds N] [--out FOLDER] [CASE ...]

The table has the columns field, tensor, lower and upper. A case is written as F2:poly4. Without
cases, it runs every one of known rank with at most 2^16 subspaces of first inputs. Those with at
most 2^11 also run as explicit arrays, after a random change of basis on each axis. A third run,
toward one more than the rank, is kept from seeing any scheme of the whole tensor: its trees must
fail on their own.

The budget is counted work, so that the machine and its load do not matter. The same command
resumes, and a greater budget repeats only the runs that fell short. Exits 1 if a bound contradicts
a known rank.
"""

import argparse
import csv
import json
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from mmprove.algebra.linear import Array, rank
from mmprove.families.explicit import ExplicitArray
from mmprove.families.naming import named
from mmprove.families.problem import Problem
from mmprove.orbits.numbering import count_subspaces
from mmprove.proving.descent import Descent
from mmprove.proving.front import Front
from mmprove.proving.prove import Request, Run
from mmprove.support.files import write_atomically
from mmprove.support.progress import Progress

MOST_SUBSPACES, MOST_IN_DISGUISE = 2**16, 2**11
AIMS = {"rank": "with no target", "beyond": "toward one more", "array": "as explicit arrays"}


@dataclass(frozen=True)
class Case:
    name: str
    problem: Problem
    rank: int

    @property
    def subspaces(self) -> int:
        return count_subspaces(self.problem.q, min(self.problem.array.shape))


@dataclass(frozen=True)
class Trial:
    case: str
    aim: str
    rank: int
    lower: int  # as mmcheck verified them
    upper: int
    budget: float
    seconds: float
    file: str

    @property
    def contradicts(self) -> bool:
        return self.lower > self.rank or self.upper < self.rank

    @property
    def is_short(self) -> bool:
        return self.aim != "beyond" and self.lower < self.upper

    def __str__(self) -> str:
        ending = "CONTRADICTION" if self.contradicts else "short" * self.is_short
        figures = (
            f"rank {self.rank:2}, proved {self.lower:2} to {self.upper:2}{self.seconds:7.1f} s"
        )
        return f"{self.case:<16}{self.aim:<8}{figures}  {ending}".rstrip()


class InProcess(Executor):
    """Runs each task at once, so that the kernels load once and all the CPU time is our own."""

    def submit(self, call: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(call(*args, **kwargs))
        return future


class SweptRun(Run):
    def workers(self) -> AbstractContextManager[Executor]:
        return nullcontext(InProcess())


def blinded(target: int) -> ExitStack:
    """`prove` gives up a target that a scheme contradicts. Within this, it hears of none."""
    blindfolds = ExitStack()
    blindfolds.enter_context(patch.object(Descent, "upper", target))
    blindfolds.enter_context(patch.object(Descent, "can_go_on", False))
    blindfolds.enter_context(patch.object(Descent, "is_owed", False))
    take_scheme = Front.take_scheme

    def but_for_the_whole(front: Front, scheme: Any) -> None:
        is_first = front.scheme is None
        take_scheme(front, scheme)
        if is_first:
            front.uppers[front.top] = target

    blindfolds.enter_context(patch.object(Front, "take_scheme", but_for_the_whole))
    return blindfolds


def disguised(array: Array, q: int) -> Array:
    rng = np.random.default_rng(0)
    for side in array.shape:
        while rank(change := rng.integers(q, size=(side, side)), q) < side:
            pass
        array = np.tensordot(array, change, (0, 0)) % q
    return array


def try_case(case: Case, aim: str, budget: float, folder: Path) -> Trial:
    problem, started = case.problem, time.process_time()
    target = case.rank + 1 if aim == "beyond" else None
    if aim == "array":
        problem = ExplicitArray.of(problem.q, disguised(problem.array, problem.q))
    file = f"{case.name.replace(':', '-')}-{aim}.mmcert"
    with tempfile.TemporaryDirectory() as scratch, blinded(target) if target else nullcontext():
        request = Request(problem, target, Path(scratch), budget=budget, effort=target and 0)
        outcome = SweptRun(request, Progress(quiet=True)).finish().outcome
        shutil.copy(outcome.path, folder / file)
    bounds, seconds = (outcome.theorem.lower, outcome.theorem.upper), time.process_time() - started
    return Trial(case.name, aim, case.rank, *bounds, budget, round(seconds, 1), file)


def known_cases(table: Path) -> list[Case]:
    """The smallest first."""
    with table.open(newline="", encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["lower"] == row["upper"]]
    cases = (
        Case(f"F{q}:{name}", named(name, int(q)), int(known))
        for q, name, known in ((row["field"], row["tensor"], row["lower"]) for row in rows)
        if all(int(q) % divisor for divisor in range(2, int(q)))  # only prime fields
    )
    small = [case for case in cases if case.subspaces <= MOST_SUBSPACES]
    return sorted(small, key=lambda case: (case.subspaces, case.rank))


def sweep(
    cases: list[Case], budget: float, folder: Path, aims: tuple[str, ...] = tuple(AIMS)
) -> Iterator[Trial]:
    folder.mkdir(parents=True, exist_ok=True)
    log = folder / "runs.json"
    saved = json.loads(log.read_text()) if log.exists() else []
    trials = {(each["case"], each["aim"]): Trial(**each) for each in saved}
    for case in cases:
        for aim in (aim for aim in aims if aim != "array" or case.subspaces <= MOST_IN_DISGUISE):
            old = trials.get((case.name, aim))
            if old is None or (old.is_short and old.budget < budget):
                trials[case.name, aim] = try_case(case, aim, budget, folder)
                write_atomically(log, json.dumps(list(map(asdict, trials.values()))).encode())
            yield trials[case.name, aim]


def summary(trials: list[Trial]) -> Iterator[str]:
    for aim, title in AIMS.items():
        runs = [trial for trial in trials if trial.aim == aim]
        short = [f"    {trial.case} ({trial.budget:g} s)" for trial in runs if trial.is_short]
        reached = sum(t.lower > t.rank if aim == "beyond" else not t.is_short for t in runs)
        yield from [f"{title}: {reached} of {len(runs)} reach it", *short] if runs else []
    contradictions = sum(trial.contradicts for trial in trials)
    yield f"{contradictions} contradict a rank; {sum(t.seconds for t in trials):.0f} s of CPU time"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", type=Path, metavar="PUBLISHED.csv")
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--seconds", type=float, default=120, help="the budget of each run")
    parser.add_argument("--aim", choices=AIMS, action="append", help="only these kinds of run")
    parser.add_argument("--out", type=Path, default=Path("out/sweep"))
    arguments = parser.parse_intermixed_args()
    try:
        cases = {case.name: case for case in known_cases(arguments.table)}
    except (OSError, KeyError, ValueError) as error:
        parser.error(f"{arguments.table} is no table of bounds: {error!r}")
    if unknown := [name for name in arguments.cases if name not in cases]:
        parser.error(f"{unknown[0]} is no small case of known rank; write one as F2:poly4")
    with tempfile.TemporaryDirectory() as scratch:  # so that no time shown is for compiling
        for q in (2, 3):
            try_case(Case("", named("poly3", q), 6), "beyond", 1, Path(scratch))
    trials = []
    chosen = [cases[name] for name in arguments.cases or cases]
    for trial in sweep(chosen, arguments.seconds, arguments.out, tuple(arguments.aim or AIMS)):
        print(trial, flush=True)
        trials.append(trial)
    print(*summary(trials), sep="\n")
    raise SystemExit(any(trial.contradicts for trial in trials))


if __name__ == "__main__":
    main()
