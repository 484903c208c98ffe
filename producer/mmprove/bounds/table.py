"""The best proved bound on each orbit, with the records behind it.

Until a certificate is written, records cite bounds by key and not by position. The key of an
orbit's bound depends only on the orbit and the value, so any process can work it out.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from mmcheck.limits import LIMITS
from mmprove.algebra.linear import Array, decode
from mmprove.algebra.tensor import Scheme
from mmprove.bounds.lowers import Bounds
from mmprove.certificate.arrays import Record, pack_array, unpack_array
from mmprove.certificate.header import header_record, problem_of, quotient_of
from mmprove.certificate.records import decomposition_record, scheme_of
from mmprove.certificate.words import with_elements, with_words
from mmprove.families.problem import Problem
from mmprove.orbits.atlas import Atlas

KEYS_PER_ORBIT = 2**11
FOREIGN_KEYS = 2**31  # from here on: bounds on a subspace that is no representative


def key_of(orbit: int | Array, lower: int | Array) -> int | Array:
    return orbit * KEYS_PER_ORBIT + lower


@dataclass(frozen=True)
class Proof:
    """A bound record, after the parts of its tree if it has any.

    The `previous` of each record after the first is the record before it, whatever it says.
    """

    key: int
    records: list[Record]

    @property
    def orbit(self) -> int:
        return self.key // KEYS_PER_ORBIT

    @property
    def lower(self) -> int:
        return self.records[-1]["lower"]

    @property
    def rule(self) -> str:
        return self.records[-1]["rule"]

    @property
    def sets_aside(self) -> bool:
        return "aside" in self.records[-1]

    def cited(self) -> list[int]:
        keys = {self.records[0][name] for name in ("source", "previous") if name in self.records[0]}
        for record in self.records:
            if "sources" in record:
                keys.update(np.unique(unpack_array(record["sources"])).tolist())
        return sorted(keys)


def bound_proof(atlas: Atlas, orbit: int, lower: int, rule: str, **witness: object) -> Proof:
    record = {"type": "bound", "basis": atlas.codes(orbit), "lower": lower, "rule": rule, **witness}
    return Proof(int(key_of(orbit, lower)), [record])


def renumbered(record: Record, numbers: dict[int, int]) -> Record:
    """The record with every citation translated."""
    changed = dict(record)
    for name in {"source", "previous"} & record.keys():
        changed[name] = numbers[record[name]]
    if "sources" in record:
        sources, where = np.unique(unpack_array(record["sources"]), return_inverse=True)
        changed["sources"] = pack_array(np.array([numbers[s] for s in sources.tolist()])[where])
    return changed


class Table(Bounds):
    """Its records hold each symmetry as an element of the problem's group, in either format."""

    def __init__(self, problem: Problem, trim: bool = False) -> None:
        super().__init__(problem)
        self.trim = trim  # its certificate leaves out the bounds that the theorem does not need
        self.proofs: dict[int, Proof] = {}  # in an order in which each follows what it cites
        self.scheme: Scheme | None = None
        self.sets_aside = self.has_span = False  # in any of the proofs

    def add(self, proof: Proof) -> None:
        kept = self.proofs.setdefault(proof.key, proof)
        self.sets_aside |= kept.sets_aside
        self.has_span |= kept.rule == "span"
        if proof.key < FOREIGN_KEYS:
            self.note(proof.orbit, proof.lower)

    def offer(self, proof: Proof | None) -> bool:
        """Adds the proof if it raises its orbit."""
        if proof is None or proof.lower <= self.lowers[proof.orbit]:
            return False
        self.add(proof)
        return True

    def add_scheme(self, scheme: Scheme) -> None:
        if self.scheme is None or len(scheme) < len(self.scheme):
            self.scheme = scheme

    def best(self, orbit: int) -> Proof:
        return self.proofs[int(key_of(orbit, int(self.lowers[orbit])))]

    def resting_on(self, keys: Iterable[int]) -> list[Proof]:
        """These proofs and all that they rest on, each after those that it cites."""
        needed = set(keys)
        for proof in reversed(self.proofs.values()):
            if proof.key in needed:
                needed.update(proof.cited())
        return [proof for proof in self.proofs.values() if proof.key in needed]

    def trimmed(self) -> list[Proof]:
        """What the best bound of each orbit needs; that of T alone, with `trim` or if a file could
        not hold the rest."""
        proved = np.flatnonzero(self.lowers >= 0).tolist()
        proofs = self.resting_on(self.best(orbit).key for orbit in proved) if not self.trim else []
        is_too_long = sum(len(proof.records) for proof in proofs) + 2 > LIMITS["number of records"]
        if self.trim or is_too_long:
            roots = [self.atlas.top] if self.atlas.top in proved else proved
            return self.resting_on(self.best(orbit).key for orbit in roots)
        return proofs

    def records_of(self, proofs: list[Proof]) -> Iterator[Record]:
        """The records as they stand after a header, citing by position."""
        positions: dict[int, int] = {}
        position = 0
        for proof in proofs:
            for n, record in enumerate(proof.records):
                yield renumbered(record | {"previous": proof.key} if n else record, positions)
                positions[proof.key] = position = position + 1

    def proof_at(self, position: int | None) -> Proof | None:
        """The proof to which that record of the certificate belongs."""
        owners = (proof for proof in self.trimmed() for _ in proof.records)
        return dict(enumerate(owners, start=1)).get(position or 0)

    def certificate(self) -> Iterator[Record]:
        """The header and the records, as they stand in a file."""
        return with_words(self.contents(), self.problem)

    def contents(self) -> Iterator[Record]:
        lower = int(self.lowers[self.atlas.top])
        upper = None if self.scheme is None else len(self.scheme)
        proofs = self.trimmed()
        sets_aside = any(proof.sets_aside for proof in proofs)
        yield header_record(self.problem, lower if lower >= 0 else None, upper, sets_aside)
        yield from self.records_of(proofs)
        if self.scheme is not None:
            yield decomposition_record(self.scheme)

    def absorb(self, records: list[Record]) -> None:
        """Takes in the records of a verified certificate for the same problem, header first."""
        keys: dict[int, int] = {}
        parts: dict[int, list[Record]] = {}
        quotient = quotient_of(records[0])
        for position, record in enumerate(with_elements(records, self.problem.group)):
            if record["type"] == "decomposition":
                scheme = scheme_of(record)
                self.add_scheme(quotient.projected(scheme) if quotient else scheme)
            elif record["type"] != "header":
                earlier = parts.get(record.get("previous", 0), [])
                keys[position] = 0  # a part has no key, and no citation of one is read
                chain = [*earlier, renumbered(record, keys)]
                if record["type"] == "part":
                    parts[position] = chain
                else:
                    keys[position] = self.adopt(chain)

    def adopt(self, chain: list[Record]) -> int:
        """Files a proof under its orbit, by way of a transport if its basis is another one."""
        atlas, codes, lower = self.atlas, chain[-1]["basis"], chain[-1]["lower"]
        number = atlas.number(decode(codes, atlas.q, self.problem.dimension))
        orbit = int(atlas.orbits_of(np.array([number]))[0])
        if codes == atlas.codes(orbit):
            proof = Proof(int(key_of(orbit, lower)), chain)
            self.add(proof)
            return proof.key
        key = FOREIGN_KEYS + len(self.proofs)
        self.add(Proof(key, chain))
        back = atlas.group.invert(atlas.carriers(np.array([number]))[0])
        self.add(
            bound_proof(atlas, orbit, lower, "transport", source=key, symmetry=pack_array(back))
        )
        return key


def table_of(records: list[Record]) -> Table:
    """The table that a verified certificate holds."""
    table = Table(problem_of(records[0]))
    table.absorb(records)
    return table
