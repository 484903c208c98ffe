"""Theorems, and the claims that people type."""

import re
from dataclasses import dataclass

Shape = tuple[int, int, int]

# A number takes all its digits, so that F23x3x3 cannot pass as F2 3x3x3.
NUMBER = r" ?([0-9]{1,9})(?![0-9]) ?"
FIELD = rf"(?:gf|f|𝔽|z)?_?[({{]?{NUMBER}[)}}]?"
# A bracket closes only if one opened, so that 3x3x3>=21 cannot pass as 3x3x3> = 21.
SHAPE = rf"(?P<open>[<⟨(\[])?{NUMBER}[x×,*]{NUMBER}[x×,*]{NUMBER}(?(open)[>⟩)\]])"
BOUNDS = rf"(?:>=|≥){NUMBER}(?:and (?:<=|≤){NUMBER})?|(?:<=|≤){NUMBER}|==?{NUMBER}"
SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


@dataclass(frozen=True)
class Theorem:
    """lower <= rank <= upper. A side that is not stated is None."""

    field: int
    shape: Shape
    lower: int | None
    upper: int | None

    @property
    def subject(self) -> tuple[int, ...]:
        """Shapes that differ by a permutation have the same rank."""
        return (self.field, *sorted(self.shape))

    def implies(self, claim: "Theorem") -> bool:
        lower_holds = claim.lower is None or (self.lower is not None and self.lower >= claim.lower)
        upper_holds = claim.upper is None or (self.upper is not None and self.upper <= claim.upper)
        return self.subject == claim.subject and lower_holds and upper_holds

    def joined(self, other: "Theorem") -> "Theorem":
        """The best of two theorems on one subject."""
        lower = max((t.lower for t in (self, other) if t.lower is not None), default=None)
        upper = min((t.upper for t in (self, other) if t.upper is not None), default=None)
        if lower is not None and upper is not None and lower > upper:
            raise RuntimeError(f"both {self} and {other} were accepted, and one must be false")
        return Theorem(self.field, self.shape, lower, upper)

    def __str__(self) -> str:
        name = f"F{self.field} {'x'.join(map(str, self.shape))}"
        if self.lower is not None and self.lower == self.upper:
            return f"{name} = {self.lower}"
        sides = [(">=", self.lower), ("<=", self.upper)]
        stated = [f"{relation} {value}" for relation, value in sides if value is not None]
        return f"{name} {' and '.join(stated) or 'has no bound'}"


def parse(pattern: str, text: str, wanted: str) -> tuple[str, ...]:
    match = re.fullmatch(pattern, " ".join(text.translate(SUBSCRIPTS).lower().split()))
    if match is None:
        raise ValueError(f"cannot read {text!r}: write {wanted}")
    return match.groups()


def parse_field(text: str) -> int:
    return int(parse(FIELD, text, "a field such as 2, F2 or GF(2)")[0])


def parse_shape(text: str) -> Shape:
    n0, n1, n2 = map(int, parse(SHAPE, text, "a shape such as 3x3x3 or <3,3,3>")[1:])
    return n0, n1, n2


def parse_claim(text: str) -> Theorem:
    pattern = rf"(?:rank )?{FIELD} ?{SHAPE} ?(?:{BOUNDS})"
    q, _, n0, n1, n2, *sides = parse(pattern, text, "a claim such as 'F2 3x3x3 >= 21'")
    at_least, and_at_most, at_most, exactly = sides
    stated = (at_least or exactly, and_at_most or at_most or exactly)
    lower, upper = (None if side is None else int(side) for side in stated)
    return Theorem(int(q), (int(n0), int(n1), int(n2)), lower, upper)
