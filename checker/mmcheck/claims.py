"""The claims that people type."""

import re
from math import isqrt

from mmcheck.core.errors import Declined
from mmcheck.core.field import Field
from mmcheck.core.names import array_of, name_of
from mmcheck.core.theorems import Shape, Theorem, about

# A number takes all its digits, so that F23x3x3 cannot pass as F2 3x3x3.
NUMBER = r" ?([0-9]{1,9})(?![0-9]) ?"
FIELD = rf"(?:gf|f|𝔽|z)?_?[({{]?{NUMBER}[)}}]?"
# A bracket closes only if one opened, so that 3x3x3>=21 cannot pass as 3x3x3> = 21.
SHAPE = rf"(?P<open>[<⟨(\[])?{NUMBER}[x×,*]{NUMBER}[x×,*]{NUMBER}(?(open)[>⟩)\]])"
MONOMIAL = r"(?=[0-9x])([0-9]{0,9})(?: ?\*? ?(x)(?:(?:\^|\*\*)([0-9]{1,2}))?)?"
NAMES = {
    "matrix": rf"{SHAPE}|([0-9])([0-9])([0-9])",
    "poly": rf"poly{NUMBER}(?:[x×]{NUMBER})?",
    **{family: family + NUMBER for family in ("trunc", "cyclic", "negacyclic", "ext")},
    "mod": rf"mod ?\( ?-?{MONOMIAL}(?: ?[+-] ?{MONOMIAL})* ?\)",
    "tensor": "tensor:[0-9a-f]{64}",
}
SIDE = rf"(>=?|≥|<=?|≤|==?){NUMBER}"
CLAIM = (
    rf"{FIELD} ?(?P<call>(?:r|rank) ?\()?(?P<name>{'|'.join(NAMES.values())})(?(call)\)) ?"
    rf"(?P<sides>{SIDE}(?:and {SIDE})?)"
)
SPELLINGS = str.maketrans("₀₁₂₃₄₅₆₇₈₉−", "0123456789-")


def tidy(text: str) -> str:
    return " ".join(text.translate(SPELLINGS).lower().split())


def parse_field(text: str) -> int:
    if match := re.fullmatch(FIELD, tidy(text)):
        return int(match[1])
    raise Declined(f"cannot read {text!r}: write a field such as 2, F2 or GF(2)")


def parse_shape(text: str) -> Shape:
    if match := re.fullmatch(SHAPE, tidy(text)):
        return int(match[2]), int(match[3]), int(match[4])
    raise Declined(f"cannot read {text!r}: write a shape such as 3x3x3 or <3,3,3>")


def parse_name(text: str) -> tuple[str, tuple[int, ...]]:
    """A family and its numbers: the sides, the modulus by rising degree, or the digest."""
    name = tidy(text)
    family = next((family for family in NAMES if re.fullmatch(NAMES[family], name)), None)
    if family is None:
        raise Declined(f"cannot read {text!r}: write a name such as 3x3x3, poly6 or mod(x^2+1)")
    if family == "tensor":
        return family, tuple(bytes.fromhex(name.removeprefix("tensor:")))
    if family == "mod":
        terms = re.findall(f"(-?) ?{MONOMIAL}", name)
        pairs = [(int(power or len(x)), int(sign + (c or "1"))) for sign, c, x, power in terms]
        return family, tuple(sum(c for k, c in pairs if k == i) for i in range(max(pairs)[0] + 1))
    numbers = tuple(map(int, name if name.isdigit() else re.findall("[0-9]+", name)))
    return family, (numbers[0], numbers[-1]) if family == "poly" else numbers


def parse_claim(text: str) -> Theorem:
    claim = re.sub("^(theorem: ?)?(rank )?", "", tidy(text))
    # A field that comes later, as in `over F2` or `(mod 2)`, moves to the front.
    claim = re.sub(rf"^(.*?) \(?(?:over|mod) {FIELD}\)?(?= ?[<>=≥≤]|$)", r"f\2 \1", claim)
    if not (match := re.fullmatch(CLAIM, claim)):
        raise Declined(f"cannot read {text!r}: write a claim such as 'F2 3x3x3 >= 21'")
    q, (family, numbers) = int(match[1]), parse_name(match["name"])
    if q < 2 or any(q % k == 0 for k in range(2, isqrt(q) + 1)):
        raise Declined(f"cannot take {text!r}: the field size {q} is not prime")
    name = "x".join(map(str, numbers)) if family == "matrix" else match["name"]
    if family not in ("matrix", "tensor"):
        name = name_of(Field(q), array_of(Field(q), family, numbers))
    sides = [(relation, int(value)) for relation, value in re.findall(SIDE, match["sides"])]
    lowers = [value + (relation == ">") for relation, value in sides if relation[0] not in "<≤"]
    uppers = [value - (relation == "<") for relation, value in sides if relation[0] not in ">≥"]
    return about(q, name, max(lowers, default=None), min(uppers, default=None))
