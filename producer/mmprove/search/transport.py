"""Transport: a bound on a subspace of S, or on an image of one, holds for S."""

from mmprove.algebra.linear import Array
from mmprove.bounds.table import Proof, bound_proof, key_of
from mmprove.certificate.arrays import pack_array
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.numbering import kernels_of_points


def by_transport(atlas: Atlas, orbit: int, lowers: Array, lower: int | None = None) -> Proof | None:
    """The best bound of a hyperplane, or `lower` if that is all that is wanted."""
    if orbit == 0:
        return None
    bounds = lowers[atlas.kernels[orbit]]
    inner = kernels_of_points(atlas.q, int(atlas.dimensions[orbit]))[bounds == bounds.max()]
    best = atlas.inside(orbit, inner.min(keepdims=True))
    source = int(atlas.orbits_of(best)[0])
    lower, symmetry = int(lowers[source]) if lower is None else lower, atlas.carriers(best)
    witness = {"source": key_of(source, int(lowers[source])), "symmetry": pack_array(symmetry)}
    return bound_proof(atlas, orbit, lower, "transport", **witness)


def restated(atlas: Atlas, proof: Proof, lower: int) -> Proof:
    """A weaker bound on the same orbit, for a record that cites just that one."""
    identity = pack_array(atlas.group.identity)
    return bound_proof(atlas, proof.orbit, lower, "transport", source=proof.key, symmetry=identity)
