"""Whole counting trees, grown in this process."""

from mmprove.bounds.table import Proof, key_of
from mmprove.search.tree.arena import Goal
from mmprove.search.tree.climbing import Climber, written
from mmprove.search.tree.lean import FULL_OUTLAY, LeanArena
from mmprove.search.tree.recording import Trace


def arena_for(table, orbit, terms, lowers=None, outlay=FULL_OUTLAY):
    lowers = table.lowers if lowers is None else lowers
    return LeanArena(Goal.of(table.atlas, orbit, int(terms), lowers), outlay)


def climbed(arena, quota=10**12):
    climber = Climber(arena)
    climber.climb(quota, 10**9)
    return climber


def trace_of(climber):
    return Trace.joined([climber.arena.opening(), *(trace for trace, _ in climber.pieces)])


def proof_of(climber):
    goal = climber.arena.goal
    assert climber.is_done
    return Proof(key_of(goal.orbit, goal.terms + 1), written(climber))


def carry_out(plan):
    """Runs a plan's tasks one by one, and returns them."""
    tasks, answered = list(next(plan, [])), 0
    while answered < len(tasks):
        answered += 1
        try:
            tasks += plan.send(tasks[answered - 1].perform())
        except StopIteration:
            break
    assert answered == len(tasks), "a plan must not end with tasks outstanding"
    return tasks
