"""The symmetries that fix an orbit's representative, and how they permute its points."""

from functools import lru_cache
from itertools import islice

import numpy as np

from mmprove.algebra.linear import Array, encode, projective_points, reciprocals
from mmprove.families.problem import Group
from mmprove.kernels.lanes import pack
from mmprove.kernels.permuting import permute_points
from mmprove.orbits.atlas import Atlas

# Uniformly random elements: this many generate the whole stabiliser, but for a rare miss that
# would only make a tree larger.
GENERATORS = 10
RANDOM_MIRRORS = 24


def actions(atlas: Atlas, orbit: int, elements: Array) -> Array:
    """actions[n, s]: the coordinates of element n applied to basis matrix s."""
    basis = atlas.bases[orbit]
    pivots = [np.flatnonzero(row)[-1] for row in basis]
    return atlas.group.images(elements, basis)[:, :, pivots]


def stabiliser_order(atlas: Atlas, orbit: int) -> int:
    return atlas.group.order // int(atlas.sizes[orbit])


@lru_cache(maxsize=4)
def random_pairs(group: Group) -> tuple[Array, Array]:
    """Random symmetries, and their inverses."""
    rng = np.random.default_rng([0, 2])
    elements = np.array([group.random(rng) for _ in range(RANDOM_MIRRORS)])
    return elements, np.array([group.invert(element) for element in elements])


def random_mirrors(atlas: Atlas, orbit: int) -> Array:
    elements, inverses = random_pairs(atlas.group)
    images = atlas.numbers(atlas.group.images(elements, atlas.bases[orbit]))
    return atlas.group.compose(inverses, atlas.carriers(images))


def stabiliser(atlas: Atlas, orbit: int, most: int) -> Array:
    """One symmetry for each way to permute the points, the identity first; at most `most`."""
    group, rng = atlas.group, np.random.default_rng(orbit)
    if orbit == atlas.top:
        return generated(atlas, orbit, group.generators(), most)  # fewer, and known to be enough
    random = np.array([group.random(rng) for _ in range(GENERATORS)])
    carriers = atlas.carriers(atlas.numbers(group.images(random, atlas.bases[orbit])))
    generators = group.compose(np.array([group.invert(g) for g in carriers]), random)
    return generated(atlas, orbit, generators, most)


def generated(atlas: Atlas, orbit: int, generators: Array, most: int) -> Array:
    """As `stabiliser`, from these of its elements. One is used only if the others miss it."""
    group, q, scales = atlas.group, atlas.q, reciprocals(atlas.q)
    seen: set[bytes] = set()

    def keys_of(elements: Array) -> list[bytes]:
        matrices = actions(atlas, orbit, elements).reshape(len(elements), -1)
        first = matrices[np.arange(len(matrices)), (matrices != 0).argmax(axis=1)]
        keys = np.ascontiguousarray(matrices * scales[first, None] % q, dtype=np.uint8)
        return keys.view(f"V{keys.shape[1]}").ravel().tolist()

    def unseen(elements: Array) -> Array:
        places = {key: n for n, key in enumerate(keys_of(elements)) if key not in seen}
        fresh = list(islice(places, most - len(seen)))
        seen.update(fresh)
        return elements[[places[key] for key in fresh]]

    found, used = [unseen(group.identity[None])], generators[:0]
    for generator, key in zip(generators, keys_of(generators), strict=True):
        if key in seen or len(seen) >= most:
            continue
        used = np.vstack([used, generator])
        frontier = unseen(group.compose(np.concatenate(found), generator[None]))
        while len(frontier):
            found.append(frontier)
            products = group.compose(frontier[:, None], used).reshape(-1, len(generator))
            frontier = unseen(products) if len(seen) < most else products[:0]
    return np.concatenate(found)


def permutations(atlas: Atlas, orbit: int, elements: Array, points: Array) -> np.ndarray:
    """permutations[n, i]: the point that mirror n sends points[i] to, as the format defines it."""
    q, dimension = atlas.q, int(atlas.dimensions[orbit])
    codes = encode(projective_points(q, dimension)[points], q)
    maps = pack(actions(atlas, orbit, elements).swapaxes(1, 2), q)
    moved = np.empty((len(elements), len(points)), dtype=np.int16)
    permute_points(atlas.lanes, np.ascontiguousarray(maps), codes, moved)
    return moved
