"""From a request to a certificate that mmcheck has verified."""

from concurrent.futures import Executor
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from mmcheck.verify import Outcome
from mmprove.bounds.table import Table
from mmprove.certificate.joining import bounds_of
from mmprove.certificate.publishing import Manner, Unverified, publish
from mmprove.certificate.records import case_name, certificate_name
from mmprove.constructions.choosing import quick_scheme
from mmprove.families.variants import reordered
from mmprove.orbits.choosing import most_dimension
from mmprove.proving import tuning
from mmprove.proving.agenda import Agenda
from mmprove.proving.descent import Descent
from mmprove.proving.outlook import outlook, shortfall
from mmprove.proving.polishing import polish
from mmprove.proving.posings import Posing, posings_of
from mmprove.proving.request import OUT_OF_TIME, Request, Result
from mmprove.proving.status import Status
from mmprove.running.checkpoint import Checkpoint
from mmprove.running.clock import Clock, compiling_ahead
from mmprove.running.cluster import dask_workers
from mmprove.running.findings import drop_proof
from mmprove.running.ledger import ledger_in
from mmprove.running.runner import OtherSchedule, OutOfTime, Runner
from mmprove.running.workers import local_workers, patient_workers
from mmprove.support.errors import Fault
from mmprove.support.files import scratch_file
from mmprove.support.progress import Progress
from mmprove.support.wording import counted

if TYPE_CHECKING:
    from mmprove.proving.citing import Citing


def prove(request: Request, progress: Progress | None = None) -> Result:
    with compiling_ahead(request.jobs):
        return Run(request, progress or Progress(quiet=True)).finish()


class Run:
    def __init__(self, request: Request, progress: Progress) -> None:
        self.request, self.progress, self.plain = request, progress, request
        self.citing: Citing | None = None
        if request.library or request.earlier:
            from mmprove.proving.citing import only_cited  # a plain run starts without the library

            tables = tuple(path for path in request.earlier if not only_cited(path, request))
            self.plain = replace(request, earlier=tables)
            self.citing = self.library() if request.library or tables != request.earlier else None

    def library(self) -> "Citing":
        from mmprove.proving.citing import Citing

        return self.citing or Citing(self.request, self.progress)

    def finish(self) -> Result:
        request, say = self.request, self.progress.say
        named = reordered(request.problem, most_dimension(request.problem.q))
        folder = request.out / f"{case_name(named)}.checkpoint"
        whole, posings = self.posings()
        request.out.mkdir(parents=True, exist_ok=True)
        with ledger_in(folder, self.errand()) as ledger, scratch_file(folder) as pulse:
            clock = Clock(request.time_limit, pulse.absolute(), say)
            checkpoint = Checkpoint(folder, ledger)
            if request.paper:  # it must not take proofs that other techniques found
                checkpoint.unread.clear()
            while (result := self.attempt(whole, posings, checkpoint, clock)) is None:
                checkpoint.unread, (whole, posings) = set(checkpoint.found), self.posings()
            lower, upper = bounds_of(result.outcome)
            for path in checkpoint.found if lower == upper else ():
                checkpoint.claim(path)  # even what a release without ledgers left is of no use now
            if lower >= (request.target or upper) and (kept := ledger.close()):
                say(f"left {counted(kept, 'saved task')} of other runs in {folder}")
        return result

    def errand(self) -> object:
        """What a run is for. Runs that differ only in their means, such as time, share it."""
        request = self.request
        aims = request.target, request.table_effort, request.scheme_effort, request.trim
        ways = request.seed, request.paper, request.ascent, str(request.through)
        return str(request.problem), aims, ways, [path.name for path in request.earlier]

    def posings(self) -> tuple[Descent, list[Posing]]:
        whole = Descent(self.request.problem, self.request)
        posings = posings_of(self.plain, whole)
        self.progress.stage("checking what it starts from" * bool(self.plain.earlier))
        posings[0].admit(self.plain)
        for scheme in posings[0].earlier_schemes():
            whole.take(scheme)
        if self.citing and not self.plain.earlier:
            posings = list(self.citing.turned_tables()) or posings
        return whole, posings

    def workers(self) -> AbstractContextManager[Executor]:
        if self.request.scheduler:
            return dask_workers(self.request.scheduler, self.progress.say)
        if self.request.time_limit is None:
            return patient_workers(self.request.jobs)
        return local_workers(self.request.jobs)  # only a worker can be stopped in mid-task

    def attempt(
        self, whole: Descent, posings: list[Posing], checkpoint: Checkpoint, clock: Clock
    ) -> Result | None:
        """None if mmcheck refused a proof that an earlier run had saved; it is then deleted."""
        request, status = self.request, Status(self.progress, clock)
        with Runner(self.workers, checkpoint, clock, status.tick) as runner:
            agenda = Agenda(request, whole, runner, status)
            agenda.posings = posings
            posing: Posing | None
            table: Table | None
            if request.paper:
                from mmprove.proving.as_paper import table_as_paper

                posing, (table, ending) = posings[0], table_as_paper(agenda)
            else:
                ending = self.search(agenda)
                posing, table = self.chosen(agenda)
        if checkpoint.reused or checkpoint.damaged:
            reused, damaged = len(checkpoint.reused), len(checkpoint.damaged)
            self.progress.say(f"resumed {reused} saved tasks; redid {damaged} damaged")
        if ending == OUT_OF_TIME:
            self.progress.say("the time limit has ended the search; the final check comes on top")
        if whole.is_owed and agenda.lower < whole.upper:
            whole.take(quick_scheme(whole.problem))
        outcome = None
        if posing and table and not (outcome := self.published(posing, table, whole, checkpoint)):
            return None
        if self.citing or not outcome:
            outcome = self.library().write(outcome, whole)
        self.progress.stage("")
        return Result(outcome, shortfall(agenda, outcome, ending), outlook(agenda, outcome))

    def search(self, agenda: Agenda) -> str:
        """Returns why it may have stopped short."""
        request, first = self.request, agenda.posings[0]
        is_late = False
        try:
            if not self.citing and request.only != "upper":
                agenda.open_any()
        except OutOfTime:
            is_late = True
        if first.refusal and (request.through or request.earlier) and not self.citing:
            raise first.refusal
        if self.citing or not agenda.best:
            self.citing = self.library()
            agenda.floor = self.citing.floor(agenda.whole)
            if agenda.floor < agenda.aim and not (is_late or request.through or request.earlier):
                agenda.posings += self.citing.lemmas(agenda.floor)
        ending = OUT_OF_TIME if is_late else agenda.finish()
        best = agenda.best
        if best and best.front and best.lower >= max(agenda.aim, agenda.floor + 1):
            with suppress(OutOfTime, OtherSchedule):
                polish(agenda, best.front)
        return ending

    def chosen(self, agenda: Agenda) -> tuple[Posing | None, Table | None]:
        """The table is trimmed if checking all of it would take longer than the time limit."""
        best, limit = agenda.best, self.request.time_limit
        if not best or not best.front or (best.lower <= agenda.floor and not best.earlier):
            return None, None
        cost = sum(best.front.costs.values()) + len(best.front.atlas) * tuning.RECORD_COST
        is_slow = limit is not None and cost > max(limit * 10**6, tuning.LEAST_CHECK_COST)
        if is_slow and not self.request.trim and not best.earlier:
            self.progress.say("writing only what the theorem needs, to keep the check short")
        return best, best.front.closure.table(self.request.trim or (is_slow and not best.earlier))

    def published(
        self, posing: Posing, table: Table, whole: Descent, checkpoint: Checkpoint
    ) -> Outcome | None:
        request = self.request
        lower = int(table.lowers[table.atlas.top]) + posing.gain * posing.is_quotient
        path = request.out / certificate_name(posing.named, lower)
        self.progress.stage("checking with mmcheck")
        manner = Manner.JOIN_SCHEMES if request.trim else Manner.JOIN
        try:
            records = posing.certificate(table, whole)
            return publish(path, records, request.jobs, manner, self.progress.say)
        except Unverified as refusal:
            proof = table.proof_at(refusal.outcome.record)
            if proof and drop_proof(checkpoint, posing.problem, proof.key):
                self.progress.say(f"dropped a saved proof: {refusal.outcome.error}")
                return None
            # Exit 1 would say that a true bound has been written.
            raise Fault(str(refusal)) if refusal.outcome.status == "rejected" else refusal from None
