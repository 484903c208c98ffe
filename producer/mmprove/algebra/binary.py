"""Elimination over F2, with each row as one Python integer: column j is bit j."""

import numpy as np


def row_words(matrix: np.ndarray) -> list[int]:
    """Of the entries mod 2."""
    octets = np.packbits(matrix & 1, axis=1, bitorder="little")
    data, width = octets.tobytes(), octets.shape[1]
    return [int.from_bytes(data[n * width : (n + 1) * width], "little") for n in range(len(matrix))]


def word_rows(words: list[int], columns: int) -> np.ndarray:
    width = (columns + 7) // 8
    data = b"".join(word.to_bytes(width, "little") for word in words)
    octets = np.frombuffer(data, dtype=np.uint8).reshape(len(words), width)
    return np.unpackbits(octets, axis=1, count=columns, bitorder="little").astype(np.int64)


def echelon(words: list[int]) -> dict[int, int]:
    """A basis of their span. Each row is held under its lowest bit, which is its pivot."""
    rows: dict[int, int] = {}
    for word in words:
        while (lowest := word & -word) in rows:
            word ^= rows[lowest]
        if word:
            rows[lowest] = word
    return rows


def binary_rank(matrix: np.ndarray) -> int:
    return len(echelon(row_words(matrix)))


def binary_row_reduce(matrix: np.ndarray) -> tuple[np.ndarray, list[int]]:
    rows = echelon(row_words(matrix))
    pivots, cleared = sorted(rows), 0
    for pivot in reversed(pivots):
        while later := rows[pivot] & cleared:
            rows[pivot] ^= rows[later & -later]
        cleared |= pivot
    reduced = word_rows([rows[pivot] for pivot in pivots], matrix.shape[1])
    return reduced, [pivot.bit_length() - 1 for pivot in pivots]
