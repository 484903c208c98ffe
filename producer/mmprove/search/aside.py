"""A transport that gains a term for each vector that it sets aside on the other two axes.

T is some copies of one *core*. Every pair of subspaces on the core's other axes is tried, in all
the copies at once. In a matrix product they are combinations of the columns and of the rows of X.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from mmprove.algebra.linear import Array, null_space, ranks
from mmprove.bounds.table import FOREIGN_KEYS, Proof, Table, bound_proof, key_of
from mmprove.certificate.arrays import pack_array
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.numbering import count_subspaces, padded_bases

MOST_SUBSPACES = 400  # on one axis of the core


@dataclass(frozen=True)
class Choice:
    second: Array
    third: Array
    kept: int  # the number of the largest subspace that sees neither


def by_setting_aside(atlas: Atlas, orbit: int, lowers: Array) -> Proof | None:
    """The best bound, if it is above the orbit's own."""
    choices, copies = choices_of(atlas, orbit), atlas.problem.copies
    if not choices:
        return None
    kept = np.array([choice.kept for choice in choices])
    sources = atlas.orbits_of(kept)
    gains = np.array([copies * (len(choice.second) + len(choice.third)) for choice in choices])
    bounds = np.where(lowers[sources] >= 0, lowers[sources] + gains, -1)
    best = int(bounds.argmax())
    if bounds[best] <= lowers[orbit]:
        return None
    source, each = int(sources[best]), np.eye(copies, dtype=np.int64)
    return bound_proof(
        atlas,
        orbit,
        int(bounds[best]),
        "transport",
        source=key_of(source, int(lowers[source])),
        symmetry=pack_array(atlas.carriers(kept[best : best + 1])),
        aside={
            "second": pack_array(np.kron(choices[best].second, each)),
            "third": pack_array(np.kron(choices[best].third, each)),
        },
    )


def set_aside_in(table: Table, orbit: int) -> None:
    """Raises the orbit if it can, and if the table could then be written."""
    proof = by_setting_aside(table.atlas, orbit, table.lowers)
    if proof and replace_spans(table):
        table.add(proof)


def replace_spans(table: Table) -> bool:
    """All of them or none. In format 2, which has no copies, they may be past the limits."""
    lowers, replacements = np.full(len(table.atlas), -1), {}
    for key, proof in table.proofs.items() if table.has_span else ():
        if proof.rule == "span":
            other = key < FOREIGN_KEYS and by_setting_aside(table.atlas, proof.orbit, lowers)
            if not other or other.lower < proof.lower:
                return False
            replacements[key] = Proof(key, [other.records[0] | {"lower": proof.lower}])
        if key < FOREIGN_KEYS:
            lowers[proof.orbit] = max(lowers[proof.orbit], proof.lower)
    table.proofs.update(replacements)
    table.has_span = False
    return True


@lru_cache(maxsize=2**10)
def choices_of(atlas: Atlas, orbit: int) -> list[Choice]:
    q, basis, copies = atlas.q, atlas.bases[orbit], atlas.problem.copies
    core = atlas.problem.tensor(basis)[:, ::copies, ::copies]
    if copies == 1 or not orbit or count_subspaces(q, max(core.shape[1:])) > MOST_SUBSPACES:
        return []
    thirds = list(independent_slices(core.swapaxes(1, 2), q))
    choices = []
    for second, by_second in independent_slices(core, q):
        for third, by_third in thirds:
            if len(second) + len(third) and not (by_second @ third.T % q).any():
                seen = np.hstack([each.reshape(len(basis), -1) for each in (by_second, by_third)])
                spanning = np.vstack([null_space(seen.T, q) @ basis, 0 * basis[:1]])
                choices.append(Choice(second, third, atlas.number(spanning)))
    return choices


def independent_slices(core: Array, q: int) -> Iterator[tuple[Array, Array]]:
    """Each subspace of the middle axis whose slices are independent, with the core on it."""
    bases = subspaces_of(q, core.shape[1])
    dimensions = bases.any(axis=2).sum(axis=1)
    restricted = bases[:, None] @ core % q
    found = ranks(restricted.swapaxes(1, 2).reshape(*bases.shape[:2], -1), q)
    for n in np.flatnonzero(found == dimensions):
        used = bases[n].any(axis=1)
        yield bases[n][used], restricted[n][:, used]


@cache
def subspaces_of(q: int, length: int) -> Array:
    return padded_bases(q, length, np.arange(count_subspaces(q, length)))
