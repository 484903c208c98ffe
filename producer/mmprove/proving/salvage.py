"""Resuming by content: every finished proof and scheme of a checkpoint, whatever task made it."""

from collections import defaultdict

import msgpack
import numpy as np

from mmprove.algebra.linear import decode
from mmprove.algebra.tensor import Scheme
from mmprove.bounds.table import KEYS_PER_ORBIT, Proof, Table, key_of
from mmprove.certificate.arrays import Record
from mmprove.families.problem import Problem
from mmprove.proving.checkpoint import Checkpoint
from mmprove.proving.results import Blocked, Climbed, Decomposed, Grown, Proved, Result, Sampled
from mmprove.proving.tasks import Climb, Flips, Grow, Task, TreeTask
from mmprove.search.aside import set_aside_in
from mmprove.search.substitution import by_substitution
from mmprove.search.transport import by_transport, restated
from mmprove.search.tree.arena import Goal

Stretches = dict[bytes, list[Grown]]  # of one tree, by the packed job that each starts from


class Salvage:
    def __init__(self, checkpoint: Checkpoint, table: Table) -> None:
        self.table, self.atlas = table, table.atlas
        self.proofs: dict[int, list[Proof]] = defaultdict(list)  # by orbit
        self.schemes: list[tuple[int, Scheme]] = []  # each with its orbit
        self.was_ascent = False
        self.reached = np.zeros(len(self.atlas), dtype=np.int64)  # as the saved tasks show
        trees: dict[Goal, Stretches] = defaultdict(lambda: defaultdict(list))
        for _, task, result in checkpoint.entries(table.problem):
            self.was_ascent |= isinstance(task, Climb)
            if isinstance(task, TreeTask):
                self.reached = np.maximum(self.reached, task.lowers)
                self.reached[task.orbit] = max(self.reached[task.orbit], task.terms)
            match task, result:
                case _, Proved(proof=Proof() as proof) | Climbed(proof=Proof() as proof):
                    self.proofs[proof.orbit].append(proof)
                case Grow(), Grown():
                    trees[task.goal][msgpack.packb(task.job)].append(result)
                case TreeTask(), Blocked(scheme=Scheme() as s) | Sampled(scheme=Scheme() as s):
                    self.schemes.append((task.orbit, s))
                case Climb(), Climbed(scheme=Scheme() as s):
                    self.schemes.append((task.orbit, s))
                case _, Decomposed():
                    self.add_scheme(task, result.scheme)
        for goal, stretches in trees.items():
            if records := assembled(stretches):
                key = int(key_of(goal.orbit, goal.terms + 1))
                self.proofs[goal.orbit].append(Proof(key, records))

    def add_scheme(self, task: Task[Result], scheme: Scheme) -> None:
        atlas, orbit = self.atlas, self.atlas.top
        if isinstance(task, Flips):
            orbit = atlas.orbit(decode(task.basis, atlas.q, atlas.problem.dimension))
            if list(task.basis) != atlas.codes(orbit):
                return
        self.schemes.append((orbit, scheme))

    def fill_table(self) -> int:
        """Returns how many proofs it took. What no task saves is made again."""
        table, taken = self.table, 0
        for orbit in range(len(self.atlas)):
            if orbit and table.lowers[self.atlas.below[orbit]].max() > table.lowers[orbit]:
                table.offer(by_transport(self.atlas, orbit, table.lowers))
            if self.was_ascent:
                table.offer(by_substitution(self.atlas, orbit, table.lowers))
            taken += self.take_proofs(orbit)
            if table.lowers[orbit] < self.reached[orbit]:
                set_aside_in(table, orbit)
                taken += self.take_proofs(orbit)
        return taken

    def take_proofs(self, orbit: int) -> int:
        table, taken = self.table, 0
        for proof in sorted(self.proofs[orbit], key=lambda proof: proof.lower):
            if proof.rule == "span" and table.sets_aside:
                continue
            if proof.lower > table.lowers[orbit] and all(map(self.supply, proof.cited())):
                taken += table.offer(proof)
        return taken

    def supply(self, key: int) -> bool:
        """Whether the table has this very bound, once it is restated from a better one."""
        orbit, lower = divmod(key, KEYS_PER_ORBIT)
        if key not in self.table.proofs and self.table.lowers[orbit] > lower:
            self.table.add(restated(self.atlas, self.table.best(orbit), lower))
        return key in self.table.proofs


def assembled(stretches: Stretches) -> list[Record] | None:
    """The records of a whole tree, in order, if every job of it was done."""
    records: list[Record] = []
    pending: list[Record | None] = [None]
    while pending:
        # Each is used once, so that a forged job cannot lead back to itself.
        options = stretches.pop(msgpack.packb(pending.pop()), None)
        if not options:
            return None
        stretch = min(options, key=lambda s: sum(msgpack.packb(j) not in stretches for j in s.left))
        records.append(stretch.record)
        pending += reversed(stretch.left)
    return records if records[-1]["type"] == "bound" else None


def drop_proof(checkpoint: Checkpoint, problem: Problem, key: int) -> bool:
    """Deletes whatever an earlier run saved toward this bound. Returns whether there was any."""
    guilty = [
        path
        for path, task, result in checkpoint.entries(problem)
        if (isinstance(task, Grow | Climb) and key_of(task.orbit, task.terms + 1) == key)
        or (isinstance(result, Proved) and result.proof and result.proof.key == key)
    ]
    for path in guilty:
        checkpoint.discard(path)
    return bool(guilty)
