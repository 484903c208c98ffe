"""What a run says at its end: why it fell short, and what the next bound would cost."""

from mmcheck.verify import Outcome
from mmprove.certificate.joining import bounds_of
from mmprove.proving import tuning
from mmprove.proving.agenda import Agenda
from mmprove.proving.pursuit import Pursuit
from mmprove.support.wording import amount_of_bytes, duration

MOST_LISTED = 20


def next_price(agenda: Agenda) -> float:
    """A sample of the last tree is a ceiling, since the orbits below would be raised first."""
    best = agenda.best
    usual = tuning.NEXT_BOUND * (
        agenda.work + (best.work - best.front.work if best and best.front else 0)
    )
    root = best.front.pursuits.get(best.front.top) if best and best.front else None
    if not root or not root.found.size or not root.can_grow:
        return usual
    return min(root.price, usual * (root.price / usual) ** tuning.SAMPLE_WEIGHT)


def outlook(agenda: Agenda, outcome: Outcome) -> list[str]:
    lower, upper = bounds_of(outcome)
    if lower == upper:
        return [f"rank = {lower}"]
    lines = [f"{lower} <= rank <= {upper}"]
    if agenda.best and agenda.best.lower >= lower:
        seconds = next_price(agenda) / tuning.SECOND
        size = amount_of_bytes(seconds * tuning.BYTES_FOR_A_SECOND)
        lines += [
            f"a rough estimate for {lower + 1}, if it is true: "
            f"{duration(seconds)} of CPU time, and a certificate of {size}"
        ]
    return lines


def shortfall(agenda: Agenda, outcome: Outcome, ending: str) -> list[str]:
    (lower, upper), target, best = bounds_of(outcome), agenda.request.target or 0, agenda.best
    if lower >= target:
        return []
    if upper < target:
        return [f"the target is false: a decomposition into {upper} terms exists"]
    if best and agenda.request.through and best.descent.upper + best.gain < target:
        terms = best.descent.upper
        return [f"the quotient is too small: a decomposition into {terms} terms exists"]
    lines = [str(posing.refusal) for posing in agenda.posings[:1] if posing.refusal]
    if best and (front := best.front) and (root := front.pursuits.get(front.top)):
        blamed = front.blamed_by(root, front.open_orbits(target - best.gain)).nonzero()[0]
        stuck = [root, *(front.pursuits[o] for o in blamed[::-1] if o in front.pursuits)]
        lines += [obstacle_of(pursuit) for pursuit in stuck if pursuit.asked]
    more = [f"and {len(lines) - MOST_LISTED} more orbits"] if len(lines) > MOST_LISTED else []
    return [ending, *lines[:MOST_LISTED], *more]


def obstacle_of(pursuit: Pursuit) -> str:
    orbit = f"orbit {pursuit.orbit} (dimension {pursuit.atlas.dimensions[pursuit.orbit]})"
    if pursuit.found.wanted_outlay is None:
        cause = "it has too many points for a tree"
    elif pursuit.found.size:
        cause = f"its tree is estimated at {duration(pursuit.price / tuning.SECOND)}"
    else:
        cause = "its tree did not end"
    return f"{orbit}: toward {pursuit.terms + 1}, {cause}"
