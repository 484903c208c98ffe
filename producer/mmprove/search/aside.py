"""A transport that gains a term for each vector that it sets aside on the other two axes.

T is some copies of one *core*. Every pair of subspaces on the core's other axes is tried, in all
the copies at once. In a matrix product they are combinations of the columns and of the rows of X.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from mmprove.algebra.linear import Array, ranks
from mmprove.bounds.table import FOREIGN_KEYS, Proof, Table, bound_proof, key_of
from mmprove.certificate.arrays import pack_array
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.numbering import count_subspaces, numbers_of_spans, padded_bases

MOST_SUBSPACES = 400  # on one axis of the core
MOST_ORBITS = 2**12  # each takes a millisecond


@dataclass(frozen=True)
class Choices:
    """Pairs of subspaces of the core's other axes, each as rows that zero rows pad."""

    seconds: np.ndarray
    thirds: np.ndarray
    kept: Array  # the number of the largest subspace that sees neither
    sources: Array  # its orbit
    gains: Array


def bound_by_setting_aside(atlas: Atlas, orbit: int, lowers: Array) -> int:
    choices = choices_of(atlas, orbit)
    return -1 if choices is None else int(bounds_from(choices, lowers).max(initial=-1))


def bounds_from(choices: Choices, lowers: Array) -> Array:
    return np.where(lowers[choices.sources] >= 0, lowers[choices.sources] + choices.gains, -1)


def by_setting_aside(atlas: Atlas, orbit: int, lowers: Array, lower: int) -> Proof | None:
    """A proof of that bound, if there is one. It cites the smallest subspace that will do."""
    choices = choices_of(atlas, orbit)
    if choices is None or not (enough := bounds_from(choices, lowers) >= lower).any():
        return None
    best = np.flatnonzero(enough)[choices.sources[enough].argmin()]
    source, each = int(choices.sources[best]), np.eye(atlas.problem.copies, dtype=np.int64)
    rows = {"second": choices.seconds[best], "third": choices.thirds[best]}
    return bound_proof(
        atlas,
        orbit,
        lower,
        "transport",
        source=key_of(source, int(lowers[source])),
        symmetry=pack_array(atlas.carriers(choices.kept[best : best + 1])),
        aside={name: pack_array(np.kron(m[m.any(axis=1)], each)) for name, m in rows.items()},
    )


def replace_spans(table: Table) -> bool:
    """All of them or none. In format 2, which has no copies, they may be past the limits."""
    lowers, replacements = np.full(len(table.atlas), -1), {}
    for key, proof in table.proofs.items() if table.has_span else ():
        if proof.rule == "span":
            if key >= FOREIGN_KEYS:
                return False
            if not (other := by_setting_aside(table.atlas, proof.orbit, lowers, proof.lower)):
                return False
            replacements[key] = other
        if key < FOREIGN_KEYS:
            lowers[proof.orbit] = max(lowers[proof.orbit], proof.lower)
    table.proofs.update(replacements)
    table.has_span = False
    return True


def can_set_aside(atlas: Atlas) -> bool:
    problem = atlas.problem
    longest = max(problem.array.shape[1:]) // problem.copies
    is_small = len(atlas) <= MOST_ORBITS and count_subspaces(atlas.q, longest) <= MOST_SUBSPACES
    return problem.copies > 1 and is_small


@lru_cache(maxsize=2 * MOST_ORBITS)
def choices_of(atlas: Atlas, orbit: int) -> Choices | None:
    if not orbit or not can_set_aside(atlas):
        return None
    q, basis, copies = atlas.q, atlas.bases[orbit], atlas.problem.copies
    core = atlas.problem.tensor(basis)[:, ::copies, ::copies]
    seconds, by_second = independent_slices(core, q)
    thirds, by_third = independent_slices(core.swapaxes(1, 2), q)
    i, j = np.nonzero(~(np.einsum("isxy,jzy->ijsxz", by_second, thirds) % q).any(axis=(2, 3, 4)))
    i, j = i[1:], j[1:]  # the first pair sets nothing aside
    seen = [each.reshape(len(each), len(basis), -1) for each in (by_second, by_third)]
    forms = np.concatenate([seen[0][i], seen[1][j]], axis=2).swapaxes(1, 2)
    kept = atlas.numbers(unseen_by(forms, q) @ basis)
    rows = seconds[i].any(axis=2).sum(axis=1) + thirds[j].any(axis=2).sum(axis=1)
    small = seconds[i].astype(np.uint8), thirds[j].astype(np.uint8)
    return Choices(*small, kept, atlas.orbits_of(kept), copies * rows)


def unseen_by(forms: Array, q: int) -> Array:
    """For each list of linear forms, vectors that span the space on which they all vanish."""
    length = forms.shape[2]
    reduced = padded_bases(q, length, numbers_of_spans(q, forms))
    pivots = length - 1 - (reduced[:, :, ::-1] != 0).argmax(axis=2)
    # With each row at the place of its pivot, the matrix is a projection.
    projections = np.einsum("nrp,nrc->ncp", pivots[..., None] == np.arange(length), reduced)
    return (np.eye(length, dtype=np.int64) - projections) % q


def independent_slices(core: Array, q: int) -> tuple[Array, Array]:
    """The subspaces of the middle axis whose slices are independent, and the core on each."""
    bases = subspaces_of(q, core.shape[1])
    restricted = bases[:, None] @ core % q
    found = ranks(restricted.swapaxes(1, 2).reshape(*bases.shape[:2], -1), q)
    are_independent = found == bases.any(axis=2).sum(axis=1)
    return bases[are_independent], restricted[are_independent]


@cache
def subspaces_of(q: int, length: int) -> Array:
    return padded_bases(q, length, np.arange(count_subspaces(q, length)))
