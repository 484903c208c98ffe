"""Makes a finished proof cheaper to check, since an auditor pays for it many times.

A tree was grown on the bounds that there were at the time. The costliest is tried again on those
that there are now, and then on whatever the orbits that it blames can be raised to.
"""

import numpy as np

from mmprove.bounds.table import KEYS_PER_ORBIT
from mmprove.proving import tuning
from mmprove.proving.agenda import Agenda
from mmprove.proving.front import Front
from mmprove.proving.pursuit import Pursuit


def tree_costs(front: Front) -> dict[int, int]:
    """Of all that the bound of the whole rests on, by key."""
    return {key: front.costs.get(key, 0) for key in front.closure.resting_on([front.top])}


def polish(agenda: Agenda, front: Front) -> None:
    end, tried = front.work * (1 + tuning.POLISH_SHARE), set[int]()
    while front.work < end and sum(front.costs.values()) >= tuning.POLISH_COST:
        costs = tree_costs(front)
        key, total = (
            max(costs.keys() - tried, key=lambda k: (costs[k], k), default=0),
            sum(costs.values()),
        )
        if total < tuning.POLISH_COST or costs.get(key, 0) < tuning.POLISH_PART * total:
            return
        tried.add(key)
        orbit, lower = divmod(key, KEYS_PER_ORBIT)
        pursuit = front.new_pursuit(orbit, lower - 1)
        agenda.status.begin(f"a cheaper tree for {lower} on orbit {orbit}")
        if not regrow(agenda, front, pursuit, key, end) and raise_blamed(
            agenda, front, pursuit, end
        ):
            regrow(agenda, front, pursuit, key, end)


def regrow(agenda: Agenda, front: Front, pursuit: Pursuit, key: int, end: float) -> bool:
    """Returns whether the whole proof has become cheaper."""
    allowance, old_cost = max(end - front.work, tuning.LEAST_ALLOWANCE), front.costs[key]
    agenda.run([pursuit.survey(pursuit.footing(front.lowers), allowance)])
    is_promising = 0 < pursuit.found.cost * tuning.POLISH_GAIN <= old_cost
    if pursuit.can_grow and is_promising and pursuit.found.size <= allowance:
        agenda.run([pursuit.grow(allowance + tuning.WORK_FOR_CHECKING * old_cost)])
    front.work, pursuit.work = front.work + pursuit.work, 0
    for proof, cost in pursuit.proofs:
        before, old = sum(tree_costs(front).values()), front.closure.found[key]
        front.closure.found[key], front.costs[key] = proof, cost
        if sum(tree_costs(front).values()) < before:
            return True
        front.closure.found[key], front.costs[key] = old, old_cost
    return False


def raise_blamed(agenda: Agenda, front: Front, pursuit: Pursuit, end: float) -> bool:
    """With half of the work that is left. Returns whether any bound has risen."""
    before, level = front.lowers.copy(), (end - front.work) / 2
    while front.work < end - level:
        is_blamed = front.blamed_by(
            pursuit, front.open_orbits(front.lower) & (front.lowers == before)
        )
        if not (epoch := front.due(front.shares(is_blamed, *tuning.BLAMED) * level, before + 1)):
            break
        agenda.pursue(front, epoch)
    return not np.array_equal(before, front.lowers)
