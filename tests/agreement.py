"""Runs mmcheck and the reference checker on the same bytes."""

from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from mmcheck.verify import check_files
from tests.reference.run import check_run
from tests.reference.verdicts import Refusal


@dataclass
class Verdict:
    """Two verdicts are equal if both refuse, or if both accept the same statements.

    A file can be both wrong and past a limit, and then either refusal is right.
    """

    theorem: tuple | None = None  # field, name, lower, upper
    bounds: list = field(default_factory=list)  # basis, lower
    parts: list = field(default_factory=list, compare=False, repr=False)  # from the reference only
    status: str = field(default="verified", compare=False)
    reason: str = field(default="", compare=False)

    @property
    def accepted(self):
        return self.theorem is not None


def outcomes_of(contents, jobs=1):
    """mmcheck's outcomes for a run of files with these bytes."""
    with TemporaryDirectory() as folder:
        paths = [Path(folder, str(number)) for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
        return check_files(paths, jobs)


def mmcheck_verdicts(contents):
    def verdict(outcome):
        if outcome.status != "verified":
            return Verdict(status=outcome.status, reason=outcome.error)
        theorem = outcome.theorem
        return Verdict(
            (theorem.field, theorem.tensor, theorem.lower, theorem.upper),
            [(tuple(bound.basis), bound.lower) for bound in outcome.bounds],
        )

    return list(map(verdict, outcomes_of(contents)))


def reference_verdicts(contents):
    def verdict(result):
        if isinstance(result, Refusal):
            return Verdict(status=result.status, reason=str(result))
        return Verdict(
            (result.problem.q, result.problem.name, result.lower, result.upper),
            [(tuple(bound.space.codes), bound.lower) for bound in result.bounds],
            result.parts,
        )

    return list(map(verdict, check_run(contents)))


def agreed_verdicts(contents):
    ours, theirs = mmcheck_verdicts(contents), reference_verdicts(contents)
    assert ours == theirs, f"mmcheck: {ours}\nreference: {theirs}"
    return ours


# Each gives the verdict on the first file, in a run with the files that it may cite.


def mmcheck_verdict(*contents):
    return mmcheck_verdicts(contents)[0]


def reference_verdict(*contents):
    return reference_verdicts(contents)[0]


def agreed_verdict(*contents):
    return agreed_verdicts(contents)[0]
