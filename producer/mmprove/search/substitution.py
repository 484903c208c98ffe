"""Substitution: the counting tree of one step, which needs no search.

Some first factor does not vanish on a given vector v. So if every hyperplane that misses v has the
bound r, then S needs r + 1 terms. The tree cites those hyperplanes and v, and nothing else.
"""

import numpy as np

from mmprove.algebra.linear import Array, null_space, projective_points
from mmprove.bounds.table import Proof
from mmprove.orbits.atlas import Atlas
from mmprove.search.tree.capping import capping
from mmprove.search.tree.recording import Trace, TreeWriter, refutation_by


def by_substitution(atlas: Atlas, orbit: int, lowers: Array, terms: int) -> Proof | None:
    """One more than `terms`, which must be the best bound of a hyperplane."""
    q, basis = atlas.q, atlas.bases[orbit]
    caps = terms - lowers[atlas.kernels[orbit]].astype(np.int64)
    if len(basis) < 2 or terms < 1 or caps.all():
        return None
    points = projective_points(q, len(basis))
    unseen = null_space(points[caps > 0], q)  # by every point that a term can have
    if len(unseen) == 0:
        return None
    vectors = projective_points(q, len(unseen)) @ unseen % q
    lines = atlas.numbers((vectors @ basis)[:, None])
    bounds = lowers[atlas.orbits_of(lines)]
    if bounds.max() < 1:
        return None
    # Neighbouring orbits then choose alike, and cite the same few.
    least = np.where(bounds > 0, bounds, terms + 1).argmin()
    mirrors, trace = capping(atlas, orbit, terms, caps, points @ vectors[least] % q > 0)
    last = Trace.joined([trace, refutation_by(int(lines[least]), floor=1)])
    return TreeWriter(atlas, orbit, terms, lowers, mirrors, []).proof([], last)
