"""An arena whose rows, mirrors and pencils are in proportion to the work that it may cost."""

from functools import cached_property, lru_cache

import numpy as np

from mmprove.algebra.linear import Array, gaussian_binomial
from mmprove.kernels.pencils import LONGEST_PENCIL
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.numbering import count_subspaces
from mmprove.orbits.stabiliser import GENERATORS, generated, random_mirrors, stabiliser_order
from mmprove.search.completion import Completer
from mmprove.search.tree.arena import MANY_POINTS, MIRROR_ENTRIES, Arena, Goal
from mmprove.search.tree.flats import WORK_FOR_A_FLAT, Flats

ANCHORED_ENTRIES = 2**26  # as MIRROR_ENTRIES, for the mirrors that fix an anchor
MOST_LIVE_POINTS = 2**12  # the LP is dense
MOST_LISTED = 2**24  # subspaces
MOST_PENCIL_SPACES = 2**15  # of one dimension, for completion to choose from
LEAST_WIDTH, MOST_WIDTH = 2**14, 2**18
FULL_OUTLAY = 2**28  # which affords whatever a tree can use
WORK_FOR_AN_ARENA = 3 * 10**4


class LeanArena(Arena):
    def __init__(self, goal: Goal, outlay: int = FULL_OUTLAY) -> None:
        super().__init__(goal)
        self.outlay = outlay
        self.is_wide = len(self.live) > MANY_POINTS
        most_width = LEAST_WIDTH if self.is_wide else MOST_WIDTH
        self.width = int(np.clip(outlay // 1000, LEAST_WIDTH, most_width))

    @property
    def listing_work(self) -> int | None:
        """None if the rows cannot be listed, or if so few points are live that flats are fewer."""
        subspaces, live = count_subspaces(self.atlas.q, self.dimension), len(self.live)
        if self.is_wide or subspaces > MOST_LISTED or 2**live < subspaces:
            return None
        return subspaces * (self.atlas.work_for_a_label + live // 256)

    @cached_property
    def listed_rows(self) -> Flats | None:
        work = self.listing_work
        return (
            None if work is None or work > self.outlay else Flats(*self.capacity_rows, True, work)
        )

    @property
    def work_for_a_mirror(self) -> int:
        return 100 + len(self.live) * (1 if self.atlas.q == 2 else 3) // 20

    @property
    def usable_mirrors(self) -> int:
        """How many it would have at any outlay."""
        if self.anchor is not None:
            kernel = int(self.atlas.kernels[self.goal.orbit][self.anchor])
            return stabiliser_order(self.atlas, kernel)
        most = MIRROR_ENTRIES // (len(self.live) + 512)
        return min(stabiliser_order(self.atlas, self.goal.orbit), most)

    @property
    def wanted_outlay(self) -> int:
        """The least with which a tree is as small as it gets."""
        return max(self.listing_work or 0, self.usable_mirrors * self.work_for_a_mirror)

    @property
    def is_affordable(self) -> bool:
        """Whether the outlay pays for the rows of the first frame."""
        flats = self.dimension * min(self.width, len(self.live) ** 2)
        return self.listed_rows is not None or 2 * WORK_FOR_A_FLAT * flats <= self.outlay

    @property
    def setup_work(self) -> int:
        listing = self.listed_rows.work if self.listed_rows else 0
        return WORK_FOR_AN_ARENA + listing + len(self.mirrors) * self.work_for_a_mirror

    @cached_property
    def anchor(self) -> int | None:
        """Of the live points with the fewest symmetries, the one that kills a representative."""
        atlas, orbit, points = self.atlas, self.goal.orbit, len(self.live) + 512
        if orbit != atlas.top or not self.is_wide or atlas.group.order * points <= MIRROR_ENTRIES:
            return None
        kernels = np.unique(atlas.kernels[orbit][self.live]).tolist()
        kernel = max(kernels, key=lambda each: atlas.sizes[each], default=0)
        if not kernel or stabiliser_order(atlas, kernel) * points > ANCHORED_ENTRIES:
            return None
        return int(np.flatnonzero(self.point_rows == atlas.number(atlas.bases[kernel]))[0])

    @cached_property
    def mirrors(self) -> Array:
        atlas, orbit = self.atlas, self.goal.orbit
        most = self.usable_mirrors
        if most * self.work_for_a_mirror > self.outlay:
            most = self.outlay // self.work_for_a_mirror
        if self.anchor is None:
            return mirrors_fixing(atlas, orbit, orbit, most)
        kernel = int(atlas.kernels[orbit][self.anchor])
        carriers = atlas.carriers(self.point_rows[atlas.kernels[orbit] == kernel])
        fixing = mirrors_fixing(atlas, orbit, kernel, most)
        return np.vstack([[atlas.group.invert(each) for each in carriers], fixing])

    @cached_property
    def completer(self) -> Completer:
        counts = (
            gaussian_binomial(self.dimension, k + 1, self.atlas.q) for k in range(LONGEST_PENCIL)
        )
        is_listed = self.listed_rows is not None
        longest = sum(is_listed or count <= MOST_PENCIL_SPACES for count in counts)
        return Completer(self.atlas, self.goal.orbit, self.terms, self.lowers, longest)


@lru_cache(maxsize=4)
def mirrors_fixing(atlas: Atlas, orbit: int, fixed: int, most: int) -> Array:
    """Of the first orbit's representative, from the symmetries that fix the second's."""
    if most <= 1:
        return atlas.group.identity[None]
    return generated(atlas, orbit, random_mirrors(atlas, fixed)[:GENERATORS], most)
