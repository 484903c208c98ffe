"""How linear maps permute the points of a space."""

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.ladder import point_number
from mmprove.kernels.lanes import Lanes, add, kernel, order


@kernel
def permute_points(lanes: Lanes, maps: Array, codes: Array, moved: np.ndarray) -> None:
    """maps[n, i] is the image of unit vector i. Writes the point of the image of each code."""
    q, size = order(lanes), 1
    for _ in range(maps.shape[1]):
        size *= q
    images = np.empty(size, dtype=np.int64)
    images[0] = 0
    for n in range(len(maps)):
        place = 1
        for i in range(maps.shape[1]):
            # No point has a code past twice the last place.
            for code in range(place, place * (q if i + 1 < maps.shape[1] else 2)):
                images[code] = add(lanes, images[code - place], maps[n, i])
            place *= q
        for p in range(len(codes)):
            moved[n, p] = point_number(lanes, images[codes[p]])
