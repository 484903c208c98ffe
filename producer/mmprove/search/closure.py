"""The bounds that follow from some proofs by the rules that need no search.

Those are transport, substitution and setting aside. They change thousands of bounds whenever a
small orbit rises, and few of these end up in a certificate. So only the numbers are kept, with
their history, and a record is made once it is asked for, from the bounds that first allowed it.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from copy import copy

import numpy as np

from mmcheck.limits import LIMITS
from mmprove.algebra.linear import projective_points
from mmprove.bounds.table import FOREIGN_KEYS, KEYS_PER_ORBIT, Proof, Table, key_of
from mmprove.kernels.lanes import pack
from mmprove.kernels.lattice import carry_up
from mmprove.search.aside import (
    bound_by_setting_aside,
    by_setting_aside,
    can_set_aside,
    replace_spans,
)
from mmprove.search.pencil import by_pencil
from mmprove.search.substitution import by_substitution
from mmprove.search.transport import by_transport, restated


class Closure:
    def __init__(self, given: Table) -> None:
        """`given` holds the proofs of earlier certificates, and is taken over."""
        self.given, self.atlas = given, given.atlas
        atlas = self.atlas
        self.lowers: np.ndarray = given.lowers.astype(np.int16)
        self.risen, self.due = np.ones(len(atlas), dtype=bool), np.ones(len(atlas), dtype=bool)
        self.points = pack(projective_points(atlas.q, atlas.problem.dimension), atlas.q)
        self.found: dict[int, Proof] = {}  # by searches
        self.derived: dict[int, Proof] = {}
        self.waiting: dict[int, list[Proof]] = defaultdict(list)  # by dimension
        self.history: list[np.ndarray] = []
        self.sets_aside = False
        lines = atlas.of_dimension(1)
        for orbit in (0, *lines, atlas.top):
            self.add(by_pencil(atlas, orbit, int(self.lowers[orbit])))
        # Substitution cites the bound of a line, which a zero slice does not have.
        self.most_substituted = LIMITS["bound of a tree"] if self.lowers[lines].all() else 0
        self.close()

    def add(self, proof: Proof | None) -> None:
        """If it raises its orbit. What it cites must hold already."""
        if proof and proof.lower > self.lowers[proof.orbit]:
            self.found[proof.key] = proof
            self.lowers[proof.orbit], self.risen[proof.orbit] = proof.lower, True

    def offer(self, proof: Proof) -> None:
        """It is added once all that it cites holds."""
        self.waiting[int(self.atlas.dimensions[proof.orbit])].append(proof)

    def start_setting_aside(self) -> None:
        if not self.sets_aside and can_set_aside(self.atlas) and replace_spans(self.given):
            self.sets_aside = True
            self.close()

    def close(self) -> None:
        atlas, links = self.atlas, (self.atlas.down, self.atlas.up)
        for dimension, (start, stop) in enumerate(atlas.ranges):
            state = (dimension, start, stop), self.most_substituted, self.lowers
            carry_up(atlas.lanes, *links, self.points, *state, self.risen, self.due)
            for orbit in range(start, stop) if self.sets_aside else ():
                if (lower := bound_by_setting_aside(atlas, orbit, self.lowers)) > self.lowers[
                    orbit
                ]:
                    self.lowers[orbit], self.risen[orbit] = lower, True
            self.admit(dimension)
            carry_up(atlas.lanes, *links, self.points, *state, self.risen, self.due)
        if not self.history or not np.array_equal(self.history[-1], self.lowers):
            self.history.append(self.lowers.copy())

    def admit(self, dimension: int) -> None:
        for proof in sorted(self.waiting.pop(dimension, ()), key=lambda proof: proof.key):
            if proof.lower > self.lowers[proof.orbit]:
                orbits, lowers = np.divmod(np.array(proof.cited(), dtype=np.int64), KEYS_PER_ORBIT)
                (self.add if (self.lowers[orbits] >= lowers).all() else self.offer)(proof)

    def proof_of(self, key: int) -> Proof:
        """Of a bound that holds."""
        known = self.given.proofs.get(key) or self.found.get(key) or self.derived.get(key)
        return known or self.derived.setdefault(key, self.derive(*divmod(key, KEYS_PER_ORBIT)))

    def derive(self, orbit: int, lower: int) -> Proof:
        atlas = self.atlas
        lowers = self.history[bisect_left(self.history, lower, key=lambda each: each[orbit])]
        best = lowers[atlas.kernels[orbit]].max(initial=-1)
        proof = by_transport(atlas, orbit, lowers, lower) if best >= lower else None
        if not proof and best == lower - 1 and lower <= self.most_substituted:
            proof = by_substitution(atlas, orbit, lowers, lower - 1)
        if not proof and self.sets_aside:
            proof = by_setting_aside(atlas, orbit, lowers, lower)
        keys = (int(key_of(orbit, higher)) for higher in range(lower + 1, lowers[orbit] + 1))
        stronger = (self.given.proofs.get(key) or self.found.get(key) for key in keys)
        return proof or restated(atlas, next(filter(None, stronger)), lower)

    def resting_on(self, orbits: Iterable[int]) -> dict[int, Proof]:
        """What the best bounds of these need beyond the given proofs, each after what it cites."""
        proofs: dict[int, Proof] = {}

        def supply(key: int) -> None:
            if key < FOREIGN_KEYS and key not in proofs and key not in self.given.proofs:
                proof = self.proof_of(key)
                for cited in proof.cited():
                    supply(cited)
                proofs[key] = proof

        for orbit in orbits:
            supply(int(key_of(orbit, int(self.lowers[orbit]))))
        return proofs

    def table(self, trim: bool) -> Table:
        """With every record made; with `trim`, only those that the bound of T needs."""
        table = copy(self.given)
        table.lowers, table.proofs = table.lowers.copy(), dict(table.proofs)
        table.trim = trim or len(self.atlas) >= LIMITS["number of records"]
        orbits = [self.atlas.top] if table.trim else range(len(self.atlas))
        for proof in self.resting_on(orbits).values():
            table.add(proof)
        return table
