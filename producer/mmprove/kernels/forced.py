"""The cases of a forced product, in the order of an odometer."""

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.lanes import Lanes, add, insert, kernel, order


@kernel
def least_flattening(lanes: Lanes, chosen: Array, others: Array, beaten: int) -> int:
    """The least, over all cases, of the better of two flattenings; at most `beaten` if it fails.

    Both arrays are [slice, side, line]: the packed rows of each slice, and its packed columns.
    """
    others = others.copy()
    digits = np.zeros(len(chosen) * len(others), dtype=np.int64)
    echelon = np.zeros(64, dtype=np.int64)
    least = 64
    while True:
        best = 0
        for side in range(2):
            echelon[: others.shape[2]] = 0
            rank = 0
            for i in range(len(others)):
                for line in range(others.shape[2] if rank < least and best < least else 0):
                    rank += insert(lanes, echelon, others[i, side, line]) >= 0
            best = max(best, rank)
        least = min(least, best)
        digit = 0
        while digit < len(digits):
            i, j = divmod(digit, len(chosen))
            for side in range(2):
                for line in range(others.shape[2]):
                    others[i, side, line] = add(lanes, others[i, side, line], chosen[j, side, line])
            digits[digit] = (digits[digit] + 1) % order(lanes)
            if digits[digit]:
                break
            digit += 1
        if digit == len(digits) or least <= beaten:
            return least
