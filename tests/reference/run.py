"""The section "Meeting premises": which files of a run are verified."""

from tests.reference.certificate import Theorem, check_records
from tests.reference.verdicts import Declined, Refusal


def meets(theorem, premise):
    is_same_array = (theorem.problem.q, theorem.problem.name) == (premise.q, premise.name)
    return is_same_array and theorem.lower is not None and theorem.lower >= premise.lower


def passed_or_refused(data):
    try:
        return check_records(data)
    except Refusal as refusal:
        return refusal


def check_run(contents):
    """For the bytes of each file, its Theorem, or else its Refusal."""
    results = list(map(passed_or_refused, contents))
    waiting = [i for i, result in enumerate(results) if isinstance(result, Theorem)]
    verified = []

    def unmet(i):
        return [p for p in results[i].premises if not any(meets(t, p) for t in verified)]

    while ready := [i for i in waiting if not unmet(i)]:
        verified += [results[i] for i in ready]
        waiting = [i for i in waiting if i not in ready]
    for i in waiting:
        results[i] = Declined(f"it needs {unmet(i)[0]}")
    return results
