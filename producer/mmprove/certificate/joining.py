"""Compares two verified certificates of one array, and takes the better side of each."""

from dataclasses import dataclass
from math import inf

from mmcheck.verify import Outcome
from mmprove.algebra.tensor import Scheme
from mmprove.certificate.arrays import Record
from mmprove.certificate.records import decomposition_record, scheme_of


@dataclass(frozen=True)
class Verified:
    outcome: Outcome
    records: list[Record]  # the header first

    @property
    def lower(self) -> int:
        return bounds_of(self.outcome)[0]

    @property
    def upper(self) -> float:
        return bounds_of(self.outcome)[1]

    @property
    def axis(self) -> int:
        return self.records[0].get("axis", 0)

    def has_array_of(self, other: "Verified") -> bool:
        ours, theirs = self.outcome.theorem, other.outcome.theorem
        return bool(ours and theirs and ours.digests & theirs.digests)

    def has_table_of(self, other: "Verified") -> bool:
        """Whether it bounds each of the other's subspaces at least as well."""
        if not other.outcome.bounds:
            return True
        quotients = [each.records[0].get("quotient") for each in (self, other)]
        if self.axis != other.axis or quotients[0] != quotients[1]:
            return False
        best = {b.basis: b.lower for b in sorted(self.outcome.bounds, key=lambda b: b.lower)}
        return all(best.get(bound.basis, 0) >= bound.lower for bound in other.outcome.bounds)

    def covers(self, other: "Verified") -> bool:
        """Whether nothing that the other proves would be lost with it."""
        is_as_strong = self.lower >= other.lower and self.upper <= other.upper
        return self.has_array_of(other) and is_as_strong and self.has_table_of(other)


def bounds_of(outcome: Outcome) -> tuple[int, float]:
    """A missing side is worse than any other."""
    assert outcome.theorem is not None
    lower, upper = outcome.theorem.lower, outcome.theorem.upper
    return -1 if lower is None else lower, inf if upper is None else upper


def shortest_scheme(records: list[Record], axis: int) -> Scheme | None:
    """With that axis of the array first."""
    schemes = [scheme_of(record) for record in records if record["type"] == "decomposition"]
    if not schemes:
        return None
    return min(schemes, key=len).moved(0, records[0].get("axis", 0)).moved(axis, 0)


def joined(new: Verified, old: Verified, keeps_table: bool) -> list[Record]:
    """The better proof with the better scheme. On a tie, that of the new file."""
    has_more = keeps_table and old.has_table_of(new) and not new.has_table_of(old)
    proof = old if old.lower > new.lower or (old.lower == new.lower and has_more) else new
    shorter = old if old.upper < new.upper else new
    if shorter is proof or (scheme := shortest_scheme(shorter.records, proof.axis)) is None:
        return proof.records
    return with_scheme(proof.records, scheme)


def with_scheme(records: list[Record], scheme: Scheme) -> list[Record]:
    """In place of their own. It has the restricted axis first."""
    header, *body = records
    while body and body[-1]["type"] == "decomposition":  # any other must stay, for the numbering
        body.pop()
    claim = header["claim"] | {"upper": len(scheme)}
    return [header | {"claim": claim}, *body, decomposition_record(scheme)]
