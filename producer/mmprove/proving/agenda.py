"""The one loop that decides what runs next: the posing with the least work, and its next epoch.

Each decision depends on earlier results alone. So equal options give equal bytes on any number of
workers, and a run that starts again finds every task that it asks for in the checkpoint.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import inf

from mmprove.proving import tuning
from mmprove.proving.descent import Descent
from mmprove.proving.front import Epoch, Front
from mmprove.proving.posings import Posing
from mmprove.proving.request import OUT_OF_TIME, RANGES, Request
from mmprove.proving.status import Status
from mmprove.running.findings import Findings, is_about, schemes_in
from mmprove.running.runner import OtherSchedule, OutOfTime, Plan, Runner
from mmprove.support.wording import counted


class Agenda:
    def __init__(self, request: Request, whole: Descent, runner: Runner, status: Status) -> None:
        self.request, self.whole, self.runner, self.status = request, whole, runner, status
        self.saved = runner.checkpoint
        self.posings: list[Posing] = []
        self.floor = 0  # a lower bound that needs no search
        is_limited = request.budget is not None or request.time_limit is not None
        usual = RANGES["effort"][1] if is_limited else tuning.DEFAULT_EFFORT
        self.effort = usual if request.effort is None else request.effort

    @property
    def best(self) -> Posing | None:
        return max(
            (each for each in self.posings if each.front), key=lambda p: p.lower, default=None
        )

    @property
    def lower(self) -> int:
        return max([self.floor, *(posing.lower for posing in self.posings)])

    @property
    def aim(self) -> int:
        return min(self.request.target or self.whole.upper, self.whole.upper)

    @property
    def work(self) -> float:
        descents = {self.whole, *(posing.descent for posing in self.posings)}
        fronts = (posing.front.work for posing in self.posings if posing.front)
        return sum(descent.work for descent in descents) + sum(fronts)

    @property
    def budget(self) -> float:
        """A target that a scheme contradicts counts as none."""
        request = self.request
        if request.budget is not None:
            return request.budget * tuning.SECOND
        has_end = request.time_limit is not None or request.target == self.aim
        return inf if has_end else tuning.DEFAULT_BUDGET * tuning.SECOND

    def open_any(self) -> None:
        """Lists the orbits of the posing that comes first, unless none has room."""
        while not self.best and (posing := self.choice()[0]):
            self.prepare(posing)

    def choice(self) -> tuple[Posing | None, Epoch | None]:
        return min(self.offers(), key=lambda offer: offer[0], default=(0, None, None))[1:]

    def finish(self) -> str:
        """Returns why it may have stopped short."""
        try:
            while self.work < self.budget:
                with suppress(OtherSchedule):
                    if not self.advance():
                        return f"the budget ran out at effort {self.effort}"
            return "the budget ran out"
        except OutOfTime:
            return OUT_OF_TIME
        finally:
            self.status.note(self.lower, self.whole.upper)

    def advance(self) -> bool:
        """Returns whether there was anything to do."""
        self.status.note(self.lower, self.whole.upper)
        posing, epoch = self.choice()
        if posing and not posing.front:
            self.prepare(posing)
        elif posing and self.is_behind(posing):
            self.descend(posing.descent, max(posing.lower, self.lower) - posing.gain)
        elif self.wants_scheme(is_alone=not posing):
            self.descend(self.whole, self.lower)
        elif posing and posing.front and epoch:
            self.pursue(posing.front, epoch)
        else:
            return False
        return True

    def offers(self) -> Iterator[tuple[float, Posing, Epoch | None]]:
        """Each posing's next epoch, with the work that it will then have had, over its weight."""
        weight, aim, is_reached = 1.0, self.aim, self.lower >= self.aim
        if self.request.only == "upper" or (is_reached and not self.request.table_effort):
            return
        for posing in self.posings:
            most = posing.descent.upper + posing.gain
            if posing.refusal or (most <= self.lower and posing.descent is not self.whole):
                continue
            epoch, last_level = None, tuning.LEVEL_OF_EFFORT * 4**self.effort
            if posing.front and not (
                epoch := posing.front.next_epoch(aim - posing.gain, last_level)
            ):
                continue
            work = posing.work + (epoch.price if epoch else 0)
            if work <= posing.patience:
                share = weight * (tuning.SHORT_WEIGHT if most < aim else 1)
                share *= tuning.LAGGING_WEIGHT if 0 < posing.lower < self.lower else 1
                yield posing.delay + work / share, posing, epoch
                weight = tuning.RIVAL_WEIGHT if most >= aim and posing.patience == inf else weight

    def is_behind(self, posing: Posing) -> bool:
        """Whether a quotient or a lemma should first find out how high it can go."""
        descent = posing.descent
        allowed = max(posing.work * tuning.TARGET_SCHEME_SHARE, tuning.CONSTRUCTION_WORK)
        return descent is not self.whole and descent.is_owed and descent.price <= allowed

    def wants_scheme(self, is_alone: bool) -> bool:
        whole, request = self.whole, self.request
        if self.lower >= whole.upper or not whole.can_go_on:
            return False
        is_side = request.only == "lower" or request.target == self.aim
        if is_alone:
            has_end = self.budget < inf or request.time_limit is not None
            fits = self.work + whole.price <= self.budget
            return whole.is_owed or (has_end and fits and not is_side and request.effort is None)
        share = tuning.TARGET_SCHEME_SHARE if is_side else tuning.SCHEME_SHARE
        return whole.step == 0 or whole.work + whole.price <= share * (self.work - whole.work)

    def prepare(self, posing: Posing) -> None:
        """What was saved or given is not lost for want of time to list its orbits."""
        self.status.begin(f"listing the orbits of {posing.problem}")
        if not self.request.scheduler:
            self.runner.close()  # so that the next workers start with the orbits
        grace = 0 if self.best else tuning.LISTING_GRACE
        grace = inf if self.saved.unread or posing.earlier else grace
        vars(posing).update(self.runner.wait_for(partial(posing.prepared, self.request), grace))
        if posing.front:
            atlas, gain = posing.front.atlas, f", which adds {posing.gain}" * bool(posing.gain)
            axis = f", on axis {posing.problem.axis}" * bool(posing.problem.axis)
            sizes = f"{atlas.sizes.sum():,} subspaces in {len(atlas)} orbits"
            self.status.say(f"{posing.problem}{gain}{axis}: {sizes}")
        self.share_schemes()

    def descend(self, descent: Descent, goal: int) -> None:
        self.status.begin(f"a shorter scheme for {descent.problem}", descent.price)
        self.run([descent.descend(goal)])

    def pursue(self, front: Front, epoch: Epoch) -> None:
        dimension = front.atlas.dimensions[epoch.orbits[0]]
        orbits = f"{counted(len(epoch.orbits), 'orbit')} of dimension {dimension}"
        goal = f"a tree for {front.lower + 1}" if epoch.orbits == [front.top] else orbits
        self.status.begin(f"{goal} in {front.atlas.problem}", epoch.price)
        left = self.budget - self.work
        self.run(front.plans(epoch, left), partial(front.collect, epoch))

    def run(self, plans: list[Plan[None]], collect: Callable[[], None] = lambda: None) -> None:
        """Whatever stops the plans, what they had found is kept."""
        try:
            try:
                self.runner.run(plans)
            finally:
                for plan in plans:
                    plan.close()
                collect()
                self.share_schemes()
                self.status.end(self.work, self.budget)
        except (OtherSchedule, OutOfTime):
            self.absorb()
            raise

    def share_schemes(self) -> None:
        for posing in self.posings:
            posing.share_schemes()

    def absorb(self) -> None:
        """Takes all that the checkpoint holds, by what it is about."""
        if not self.saved.unread:
            return
        tasks, taken = [task for _, task, _ in self.saved.entries()], 0
        for posing in self.posings:
            if posing.orbits is None and not posing.refusal:
                self.prepare(posing)
            if not posing.refusal and any(is_about(task, posing.problem) for task in tasks):
                if not posing.front:
                    self.prepare(posing)
                if posing.front:
                    findings = Findings(posing.front.atlas)
                    findings.read(self.saved)
                    taken += posing.front.absorb(findings)
        for descent in {self.whole, *(posing.descent for posing in self.posings)}:
            for scheme in schemes_in(self.saved, descent.problem):
                descent.take(scheme)
        self.saved.unread.clear()
        self.share_schemes()
        self.status.say(f"took {counted(taken, 'proof')} from saved tasks of another schedule")
