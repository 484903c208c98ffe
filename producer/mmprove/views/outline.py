"""What a certificate proves, by which rule and from what: the view that its readers share."""

import hashlib
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

import numpy as np

from mmcheck.claims import Theorem
from mmcheck.verify import Outcome
from mmprove.algebra.linear import Array, decode, row_reduce
from mmprove.algebra.tensor import Scheme
from mmprove.bounds.lowers import Bounds
from mmprove.certificate.arrays import Record, unpack_array
from mmprove.certificate.citations import premises_of
from mmprove.certificate.header import problem_of, quotient_of
from mmprove.certificate.reading import read_records
from mmprove.certificate.records import scheme_of
from mmprove.certificate.words import with_elements
from mmprove.families.matrix import MatrixProduct
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.choosing import atlas_of, has_census
from mmprove.support.errors import UserError


class Rule(StrEnum):
    """The format's rules under the paper's names, and two cases in which there is no record."""

    FLATTENING = "flattening"
    PENCIL = "pencil flattening"
    TRANSPORT = "degenerate reduction"
    FORCED = "forced products"
    SPAN = "rank-one span"
    TREE = "counting tree"
    COMPLETION = "tree with completion"
    CITED = "citation"
    IMPLIED = "implied by a subspace"
    UNPROVED = "no proof"


@dataclass(frozen=True)
class Bound:
    """R(T_S) >= lower, as stated by one record."""

    record: int
    basis: tuple[int, ...]
    lower: int
    rule: Rule
    pieces: tuple[int, ...]  # the parts of its tree, if it has any, and then the record itself
    cites: tuple[int, ...]  # the earlier bounds that those pieces cite


@dataclass
class Orbit:
    """An orbit of subspaces; or, where they are too many to list, one subspace."""

    number: int
    basis: tuple[int, ...]
    size: int | None
    bounds: list[Bound] = field(default_factory=list)
    lower: int = 0  # the best that follows, perhaps from a subspace

    @property
    def dimension(self) -> int:
        return len(self.basis)

    @property
    def best(self) -> Bound | None:
        """The first record to state `lower`, so never a mere change of basis."""
        return next((bound for bound in self.bounds if bound.lower == self.lower), None)

    @property
    def rule(self) -> Rule:
        if self.best is not None:
            return self.best.rule
        return Rule.IMPLIED if self.lower else Rule.UNPROVED


class Outline:
    """Of the records of a certificate, header first."""

    def __init__(self, records: list[Record]) -> None:
        self.records = records
        self.problem, self.quotient = problem_of(records[0]), quotient_of(records[0])
        self.bounds = {
            index: read_bound(records, index)
            for index, record in enumerate(records)
            if record["type"] == "bound"
        }

    @property
    def has_words(self) -> bool:
        """Whether to show a first input as a vector, and a symmetry as a word."""
        return not isinstance(self.problem, MatrixProduct)

    @property
    def title(self) -> str:
        axis = self.problem.axis
        title = f"{self.problem} on axis {axis}" if axis else str(self.problem)
        return f"{title}, a quotient of {self.quotient.whole.name}" if self.quotient else title

    def spelt_out(self, index: int) -> Record:
        """A record with its symmetries as elements of the problem's group."""
        return with_elements([self.records[0], self.records[index]], self.problem.group)[1]

    def matrices(self, codes: tuple[int, ...]) -> Array:
        """One flattened first input in each row."""
        return decode(codes, self.problem.q, self.problem.dimension)

    @cached_property
    def theorem(self) -> Bound | None:
        """The best bound on T itself."""
        whole = (b for b in self.bounds.values() if len(b.basis) == self.problem.dimension)
        return max(whole, key=lambda bound: bound.lower, default=None)

    @cached_property
    def premises(self) -> dict[int, Theorem]:
        """What each `cited` record needs of another file."""
        return premises_of(self.records)

    @cached_property
    def decomposition(self) -> Record | None:
        """The shortest. It is of the whole array, even where T is a quotient."""
        decompositions = (r for r in self.records if r["type"] == "decomposition")
        return min(decompositions, key=lambda record: record["upper"], default=None)

    @cached_property
    def scheme(self) -> Scheme | None:
        """Of T."""
        if self.decomposition is None:
            return None
        if self.decomposition["upper"] == 0:  # of a zero tensor; no row shows the sides
            return Scheme(*(np.zeros((0, side), np.int64) for side in self.problem.tensor().shape))
        scheme = scheme_of(self.decomposition)
        return self.quotient.projected(scheme) if self.quotient else scheme

    @cached_property
    def has_orbits(self) -> bool:
        """Past the census, orbits are slow to list, and worth it only for a proof with trees."""
        has_trees = any(b.rule in (Rule.TREE, Rule.COMPLETION) for b in self.bounds.values())
        try:
            return (has_census(self.problem) or has_trees) and len(self.atlas) > 0
        except UserError:
            return False

    @cached_property
    def atlas(self) -> Atlas:
        return atlas_of(self.problem)

    @cached_property
    def orbit_numbers(self) -> dict[tuple[int, ...], int]:
        """For each basis that a bound names."""
        bases = sorted(dict.fromkeys(bound.basis for bound in self.bounds.values()), key=len)
        if self.has_orbits:
            return {basis: self.atlas.orbit(self.matrices(basis)) for basis in bases}
        spans: dict[bytes, int] = {}
        reduced = (row_reduce(self.matrices(basis), self.problem.q)[0] for basis in bases)
        numbers = [spans.setdefault(rows.tobytes(), len(spans)) for rows in reduced]
        return dict(zip(bases, numbers, strict=True))

    @cached_property
    def table(self) -> Bounds:
        """The bounds that the records state. There is a table only if `has_orbits`."""
        table = Bounds(self.problem)
        for bound in self.bounds.values():
            table.note(self.orbit_numbers[bound.basis], bound.lower)
        return table

    @cached_property
    def orbits(self) -> list[Orbit]:
        """In order of dimension."""
        if self.has_orbits:
            atlas, lowers = self.atlas, self.table.closed().tolist()
            orbits = [
                Orbit(n, tuple(atlas.codes(n)), int(size), lower=lowers[n])
                for n, size in enumerate(atlas.sizes)
            ]
        else:
            bases = {n: basis for basis, n in self.orbit_numbers.items()}
            orbits = [Orbit(n, bases[n], None) for n in range(len(bases))]
        for bound in self.bounds.values():
            orbit = orbits[self.orbit_numbers[bound.basis]]
            orbit.bounds.append(bound)
            orbit.lower = max(orbit.lower, bound.lower)
        return orbits

    def orbit_of(self, bound: Bound) -> Orbit:
        return self.orbits[self.orbit_numbers[bound.basis]]

    def implying(self, orbit: Orbit) -> Orbit:
        """For a bound that is only implied: the first orbit inside whose record states it."""
        return self.orbits[self.origins[orbit.number]]

    @cached_property
    def origins(self) -> list[int]:
        """For each orbit, the first one in it that has the same bound."""
        origins: list[int] = []
        for orbit, below in zip(self.orbits, self.atlas.below, strict=True):
            alike = (origins[n] for n in below if self.orbits[n].lower == orbit.lower)
            origins.append(min(alike, default=orbit.number))
        return origins

    def support(self, bound: Bound) -> list[Bound]:
        """The bound and all that it rests on, latest first."""
        needed = {bound.record}
        for earlier in reversed(self.bounds.values()):
            if earlier.record in needed:
                needed.update(earlier.cites)
        return [self.bounds[index] for index in sorted(needed, reverse=True)]


def read_bound(records: list[Record], index: int) -> Bound:
    pieces = [index]
    while 0 < (previous := records[pieces[0]].get("previous", 0)) < pieces[0]:
        if records[previous]["type"] != "part":
            break
        pieces.insert(0, previous)
    chain = [records[piece] for piece in pieces]
    cites = {chain[0][name] for name in ("source", "previous") if name in chain[0]}
    for record in chain:
        if "sources" in record:
            cites.update(np.unique(unpack_array(record["sources"])).tolist())
    basis, lower = tuple(records[index]["basis"]), records[index]["lower"]
    return Bound(index, basis, lower, rule_of(chain), tuple(pieces), tuple(sorted(cites)))


def rule_of(chain: list[Record]) -> Rule:
    last = chain[-1]
    match last["rule"]:
        case "transport":
            return Rule.TRANSPORT
        case "pencil":
            is_vector = 1 in (last["pencil"]["rows"], last["pencil"]["columns"])
            return Rule.FLATTENING if is_vector else Rule.PENCIL
        case "forced":
            return Rule.FORCED if last["forced"] else Rule.FLATTENING
        case "span":
            return Rule.SPAN
        case "cited":
            return Rule.CITED
    completes = any(record["completion"]["terms"]["count"] for record in chain)
    return Rule.COMPLETION if completes else Rule.TREE


def abridged(name: str, ellipsis: str = "…") -> str:
    """A digest is cut to the 12 digits that its file's name has."""
    family, _, digest = name.partition(":")
    return f"{family}:{digest[:12]}{ellipsis}" if digest else name


def outline_of(outcome: Outcome) -> Outline:
    """Of the very bytes that mmcheck verified: a search may have replaced the file since."""
    records = read_records(outcome.path)
    with outcome.path.open("rb") as stream:
        if hashlib.file_digest(stream, "sha256").hexdigest() != outcome.sha256:
            raise UserError(f"{outcome.path}: the file changed while it was being checked")
    return Outline(records)
