"""The Python API: proving a bound, mmcheck's verdict on a file, and the bounds that it holds."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from mmcheck.claims import Theorem, parse_claim
from mmcheck.verify import Outcome, check_file, check_files
from mmprove.algebra.linear import Array, rank
from mmprove.certificate.citations import Shelf, check_with_cited
from mmprove.families.naming import named, read_field
from mmprove.families.problem import Problem
from mmprove.families.user_arrays import is_file_name, problem_in_file, problem_of_array
from mmprove.support.errors import Fault, UserError

if TYPE_CHECKING:
    from mmprove.views.outline import Outline

PathName = str | os.PathLike[str]
Status = Literal["verified", "rejected", "declined"]
Spanning = Iterable[ArrayLike]  # each a matrix or a vector of integers, or its code


@dataclass(frozen=True)
class Verdict:
    """True only if the file is verified; only then has it a theorem and a digest."""

    path: Path
    status: Status
    theorem: Theorem | None
    sha256: str | None
    error: str | None

    @property
    def verified(self) -> bool:
        return self.status == "verified"

    def __bool__(self) -> bool:
        return self.verified

    def proves(self, claim: str) -> bool:
        """Whether the theorem implies a claim such as "F2 3x3x3 >= 21"."""
        wanted = parse_claim(claim)
        return self.theorem is not None and self.theorem.implies(wanted)


class NotVerified(Exception):
    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.verdict = verdict

    def __str__(self) -> str:
        return f"{self.verdict.path}: {self.verdict.status}: {self.verdict.error}"


class VerifiedTable:
    """Lower bounds L(S) on the rank of T with its first input restricted to a subspace S.

    In a file with a quotient, T is that quotient.
    """

    def __init__(self, verdict: Verdict, outline: "Outline") -> None:
        self.verdict = verdict
        self.field = outline.problem.q
        self.shape = verdict.theorem and verdict.theorem.shape
        self._outline = outline

    def lower(self, spanning: Spanning) -> int:
        """L(S) for the span S of some matrices: the best bound on a subspace of an image of S.

        For a shape with too many subspaces to list, only subspaces of S itself are tried.
        """
        outline, matrices = self._outline, self._flattened(spanning)
        if outline.has_orbits:
            return outline.orbits[outline.atlas.orbit(matrices)].lower
        dimension = rank(matrices, self.field)
        inside = (
            orbit.lower
            for orbit in outline.orbits
            if rank(np.vstack([matrices, outline.matrices(orbit.basis)]), self.field) == dimension
        )
        return max(inside, default=0)

    def orbit(self, spanning: Spanning) -> int:
        """The number of the span's orbit, as `mmprove table` and `mmprove explain` use it."""
        return self._expanded().atlas.orbit(self._flattened(spanning))

    def distribution(self) -> dict[int, dict[int, int]]:
        """For each dimension and bound, the number of subspaces."""
        from mmprove.bounds.distribution import distribution

        return distribution(self._expanded().table)

    def _expanded(self) -> "Outline":
        if not self._outline.has_orbits:
            raise ValueError(f"{self._outline.problem} has too many subspaces to list")
        return self._outline

    def _flattened(self, spanning: Spanning) -> Array:
        rows = [self._entries(matrix) for matrix in spanning]
        return np.array(rows, dtype=np.int64).reshape(len(rows), self._outline.problem.dimension)

    def _entries(self, matrix: ArrayLike) -> list[int]:
        q, (n0, n1) = self.field, self._outline.problem.input_shape
        entries = np.array(matrix, dtype=object)  # Python's integers cannot overflow
        integers = all(isinstance(entry, int | np.integer) for entry in entries.flat)
        if n0 == 1 and entries.ndim == 1:
            entries = entries[None]
        if not integers or entries.shape not in ((), (n0, n1)):
            raise ValueError(f"{matrix!r} is neither a {n0}x{n1} matrix of integers nor a code")
        if entries.shape:
            return [int(entry) % q for entry in entries.flat]
        code = int(entries.item())
        if not 0 <= code < q ** (n0 * n1):
            raise ValueError(f"{code} is no code: it must be from 0 to {q ** (n0 * n1) - 1}")
        return [code // q**i % q for i in range(n0 * n1)]


def check(path: PathName, jobs: int = 1, *, library: PathName | None = None) -> Verdict:
    """Runs mmcheck on one file, in `jobs` processes. A bad file gives a verdict, not an error.

    What it cites is sought in the folder `library`. Without one, a file that cites is declined.
    """
    return verdict_of(outcome_of(path, jobs, library))


def check_all(paths: Iterable[PathName], jobs: int = 1) -> list[Verdict]:
    """Runs mmcheck on the files together, so that each may cite the others. A verdict for each."""
    if isinstance(paths, str | os.PathLike):
        raise ValueError(f"{paths}: check_all takes a list of files, and check takes one")
    return [verdict_of(outcome) for outcome in check_files(map(Path, paths), jobs)]


def load_table(path: PathName, jobs: int = 1, *, library: PathName | None = None) -> VerifiedTable:
    """Checks a file and returns its bounds, or raises `NotVerified`."""
    from mmprove.views.outline import outline_of

    outcome = outcome_of(path, jobs, library)
    verdict = verdict_of(outcome)
    if not verdict:
        raise NotVerified(verdict)
    return VerifiedTable(verdict, outline_of(outcome))


def prove(
    tensor: str | os.PathLike[str] | ArrayLike,
    field: int | str,
    target: int | None = None,
    out: str | os.PathLike[str] = "out",
    *,
    jobs: int = 1,
    time_limit: float | None = None,
    seed: int = 0,
    effort: int | None = None,
    table_effort: int = 0,
    scheme_effort: int | None = None,
    trim: bool = False,
    through: str | os.PathLike[str] | ArrayLike | None = None,
    library: str | os.PathLike[str] | None = None,
    only: Literal["lower", "upper"] | None = None,
    budget: float | None = None,
) -> Verdict:
    """As `mmprove prove`, for a name, a shape, an array of three axes, or the file of one.

    The verdict is on the file that was written, which may prove less than `target`. A request
    that cannot be taken raises ValueError.
    """
    from mmprove.proving.prove import Request
    from mmprove.proving.prove import prove as run

    try:
        q = read_field(str(field))
        request = Request(
            problem_from(tensor, q),
            target,
            Path(out),
            seed=seed,
            jobs=jobs,
            time_limit=time_limit,
            effort=effort,
            table_effort=table_effort,
            scheme_effort=scheme_effort,
            trim=trim,
            through=None if through is None else problem_from(through, q),
            library=None if library is None else Path(library),
            only=only,
            budget=budget,
        )
        return verdict_of(run(request).outcome)
    except Fault as fault:
        raise RuntimeError(str(fault)) from None
    except UserError as error:
        raise ValueError(str(error)) from None


def problem_from(tensor: Any, q: int) -> Problem:
    if isinstance(tensor, os.PathLike) or (isinstance(tensor, str) and is_file_name(tensor)):
        return problem_in_file(Path(tensor), q)
    if isinstance(tensor, str):
        return named(tensor, q)
    is_three = isinstance(tensor, tuple | list) and len(tensor) == 3
    if is_three and all(isinstance(side, Integral) for side in tensor):
        return named("x".join(map(str, tensor)), q)
    return problem_of_array(tensor, q)


def outcome_of(path: PathName, jobs: int, library: PathName | None) -> Outcome:
    if library is None:
        return check_file(Path(path), jobs)
    return check_with_cited(Path(path), Shelf(Path(library)), jobs)[0]


def verdict_of(outcome: Outcome) -> Verdict:
    status = cast(Status, outcome.status)
    return Verdict(outcome.path, status, outcome.theorem, outcome.sha256, outcome.error)
