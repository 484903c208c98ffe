"""Checks a whole certificate, record by record."""

from dataclasses import dataclass

from tests.reference import rules, tree
from tests.reference.cited import Premise, premise_of
from tests.reference.notation import Subspace
from tests.reference.problems import Problem, read_problem
from tests.reference.reader import read_records
from tests.reference.verdicts import Refusal, limit, must

RULES = {
    "transport": rules.transport,
    "pencil": rules.pencil,
    "forced": rules.forced,
    "span": rules.span,
    "tree": tree.tree,
}


@dataclass
class Bound:
    space: Subspace
    lower: int
    premise: Premise | None = None


@dataclass
class Theorem:
    problem: Problem
    lower: int | None
    upper: int | None
    bounds: list
    parts: list

    @property
    def premises(self):
        return [bound.premise for bound in self.bounds if bound.premise]


class Earlier(dict):
    """What the bounds and parts so far state, by record number."""

    def bound_or_part(self, number):
        must(number in self, f"record {number} is no earlier bound or part")
        return self[number]

    def bound(self, number):
        must(isinstance(self.get(number), Bound), f"record {number} is no earlier bound")
        return self[number]


def statement(record, problem, earlier):
    """Checks a bound or a part, and returns what it states."""
    space = Subspace(problem, record["basis"])
    if record["type"] == "part":
        return tree.part(record, space, earlier)
    limit("number of terms", record["lower"])
    if record["rule"] == "cited":
        return Bound(space, record["lower"], premise_of(record, space))
    given = RULES[record["rule"]](record, space, earlier)
    must(given >= record["lower"], f"the rule gives only {given}")
    return Bound(space, record["lower"])


def check_records(data):
    """The theorem that these bytes prove if its premises are met. Raises a Refusal."""
    header, *records = read_records(data)
    must(header["claim"] != {"lower": None, "upper": None}, "the claim is empty")
    problem, earlier, uppers = read_problem(header), Earlier(), []
    for number, record in enumerate(records, 1):
        try:
            if record["type"] == "decomposition":
                uppers.append(rules.decomposition(record, problem.whole))
            else:
                earlier[number] = statement(record, problem, earlier)
        except Refusal as error:
            raise type(error)(f"record {number}: {error}") from None
    bounds = [stated for stated in earlier.values() if isinstance(stated, Bound)]
    lowers = (bound.lower + problem.set_aside for bound in bounds if bound.space.d == problem.na)
    lower = max(lowers, default=None)
    upper, claim = min(uppers, default=None), header["claim"]
    if claim["lower"] is not None:
        must(lower is not None and lower >= claim["lower"], "the lower claim is not proved")
    if claim["upper"] is not None:
        must(upper is not None and upper <= claim["upper"], "the upper claim is not proved")
    parts = [stated for stated in earlier.values() if isinstance(stated, tree.Part)]
    return Theorem(problem, lower, upper, bounds, parts)
