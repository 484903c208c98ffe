"""What a certificate states, and how statements compare."""

import re
from dataclasses import dataclass, replace

Shape = tuple[int, int, int]


@dataclass(frozen=True)
class Theorem:
    """lower <= rank <= upper. A side that is not stated is None."""

    field: int
    shape: Shape | None  # of a matrix product
    lower: int | None
    upper: int | None
    name: str | None = None  # of any other tensor
    digests: frozenset[str] = frozenset()  # its arrays' names of the form `tensor:...`

    @property
    def tensor(self) -> str:
        return self.name or "x".join(map(str, self.shape or ()))

    @property
    def subject(self) -> tuple[object, ...]:
        """Permuting the sides of a matrix product, or of `polyMxN`, keeps the rank."""
        if self.shape:
            return self.field, "", *sorted(self.shape)
        if lengths := re.fullmatch("poly([0-9]+)x([0-9]+)", self.tensor):
            shorter, longer = sorted(lengths.groups(), key=int)
            return self.field, f"poly{shorter}x{longer}"
        return self.field, self.name

    def implies(self, claim: "Theorem") -> bool:
        lower_holds = claim.lower is None or (self.lower is not None and self.lower >= claim.lower)
        upper_holds = claim.upper is None or (self.upper is not None and self.upper <= claim.upper)
        by_digest = self.field == claim.field and claim.name in self.digests
        return (self.subject == claim.subject or by_digest) and lower_holds and upper_holds

    def joined(self, other: "Theorem") -> "Theorem":
        """The best of two theorems on one subject."""
        lower = max((t.lower for t in (self, other) if t.lower is not None), default=None)
        upper = min((t.upper for t in (self, other) if t.upper is not None), default=None)
        if lower is not None and upper is not None and lower > upper:
            raise RuntimeError(f"both {self} and {other} were accepted, and one must be false")
        return replace(self, lower=lower, upper=upper, digests=self.digests | other.digests)

    def __str__(self) -> str:
        if self.lower is not None and self.lower == self.upper:
            return f"F{self.field} {self.tensor} = {self.lower}"
        sides = [(">=", self.lower), ("<=", self.upper)]
        stated = [f"{relation} {value}" for relation, value in sides if value is not None]
        return f"F{self.field} {self.tensor} {' and '.join(stated) or 'has no bound'}"


def about(q: int, name: str, lower: int | None, upper: int | None) -> Theorem:
    """A theorem on the tensor with this printed name."""
    if name[0].isdigit():
        n0, n1, n2 = map(int, name.split("x"))
        return Theorem(q, (n0, n1, n2), lower, upper)
    return Theorem(q, None, lower, upper, name)
