"""A tree that is grown in stretches, by any number of workers, over any number of epochs."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

import msgpack

from mmprove.algebra.tensor import Scheme
from mmprove.bounds.table import Proof, key_of
from mmprove.certificate.arrays import Record
from mmprove.proving import tuning
from mmprove.running.findings import Stretches
from mmprove.running.results import Grown
from mmprove.running.runner import Plan
from mmprove.running.tasks import STRETCH, Extend


@dataclass
class Piece:
    job: Record | None
    patience: int = tuning.FIRST_PATIENCE
    records: list[Record] = field(default_factory=list)
    following: list["Piece"] = field(default_factory=list)


class Tree:
    def __init__(self, task: Extend) -> None:
        """`task` says what it is about. Its bounds may be raised, but for the hyperplanes'."""
        self.task, self.root = task, Piece(None)
        self.pending = deque([self.root])
        self.work = self.cost = 0
        self.patience = 0  # that its hardest profile asks for, if it has met one
        self.scheme: Scheme | None = None

    @property
    def price(self) -> int:
        """So far."""
        return self.work + tuning.WORK_FOR_CHECKING * self.cost

    def grow(self, allowance: float) -> Plan[None]:
        started = 0  # the first of those pending
        while True:
            room = min((allowance - self.price) // STRETCH + 1, tuning.WINDOW)
            is_blocked = self.scheme is not None or self.patience > allowance
            more = list(islice(self.pending, started, 0 if is_blocked else max(int(room), 0)))
            if not (started := started + len(more)):
                return
            grown = yield [replace(self.task, job=p.job, patience=p.patience) for p in more]
            piece, started = self.pending.popleft(), started - 1
            self.fill(piece, grown)
            if not grown.records:
                self.scheme = self.scheme or grown.scheme
                piece.patience *= tuning.GROWTH
                self.patience = max(self.patience, piece.patience)
                self.pending.insert(started, piece)

    def fill(self, piece: Piece, grown: Grown) -> None:
        piece.records, piece.following = grown.records, [Piece(job) for job in grown.left]
        self.pending += piece.following
        self.work, self.cost = self.work + grown.work, self.cost + grown.cost

    def proof(self) -> Proof | None:
        records, stack = [], [] if self.pending else [self.root]
        while stack:
            records += (piece := stack.pop()).records
            stack += reversed(piece.following)
        is_whole = records and records[-1]["type"] == "bound"
        return (
            Proof(int(key_of(self.task.orbit, self.task.terms + 1)), records) if is_whole else None
        )


def saved_trees(stretches: Stretches) -> Iterator[Tree]:
    """One for each saved root, as far as it was grown."""
    for task, first in stretches.get(msgpack.packb(None), []):
        tree, unused, missing = Tree(task), dict(stretches), deque[Piece]()
        tree.fill(tree.pending.pop(), first)
        while tree.pending:
            piece = tree.pending.popleft()
            # Each is used once, so that a forged job cannot lead back to itself.
            if options := [grown for _, grown in unused.pop(msgpack.packb(piece.job), [])]:
                lacking = [
                    sum(msgpack.packb(j) not in unused for j in each.left) for each in options
                ]
                tree.fill(piece, options[lacking.index(min(lacking))])
            else:
                missing.append(piece)
        tree.pending = missing
        yield tree
