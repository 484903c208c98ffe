"""What the user sees of a run: the interval so far, the goal in hand, and the time left."""

import time
from math import inf

from mmprove.proving import tuning
from mmprove.running.clock import Clock
from mmprove.support.progress import Progress
from mmprove.support.wording import duration


class Status:
    def __init__(self, progress: Progress, clock: Clock) -> None:
        self.progress, self.clock, self.say = progress, clock, progress.say
        self.interval = self.goal = ""
        self.started = self.begun = time.monotonic()
        self.price, self.work, self.budget = 0.0, 0.0, inf

    def note(self, lower: int, upper: int) -> None:
        if lower and (interval := f"{lower} <= rank <= {upper}") != self.interval:
            self.interval = interval
            self.say(interval)

    def begin(self, goal: str, price: float = 0) -> None:
        self.goal, self.price, self.begun = goal, price, time.monotonic()
        self.progress.stage(self.line())

    def end(self, work: float, budget: float) -> None:
        self.work, self.budget = work, budget

    def line(self) -> str:
        spent = time.monotonic() - self.begun
        pace = (self.begun - self.started + 1) / (self.work + tuning.SECOND)
        step = max(self.price * pace - spent, spent / 2)  # an estimate that has run out was low
        most = min((self.budget - self.work) * pace - spent, self.clock.seconds_left())
        left = f"about {duration(min(step, max(most, 0)))} left for this" * bool(self.price)
        end = f"at most {duration(max(most, 0))} in all" if most < inf else ""
        return "; ".join(filter(None, (self.interval, self.goal, left, end)))

    def tick(self) -> None:
        self.progress.show(self.line())
