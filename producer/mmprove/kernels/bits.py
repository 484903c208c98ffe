"""Counts of the bits of a 64-bit word. In a kernel each is one instruction."""

WORD = 2**64 - 1


def popcount(word: int) -> int:
    return (int(word) & WORD).bit_count()


def leading_zeros(word: int) -> int:
    return 64 - (int(word) & WORD).bit_length()


def trailing_zeros(word: int) -> int:
    return popcount(~int(word) & int(word) - 1)
