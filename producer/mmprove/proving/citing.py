"""Steers a run that may cite: the library first, then smaller cases, then the case itself.

A search is an ordinary run. Its file joins the library, and the best chain is what gets written.
"""

import time
from collections.abc import Callable, Hashable
from concurrent.futures import wait
from dataclasses import replace
from functools import partial
from pathlib import Path

from mmprove.algebra.tensor import Scheme
from mmprove.certificate.citations import Entry, entry_of
from mmprove.certificate.header import CITING_FORMAT
from mmprove.certificate.joining import bounds_of
from mmprove.certificate.publishing import Unverified
from mmprove.families.problem import Problem
from mmprove.library.arrays import guise_of
from mmprove.library.consulting import Library
from mmprove.library.stock import UNREADABLE, whole_problem
from mmprove.orbits.choosing import atlas_of, most_dimension
from mmprove.proving.clock import Clock
from mmprove.proving.constructing import construction_of
from mmprove.proving.request import MOST_SEARCHED, OUT_OF_TIME, Request, Result
from mmprove.proving.runner import SECONDS_BETWEEN_TICKS
from mmprove.proving.workers import local_workers, patient_workers
from mmprove.search.flips import flip_search
from mmprove.support.errors import Fault, UserError
from mmprove.support.files import blaming, scratch_file
from mmprove.support.progress import Progress
from mmprove.support.timing import heard_at

Search = Callable[[Request, Progress], Result]

MOST_LEMMAS = 8
MOST_FAILURES = 2  # of each kind of lemma: searches that neither reach their target nor refute it
# Where the case itself fits the tables, smaller ones get no more than this.
LEMMA_EFFORT, LEMMA_SHARE_OF_TIME = 1, 1 / 4
FLIP_STEPS = 10**7
MOST_TERMS_TO_FLIP = 512


def may_cite(request: Request) -> bool:
    return bool(request.library) or any(only_cited(path, request) for path in request.earlier)


def posed(problem: Problem) -> Problem:
    return problem.posed(most_dimension(problem.q))


def has_table(entry: Entry) -> bool:
    """Of its own array, which a search could take in."""
    return entry.header["version"] < CITING_FORMAT and "quotient" not in entry.header


def only_cited(path: Path, request: Request) -> bool:
    """Whether a `--from` file is about this tensor, but cannot start the table of a plain run."""
    try:
        entry = entry_of(path)
        stated = whole_problem(entry)
    except UNREADABLE:
        return False
    guises = [guise_of(problem) for problem in (stated, request.problem)]
    if len({guise and (guise.case.q, guise.case.key) for guise in guises}) > 1:
        return False
    if entry.header["version"] >= CITING_FORMAT:
        return True
    is_plain = request.through or stated.name == request.problem.name
    return not is_plain and stated.name != posed(request.problem).name


class Citing:
    def __init__(self, request: Request, progress: Progress, search: Search) -> None:
        self.request, self.progress, self.search = request, progress, search
        self.library = Library(request.problem, request.jobs, progress.say)
        self.seconds = request.time_limit  # that are left
        folder = request.library
        if folder and not folder.is_dir() and folder.resolve() != request.out.resolve():
            raise UserError(f"{folder}: {'not a' if folder.exists() else 'no such'} folder")
        if folder:
            self.library.add_folder(folder)
        for path in request.earlier:
            progress.stage(f"checking {path}")
            self.library.add_file(path)

    def finish(self) -> Result:
        request, library, case = self.request, self.library, self.library.guise.case
        reasons = self.reach_target() if self.lower() < request.target else []
        scheme = library.scheme(case)
        if not library.has_scheme_for(case):
            scheme = self.shortened(case.problem, scheme, self.lower())
        chain = library.chain()
        self.progress.say(f"{request.problem} >= {chain.lower}: {chain}")
        self.progress.stage("checking with mmcheck")
        try:
            outcome = library.write(chain, scheme, request.out)
        except Unverified as refusal:
            raise Fault(str(refusal)) from None
        self.progress.stage("")
        lower, upper = bounds_of(outcome)
        if upper < request.target:
            reasons = [f"the target is false: a decomposition into {upper} terms exists"]
        return Result(outcome, reasons if lower < request.target else [])

    def lower(self) -> int:
        self.progress.stage("checking what it cites")
        return self.library.chain().lower

    def reach_target(self) -> list[str]:
        """Returns why it may have fallen short."""
        request, direct = self.request, self.direct_request()
        subject = direct.through or direct.problem
        is_small = min(subject.array.shape) <= most_dimension(subject.q)
        if request.library:
            self.prove_lemmas(modestly=is_small)
        if self.lower() >= request.target:
            return []
        try:
            self.progress.stage("orbits")
            atlas_of(posed(subject), request.jobs)
        except UserError as refusal:
            ending = OUT_OF_TIME if self.seconds == 0 else "no chain of citations gives more"
            return [ending, str(refusal)]
        return self.run(direct).reasons or [f"a search proves at most {MOST_SEARCHED}"]

    def direct_request(self) -> Request:
        """A table can be carried on only as it stands, so with the axes that its file has."""
        request = self.request
        direct = replace(request, target=min(request.target, MOST_SEARCHED), library=None)
        earlier = [path for path in request.earlier if not only_cited(path, request)]
        turned = [entry for entry in map(entry_of, request.earlier) if has_table(entry)]
        if turned and not earlier:
            direct = replace(direct, problem=whole_problem(turned[0]))
            earlier = [e.path for e in turned if whole_problem(e).name == direct.problem.name]
        return replace(direct, earlier=tuple(earlier))

    def prove_lemmas(self, modestly: bool) -> None:
        request, library = self.request, self.library
        tried: set[Hashable] = set()
        failures = {True: 0, False: 0}  # by whether the lemma would have been enough
        kept = (self.seconds or 0) * (1 - LEMMA_SHARE_OF_TIME) if modestly else 0
        while len(tried) < MOST_LEMMAS and (lower := self.lower()) < request.target:
            is_possible = request.target <= len(library.scheme(library.guise.case))
            target = request.target if is_possible and failures[True] < MOST_FAILURES else None
            lemma = next(
                (x for x in library.lemmas(lower, target) if x.case.key not in tried), None
            )
            if lemma is None or failures[False] == MOST_FAILURES:
                return
            if self.seconds is not None and self.seconds <= kept:
                return
            tried.add(lemma.case.key)
            most = (LEMMA_EFFORT if modestly else request.effort) if lemma.is_enough else 0
            asked = Request(
                lemma.case.problem,
                min(lemma.target, MOST_SEARCHED),
                request.out,
                seed=request.seed,
                jobs=request.jobs,
                effort=min(request.effort, most),
                scheme_effort=min(request.scheme_effort, 1),
                scheduler=request.scheduler,
                trim=request.trim,
            )
            if library.take_proved(posed(asked.problem), asked.target, request.out):
                continue
            self.progress.say(
                f"the library gives {lower}; trying {asked.problem} >= {asked.target}"
            )
            proved, upper = bounds_of(self.run(asked, kept).outcome)
            failures[lemma.is_enough] += proved < min(asked.target, upper)

    def run(self, request: Request, kept: float = 0) -> Result:
        """It leaves `kept` seconds. What a run does outside its own time limit is not charged."""
        limit, started = None if self.seconds is None else self.seconds - kept, time.monotonic()
        result = self.search(replace(request, time_limit=limit), self.progress)
        if limit is not None:
            self.seconds = kept + max(limit - (time.monotonic() - started), 0)
        self.library.add_file(result.outcome.path, result.outcome)
        return result

    def shortened(self, problem: Problem, scheme: Scheme, goal: int) -> Scheme:
        request = self.request
        if construction := construction_of(problem):
            task = partial(construction, effort=request.scheme_effort)
        else:
            task = partial(flip_search, problem.array, problem.q, steps=FLIP_STEPS, start=scheme)
        if not goal < len(scheme) <= MOST_TERMS_TO_FLIP or self.seconds == 0:
            return scheme
        self.progress.stage("a shorter scheme")
        workers = patient_workers if self.seconds is None else local_workers
        with blaming(request.out), scratch_file(request.out) as pulse, workers(1) as executor:
            clock = Clock(self.seconds, pulse.absolute(), self.progress.say)
            call = partial(task, seed=request.seed, goal=goal)
            future = executor.submit(heard_at, clock.pulse, call)
            while not wait([future], SECONDS_BETWEEN_TICKS).done:
                if clock.is_late():
                    return scheme
            return min(scheme, future.result(), key=len)
