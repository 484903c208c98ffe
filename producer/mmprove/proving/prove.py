"""From a request to a certificate that mmcheck has verified."""

from concurrent.futures import Executor
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

import numpy as np

from mmcheck.verify import Outcome
from mmprove.bounds.table import Table
from mmprove.certificate.arrays import Record
from mmprove.certificate.header import CITING_FORMAT, problem_of
from mmprove.certificate.joining import bounds_of
from mmprove.certificate.publishing import Manner, Unverified, publish
from mmprove.certificate.reading import read_verified
from mmprove.certificate.records import case_name, certificate_name
from mmprove.families.quotient import quotient_between
from mmprove.orbits.choosing import atlas_of, full_atlas_of, has_census, most_dimension
from mmprove.proving.ascent import Ascent
from mmprove.proving.campaign import Campaign
from mmprove.proving.checkpoint import Checkpoint
from mmprove.proving.clock import Clock, compiling_ahead
from mmprove.proving.cluster import dask_workers
from mmprove.proving.constructing import quick_scheme
from mmprove.proving.ledger import ledger_in
from mmprove.proving.lifting import Lifting
from mmprove.proving.request import OUT_OF_TIME, Request, Result
from mmprove.proving.runner import OtherSchedule, OutOfTime, Runner
from mmprove.proving.salvage import Salvage, drop_proof
from mmprove.proving.workers import local_workers, patient_workers
from mmprove.search.pencil import by_pencil
from mmprove.support.errors import Fault, UserError
from mmprove.support.files import scratch_file
from mmprove.support.progress import Progress
from mmprove.support.timing import search_time
from mmprove.support.wording import counted


def prove(request: Request, progress: Progress | None = None) -> Result:
    progress = progress or Progress(quiet=True)
    if request.library or request.earlier:
        from mmprove.proving.citing import Citing, may_cite  # a plain run starts without it

        if may_cite(request):
            return Citing(request, progress, search).finish()
    return search(request, progress)


def search(request: Request, progress: Progress) -> Result:
    with compiling_ahead(request.jobs):
        return Run(request, progress).finish()


class Run:
    def __init__(self, request: Request, progress: Progress) -> None:
        self.progress, self.is_salvaging = progress, False
        self.problem = (request.through or request.problem).posed(most_dimension(request.problem.q))
        self.named, self.lifting = self.problem, None
        if request.through:
            quotient = quotient_between(request.problem, self.problem)
            self.named = quotient.whole
            self.lifting = Lifting(quotient, request.target, request.seed)
            request = replace(request, target=max(request.target - quotient.gain, 1))
            progress.say(f"working on the quotient {self.problem}, toward {request.target}")
        elif self.problem.name != request.problem.name:
            progress.say(f"working on {self.problem}, which has the same rank and a smaller table")
        self.request = request
        self.kind = Ascent if request.ascent or not has_census(self.problem) else Campaign
        self.may_take_shortcut = self.kind is Campaign and request.table_effort == 0
        self.takes_shortcut = self.may_take_shortcut
        request.out.mkdir(parents=True, exist_ok=True)
        progress.stage("orbits")
        if self.problem.axis:
            progress.say(f"restricting axis {self.problem.axis} of the array")
        self.earlier = [self.admit(path) for path in request.earlier]
        if self.lifting:
            self.lifting.take_schemes(self.earlier)
        atlas = (full_atlas_of if request.paper else atlas_of)(self.problem, request.jobs)
        progress.say(f"{self.problem}: {atlas.sizes.sum():,} subspaces in {len(atlas)} orbits")

    def admit(self, path: Path) -> list[Record]:
        self.progress.stage(f"checking {path}")
        records = read_verified(path, self.request.jobs)
        stated = problem_of(records[0])
        if records[0]["version"] < CITING_FORMAT and (admitting := self.problem.admitting(stated)):
            self.problem = admitting
            return records
        if str(stated) == str(self.problem):
            raise UserError(f"{path}: it poses {stated} on another axis, or in another format")
        subject = "its table is about the quotient" if "quotient" in records[0] else "it is about"
        raise UserError(f"{path}: {subject} {stated}, not {self.problem}")

    def finish(self) -> Result:
        folder = self.request.out / f"{case_name(self.named)}.checkpoint"
        with ledger_in(folder, self.errand()) as ledger, scratch_file(folder) as pulse:
            self.clock = Clock(self.request.time_limit, pulse.absolute(), self.progress.say)
            checkpoint = Checkpoint(folder, ledger)
            if self.request.paper:  # it must not take proofs that other techniques found
                checkpoint.unread.clear()
            while (result := self.attempt(checkpoint)) is None:
                pass
            if not result.reasons and (kept := ledger.close()):
                self.progress.say(f"left {counted(kept, 'saved task')} of other runs in {folder}")
        return result

    def errand(self) -> object:
        """What a run is for. Runs that differ only in their means, such as time, share it."""
        request = self.request
        aims = request.target, request.table_effort, request.scheme_effort, request.trim
        ways = request.seed, request.paper, self.kind.__name__
        return self.problem.fingerprint, aims, ways, [path.name for path in request.earlier]

    def attempt(self, checkpoint: Checkpoint) -> Result | None:
        """None if what the checkpoint holds calls for a fresh start."""
        request, progress = self.request, self.progress
        with workers_for(request, progress) as executor:
            campaign = self.campaign(Runner(executor, checkpoint, self.clock, progress.tick))
            try:
                run_rounds(campaign, request, progress, self.takes_shortcut)
                if self.lifting:
                    progress.stage("a scheme for the whole array")
                    campaign.runner.run([self.lifting.bound_above(request.scheme_effort)])
                else:
                    campaign.construct(request.scheme_effort)
                ending = f"the budget ran out at effort {request.effort}"
            except OutOfTime:
                ending = OUT_OF_TIME
            except OtherSchedule:
                ending = ""
        campaign.settle()
        if checkpoint.unread and (not ending or campaign.lower < request.target):
            self.change_schedule(checkpoint)
            return None
        if checkpoint.reused or checkpoint.damaged:
            reused, damaged = len(checkpoint.reused), len(checkpoint.damaged)
            progress.say(f"resumed {reused} saved tasks; redid {damaged} damaged")
        self.ensure_scheme(campaign, is_cut_short=ending == OUT_OF_TIME)
        if (outcome := self.published(campaign, checkpoint)) is None:
            return None
        gain = self.lifting.quotient.gain if self.lifting else 0
        is_short = bounds_of(outcome)[0] < request.target + gain
        return Result(outcome, shortfall(campaign, ending, self.lifting) if is_short else [])

    def ensure_scheme(self, campaign: Campaign, is_cut_short: bool) -> None:
        """Every file has an upper bound, even if no search for one has ended."""
        holder = self.lifting or campaign.table
        if holder.scheme is None or is_cut_short:
            self.progress.stage("a quick scheme")
            holder.add_scheme(quick_scheme(self.named if self.lifting else self.problem))

    def change_schedule(self, checkpoint: Checkpoint) -> None:
        """The saved tasks may be just those of the rounds alone. Failing that, proofs are kept."""
        if self.takes_shortcut:
            self.takes_shortcut = False
            checkpoint.rewind()
        else:
            self.takes_shortcut, self.is_salvaging = self.may_take_shortcut, True

    def campaign(self, runner: Runner) -> Campaign:
        table = Table(self.problem, self.request.trim)
        for records in self.earlier:
            table.absorb(records)
        table.offer(by_pencil(table.atlas, 0, int(table.lowers[0])))
        request = self.request
        campaign = self.kind(table, request.target, request.seed, runner, self.progress.stage)
        if self.is_salvaging:
            salvage = Salvage(runner.checkpoint, table)
            for orbit, scheme in salvage.schemes:
                campaign.keep_scheme(orbit, scheme)
            taken = counted(salvage.fill_table(), "proof")
            self.progress.say(f"took {taken} from saved tasks of another schedule")
        return campaign

    def published(self, campaign: Campaign, checkpoint: Checkpoint) -> Outcome | None:
        """None if mmcheck refused a proof that an earlier run had saved; it is then deleted."""
        table, lower, records = campaign.table, campaign.lower, campaign.table.certificate()
        if self.lifting:
            lower, records = lower + self.lifting.quotient.gain, self.lifting.certificate(records)
        path = self.request.out / certificate_name(self.named, lower)
        self.progress.stage("checking with mmcheck")
        manner = Manner.JOIN_SCHEMES if self.request.trim else Manner.JOIN
        try:
            outcome = publish(path, records, self.request.jobs, manner, self.progress.say)
        except Unverified as refusal:
            proof = table.proof_at(refusal.outcome.record)
            if proof and drop_proof(checkpoint, self.problem, proof.key):
                self.progress.say(f"dropped a saved proof: {refusal.outcome.error}")
                return None
            # Exit 1 would say that a true bound has been written.
            raise Fault(str(refusal)) if refusal.outcome.status == "rejected" else refusal from None
        self.progress.stage("")
        return outcome


def workers_for(request: Request, progress: Progress) -> AbstractContextManager[Executor]:
    if request.scheduler:
        return dask_workers(request.scheduler, progress.say)
    if request.time_limit is None:
        return patient_workers(request.jobs)
    return local_workers(request.jobs)  # only a worker can be stopped in the middle of a task


def run_rounds(campaign: Campaign, request: Request, progress: Progress, shortcut: bool) -> None:
    table, top = campaign.table, campaign.atlas.top
    if request.paper:
        follow_paper(campaign, request, progress)
        return
    campaign.lay_foundation()
    if shortcut:
        campaign.take_shortcut()
        if campaign.lower >= request.target:
            progress.say(f"shortcut: {campaign.lower} <= rank <= {campaign.uppers[top]}")
            return
    for effort in range(request.table_effort, max(request.effort, request.table_effort) + 1):
        is_first = effort == request.table_effort
        # A target that a scheme contradicts gets the first round and no more.
        if not is_first and (not campaign.is_open(top) or campaign.uppers[top] < request.target):
            return
        # A wide tree asks for no other orbit, and starts afresh: only its largest budget counts.
        if not is_first and 1 < effort < request.effort and campaign.raising(top, effort).is_wide:
            continue
        # Walks of the shortcut that stayed above the target went their whole length.
        has_walked = shortcut and is_first and campaign.uppers[top] > request.target
        if (campaign.is_open(top) and not has_walked) or table.scheme is None:
            campaign.bound_above(effort)
        if campaign.uppers[top] < request.target:
            if not is_first:
                return
            progress.say(f"{campaign.uppers[top]} terms suffice; proving what one round can")
        has_risen = effort == max(request.table_effort, 1) and campaign.start_setting_aside()
        if not is_first and not has_risen:
            campaign.choose_orbits(effort)
        for dimension in campaign.dimensions:
            campaign.raise_dimension(dimension, effort)
        exact = np.count_nonzero(table.lowers >= campaign.uppers)
        progress.say(
            f"effort {effort}: {campaign.lower} <= rank <= {campaign.uppers[top]}; "
            f"{len(campaign.wanted)} orbits wanted, {exact} known exactly"
        )


def follow_paper(campaign: Campaign, request: Request, progress: Progress) -> None:
    from mmprove.paper.method import prove_as_paper

    campaign.bound_above(0)
    target = min(request.target, int(campaign.uppers[campaign.atlas.top]))
    deadline = campaign.runner.clock.deadline
    found = prove_as_paper(
        campaign.table.problem,
        target,
        seed=request.seed,
        jobs=request.jobs,
        deadline=deadline,
        say=progress.say,
    )
    for proof in found.proofs.values():
        campaign.table.add(proof)
    if found.scheme is not None:
        campaign.keep_scheme(campaign.atlas.top, found.scheme)
    if deadline is not None and search_time() > deadline:
        raise OutOfTime


def shortfall(campaign: Campaign, ending: str, lifting: Lifting | None) -> list[str]:
    atlas, scheme = campaign.atlas, campaign.table.scheme
    if scheme is not None and len(scheme) < campaign.target:
        cause = "the quotient is too small" if lifting else "the target is false"
        return [f"{cause}: a decomposition into {len(scheme)} terms exists"]
    blocking = [
        o
        for o in sorted(campaign.stuck, reverse=True)
        if o in campaign.wanted and campaign.is_open(o)
    ]
    lines = [f"orbit {o} (dimension {atlas.dimensions[o]}): {campaign.stuck[o]}" for o in blocking]
    more = [f"and {len(lines) - 20} more orbits"] if len(lines) > 20 else []
    return [ending, *lines[:20], *more]
