"""Rows on demand, for a frame of a tree whose subspaces are too many to list.

A *flat* is a span of points that the frame still allows. Any other row is implied by that of the
flat inside it. Flats are grown a point at a time; where those of one rank are too many, only the
ones with least room for more terms grow on. So they gather around the assumed points.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.flats import extend_flats
from mmprove.kernels.lanes import pack
from mmprove.orbits.numbering import count_subspaces, numbering_of, numbers_of_dimension
from mmprove.search.tree.arena import Arena

MOST_WORDS = 2**22  # in the masks of one rank
WORK_FOR_A_FLAT, WORK_FOR_A_RANK = 3, 1000


@dataclass
class Flats:
    """As `Arena.capacity_rows`, but a mask leaves out the points that the frame has excluded."""

    subspaces: Array
    masks: Array
    limits: Array
    is_complete: bool  # no row of use is missing
    work: int


def loads_of(masks: Array, path: Array) -> Array:
    """How many of the assumed points each row has."""
    return (masks[path >> 6] >> (path[:, None] & 63) & 1).sum(axis=0)


def flats_of(arena: Arena, path: Array, high: Array, width: int) -> Flats:
    """At most about `width` flats of each rank, for the frame with this path and these highs."""
    atlas, orbit, words = arena.atlas, arena.goal.orbit, len(arena.live) // 64 + 1
    places = np.union1d(np.flatnonzero(high > 0), path)
    points = pack(arena.points[arena.live[places]], atlas.q)
    numbering = numbering_of(atlas.q, arena.dimension)
    width = max(min(width, MOST_WORDS // words), len(points))
    parents = np.array([count_subspaces(atlas.q, arena.dimension) - 1])
    found = [(np.arange(0), np.zeros((words, 0), dtype=np.int64), np.arange(0))]
    is_complete, work = True, 0
    for rank in range(1, arena.dimension):
        size = min(width, len(parents) * len(points))
        children, masks = np.empty((size, 2), np.int64), np.zeros((size, words), np.int64)
        grown, count = extend_flats(
            atlas.lanes, numbering, parents, points, places, children, masks
        )
        is_complete &= grown == len(parents)
        inner, first, same = np.unique(children[:count, 0], return_index=True, return_inverse=True)
        subspaces, masks = atlas.inside(orbit, inner), masks[first].T
        limits = arena.limits(subspaces)
        if rank > 1:  # a flat is implied by a larger one with the same limit
            implied = children[:count, 1][limits[same] <= found[-1][2][children[:count, 1]]]
            found[-1] = without(found[-1], implied)
        members = np.bitwise_count(masks.view(np.uint64)).sum(axis=0, dtype=np.int64)
        tightest = np.lexsort((-members, limits - loads_of(masks, path)))
        found.append((subspaces[tightest], masks[:, tightest], limits[tightest]))
        parents = inner[tightest]
        work += WORK_FOR_A_RANK + WORK_FOR_A_FLAT * (count + len(inner)) + grown * len(points) // 4
    if not is_complete and len(arena.points) * words <= MOST_WORDS // 16:
        found.append(widest_rows(arena))
    # The search scans from the end, where it expects the rows with the fewest points.
    subspaces, masks, limits = (np.concatenate(c[::-1], axis=-1) for c in zip(*found, strict=True))
    return Flats(subspaces, np.ascontiguousarray(masks), limits, is_complete, work)


def without(rows: tuple[Array, Array, Array], dropped: Array) -> tuple[Array, Array, Array]:
    subspaces, masks, limits = (np.delete(column, dropped, axis=-1) for column in rows)
    return subspaces, masks, limits


@lru_cache(maxsize=1)
def widest_rows(arena: Arena) -> tuple[Array, Array, Array]:
    """Those of single vectors: the first factors are the columns of a code with these weights."""
    inner = numbers_of_dimension(arena.atlas.q, arena.dimension, 1)
    subspaces = arena.atlas.inside(arena.goal.orbit, inner)
    return subspaces, arena.masks(inner, arena.points[arena.live]), arena.limits(subspaces)
