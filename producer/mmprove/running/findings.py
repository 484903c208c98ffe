"""Resuming by content: what a checkpoint holds about a problem, whichever run saved it."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import msgpack
import numpy as np

from mmprove.algebra.linear import decode
from mmprove.algebra.tensor import Scheme
from mmprove.bounds.table import Proof, key_of
from mmprove.certificate.arrays import Record
from mmprove.families.problem import Problem
from mmprove.orbits.atlas import Atlas
from mmprove.running.checkpoint import Checkpoint
from mmprove.running.results import (
    MALFORMED,
    Grown,
    checked_proof,
    checked_scheme,
    checked_stretch,
)
from mmprove.running.tasks import Extend, goal_of

WHOLE_SCHEMES = ("shorten", "construct", "whole", "flips")
RULES = ("pencil", "forced", "span")
WHOLE_TREES = ("survey", "climb", "estimate")
STRETCHES = ("stretch", "grow")

Stretches = dict[bytes, list[tuple[Extend, Grown]]]  # by the packed job that each starts from


def is_about(task: Record, problem: Problem) -> bool:
    return all(task.get(key) == value for key, value in problem.fingerprint.items())


def schemes_in(checkpoint: Checkpoint, problem: Problem) -> Iterator[Scheme]:
    """On the axes of the array. A scheme shows for itself what it is about."""
    for _, task, result in checkpoint.entries():
        with suppress(*MALFORMED):
            record = result if task["task"] in WHOLE_SCHEMES else result["scheme"]
            axis = task.get("axis", 0)
            yield checked_scheme(record, np.moveaxis(problem.array, axis, 0), problem.q).moved(
                0, axis
            )


@dataclass
class Findings:
    atlas: Atlas
    proofs: list[Proof] = field(default_factory=list)
    costs: dict[int, int] = field(default_factory=dict)  # of checking, by the key of a tree
    uppers: list[tuple[int, int]] = field(default_factory=list)  # an orbit, and its terms
    trees: dict[int, Stretches] = field(default_factory=lambda: defaultdict(dict))  # by key

    def read(self, checkpoint: Checkpoint) -> None:
        for _, task, result in checkpoint.entries():
            if is_about(task, self.atlas.problem):
                with suppress(*MALFORMED):
                    self.take(task, result)

    def take(self, task: Record, result: Record) -> None:
        atlas, problem, kind = self.atlas, self.atlas.problem, task["task"]
        if kind == "flips":
            basis = decode(task["basis"], atlas.q, problem.dimension)
            scheme = checked_scheme(result, problem.tensor(basis), atlas.q)
            self.uppers.append((atlas.orbit(basis), len(scheme)))
        elif kind in RULES and result["records"]:
            self.proofs.append(checked_proof(result["records"], atlas, task["orbit"]))
        elif kind in WHOLE_TREES + STRETCHES:
            self.take_tree(task, result)

    def take_tree(self, task: Record, result: Record) -> None:
        """Releases 1.0 and 1.1 list every orbit's bound, and give a stretch a single record."""
        problem, orbit, lowers = self.atlas.problem, task["orbit"], task["lowers"]
        if isinstance(lowers, list):
            lowers = np.array(lowers)[self.atlas.inner(orbit)].astype(np.uint8).tobytes()
        fields = {
            "records": [result["record"]] if result.get("record") else result.get("records", []),
            "scheme": result.get("scheme"),
            "left": result.get("left", []),
        } | {name: result.get(name, 0) for name in ("work", "cost")}
        grown = Grown(**checked_stretch(fields, goal_of(problem, orbit, task["terms"], lowers)))
        key = int(key_of(orbit, task["terms"] + 1))
        if grown.scheme:
            self.uppers.append((orbit, len(grown.scheme)))
        elif grown.records and task["task"] in STRETCHES:
            stretch = Extend(problem, orbit, task["terms"], lowers, task["job"], 0)
            self.trees[key].setdefault(msgpack.packb(stretch.job), []).append((stretch, grown))
        elif grown.records and grown.records[-1]["type"] == "bound":
            self.proofs.append(Proof(key, grown.records))
            self.costs[key] = grown.cost


def drop_proof(checkpoint: Checkpoint, problem: Problem, key: int) -> bool:
    """Deletes whatever an earlier run saved toward this bound. Returns whether there was any."""
    guilty: list[Path] = []
    for path, task, result in checkpoint.entries():
        with suppress(*MALFORMED):
            lower = task["terms"] + 1 if "terms" in task else result["records"][-1]["lower"]
            if is_about(task, problem) and key_of(task["orbit"], lower) == key:
                guilty.append(path)
    for path in guilty:
        checkpoint.discard(path)
    return bool(guilty)
