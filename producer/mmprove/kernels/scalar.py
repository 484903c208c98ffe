"""Decorators for kernels that allocate nothing.

Such kernels need no reference counts, which would otherwise take most of their time, as they pass
tuples of arrays to small functions.
"""

from numba import njit

WORD_BITS = 63  # words are signed, and kept positive

compiled = njit(cache=True, error_model="numpy", _nrt=False)
inlined = njit(cache=True, error_model="numpy", _nrt=False, forceinline=True)


@inlined
def count_bits(word: int) -> int:
    count = 0
    while word:  # compiles to one instruction
        word &= word - 1
        count += 1
    return count
