"""Runs `prove` toward each known rank, and toward one more, which it must never reach.

python benchmarks/sweep.py PUBLISHED.csv [--seconds N] [--out FOLDER] [CASE ...]

The table has the columns field, tensor, lower and upper. A case is written as F2:poly4. Without
cases, it runs every one of known rank with at most 2^16 subspaces of first inputs. Those with at
most 2^11 also run as explicit arrays, after a random change of basis on each axis.

A budget is CPU time, so that the load on the machine does not matter. No task starts once it is
spent; the task under way and mmcheck may overrun it. The same command resumes, and a greater budget
repeats only the runs that were out of time. Exits 1 if a bound contradicts a known rank.
"""

import argparse
import csv
import json
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mmprove.algebra.linear import Array, rank
from mmprove.algebra.tensor import Scheme
from mmprove.families.explicit import ExplicitArray
from mmprove.families.naming import named
from mmprove.families.problem import Problem
from mmprove.orbits.numbering import count_subspaces
from mmprove.proving.campaign import Campaign
from mmprove.proving.prove import Request, Run
from mmprove.proving.raising import Raising
from mmprove.proving.runner import OutOfTime, Runner
from mmprove.support.files import write_atomically
from mmprove.support.progress import Progress

MOST_SUBSPACES, MOST_IN_DISGUISE = 2**16, 2**11
AIMS = {"rank": "toward the rank", "beyond": "toward one more", "array": "as explicit arrays"}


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
    upper: int | None
    budget: float
    seconds: float
    out_of_time: bool
    stuck: str | None  # why the last tree on the whole space was given up
    file: str

    @property
    def contradicts(self) -> bool:
        return self.lower > self.rank or (self.upper is not None and self.upper < self.rank)

    def __str__(self) -> str:
        ending = "CONTRADICTION" if self.contradicts else "out of time" * self.out_of_time
        figures = f"rank {self.rank:2}, proved {self.lower:2}{self.seconds:7.1f} s"
        return f"{self.case:<16}{self.aim:<8}{figures}  {ending or self.stuck or ''}".rstrip()


class InProcess(Executor):
    """Runs each task at once, so that the kernels load once and all the CPU time is our own."""

    def __init__(self, deadline: float) -> None:
        self.deadline, self.out_of_time = deadline, False

    def submit(self, call: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if time.process_time() > self.deadline:
            self.out_of_time = True
            raise OutOfTime
        future: Future[Any] = Future()
        future.set_result(call(*args, **kwargs))
        return future


class BlindRaising(Raising):
    def accept_scheme(self, scheme: Scheme | None) -> None:
        pass


class BlindCampaign(Campaign):
    """`prove` gives up a target that a scheme contradicts. This heeds no scheme of T itself."""

    def raising(self, orbit: int, effort: int) -> Raising:
        raising = super().raising(orbit, effort)
        return BlindRaising(**vars(raising)) if orbit == self.atlas.top else raising

    def bound_above(self, effort: int) -> None:
        if effort == 0:
            super().bound_above(effort)
        self.uppers[self.atlas.top] = self.target


class SweptRun(Run):
    def __init__(self, request: Request, budget: float, is_blind: bool) -> None:
        self.executor, self.is_blind = InProcess(time.process_time() + budget), is_blind
        super().__init__(request, Progress(quiet=True))

    def campaign(self, runner: Runner) -> Campaign:
        runner.executor = self.executor
        self.latest = usual = super().campaign(runner)
        if self.is_blind:
            self.latest = BlindCampaign(
                usual.table, usual.target, usual.seed, runner, usual.announce
            )
        return self.latest


def disguised(array: Array, q: int) -> Array:
    rng = np.random.default_rng(0)
    for side in array.shape:
        while rank(change := rng.integers(q, size=(side, side)), q) < side:
            pass
        array = np.tensordot(array, change, (0, 0)) % q
    return array


def try_case(case: Case, aim: str, budget: float, folder: Path, *earlier: Path) -> Trial:
    problem, started, is_beyond = case.problem, time.process_time(), aim == "beyond"
    if aim == "array":
        problem = ExplicitArray.of(problem.q, disguised(problem.array, problem.q))
    file = f"{case.name.replace(':', '-')}-{aim}.mmcert"
    with tempfile.TemporaryDirectory() as scratch:
        target = case.rank + is_beyond
        request = Request(problem, target, Path(scratch), scheme_effort=0, earlier=earlier)
        run = SweptRun(request, budget, is_beyond)
        outcome = run.finish().outcome
        shutil.copy(outcome.path, folder / file)
    lower, upper = outcome.theorem.lower, outcome.theorem.upper
    stuck = run.latest.stuck.get(run.latest.atlas.top) if lower < target else None
    seconds, late = round(time.process_time() - started, 1), run.executor.out_of_time
    return Trial(case.name, aim, case.rank, lower, upper, budget, seconds, late, stuck, file)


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


def sweep(cases: list[Case], budget: float, folder: Path) -> Iterator[Trial]:
    """The run toward one more sets out from the certificate of the run toward the rank."""
    folder.mkdir(parents=True, exist_ok=True)
    log = folder / "trials.json"
    saved = json.loads(log.read_text()) if log.exists() else []
    trials = {(each["case"], each["aim"]): Trial(**each) for each in saved}
    for case in cases:
        for aim in list(AIMS)[: 3 if case.subspaces <= MOST_IN_DISGUISE else 2]:
            old = trials.get((case.name, aim))
            if old is None or (old.out_of_time and old.budget < budget):
                earlier = [folder / trials[case.name, "rank"].file] if aim == "beyond" else []
                trials[case.name, aim] = try_case(case, aim, budget, folder, *earlier)
                write_atomically(log, json.dumps(list(map(asdict, trials.values()))).encode())
            yield trials[case.name, aim]


def summary(trials: list[Trial]) -> Iterator[str]:
    for aim, title in AIMS.items():
        runs = [trial for trial in trials if trial.aim == aim]
        reached = sum(trial.lower >= trial.rank + (aim == "beyond") for trial in runs)
        late = [f"{trial.case} ({trial.budget:g} s)" for trial in runs if trial.out_of_time]
        yield f"{title}: {reached} of {len(runs)} reach it; {len(late)} ran out of time"
        yield from (f"    {name}" for name in late)
    contradictions = sum(trial.contradicts for trial in trials)
    yield f"{contradictions} contradict a rank; {sum(t.seconds for t in trials):.0f} s of CPU time"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", type=Path, metavar="PUBLISHED.csv")
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--seconds", type=float, default=120, help="the budget of each run")
    parser.add_argument("--out", type=Path, default=Path("out/sweep"))
    arguments = parser.parse_intermixed_args()
    try:
        cases = {case.name: case for case in known_cases(arguments.table)}
    except (OSError, KeyError, ValueError) as error:
        parser.error(f"{arguments.table} is no table of bounds: {error!r}")
    if unknown := [name for name in arguments.cases if name not in cases]:
        parser.error(f"{unknown[0]} is no small case of known rank; write one as F2:poly4")
    with tempfile.TemporaryDirectory() as scratch:  # so that no budget pays for compiling
        for q in (2, 3):
            try_case(Case("", named("poly3", q), 6), "beyond", float("inf"), Path(scratch))
    trials = []
    chosen = [cases[name] for name in arguments.cases or cases]
    for trial in sweep(chosen, arguments.seconds, arguments.out):
        print(trial, flush=True)
        trials.append(trial)
    print(*summary(trials), sep="\n")
    raise SystemExit(any(trial.contradicts for trial in trials))


if __name__ == "__main__":
    main()
