import numpy as np
import pytest

from mmcheck.core.records import Bound
from mmcheck.core.rules.tree import read_combinations, read_mirrors, read_rows
from mmcheck.core.tensor import MatrixProblem, Subspace
from tests.builders import packed
from tests.corpus import plain
from tests.corpus.case import family, sums

SHAPE = (2, 2, 3)
SYMMETRIES = [
    [0, 1, 1, 0, 1, 0, 1, 1, 0],
    [1, 1, 0, 1, 1, 1, 1, 1, 0],
    [0, 0, 1, 1, 1, 1, 0, 0, 1],
]
# All of A, in a basis whose coordinates are not its entries.
BASES = {2: [3, 6, 12, 8], 3: [5, 15, 45, 54]}


def image(symmetry, code, q):
    matrix = np.reshape(plain.digits(code, q, 4), (2, 2))
    left, right = np.reshape(symmetry[1:], (2, 2, 2))
    return left @ (matrix.T if symmetry[0] else matrix) @ right % q


def coordinates(matrix, q):
    basis = [plain.digits(code, q, 4) for code in BASES[q]]
    every = np.array([plain.digits(code, q, 4) for code in range(q**4)])
    return every[(every @ basis % q == matrix.ravel()).all(axis=1)][0]


@pytest.mark.parametrize("q", [2, 3])
def test_rows_follow_the_definitions(q):
    points, terms, sources = np.array(plain.points(q, 4)), 9, [7, 4, 7]
    facts = {4: Bound((1, q + q**2), 5), 7: Bound((1 + q**3,), 11)}
    rng = np.random.default_rng(q)
    families = [family(m, n, rng.integers(q, size=8 * m * n)) for m, n in [(2, 3), (3, 1), (3, 3)]]
    wanted = []
    for source, carrier in zip(sources, SYMMETRIES, strict=True):
        inside = [coordinates(image(carrier, code, q), q) for code in facts[source].basis]
        wanted.append((~(inside @ points.T % q).any(axis=0), terms - facts[source].lower))
    for pencil in plain.pencils_of(families, 4):
        side = min(pencil.shape[1:])
        total = plain.rank(plain.flattened(pencil, plain.tensor(q, SHAPE, BASES[q]), q), q)
        loads = [side - plain.rank(plain.value(pencil, a, q), q) for a in points]
        wanted.append((loads, side * terms - total))

    record = packed({"sources": sources, "carriers": SYMMETRIES, "pencils": families})
    loads, limits = read_rows(record, Subspace(MatrixProblem(q, SHAPE), BASES[q]), facts, terms)
    assert np.array_equal(loads, [row for row, _ in wanted])
    assert limits.tolist() == [limit for _, limit in wanted]
    # Exact, and a byte for each load, or the largest table would not fit in memory.
    assert (loads.dtype, limits.dtype) == (np.uint8, np.int64)


@pytest.mark.parametrize("q", [2, 3])
def test_mirrors_follow_the_definition(q):
    points, space = plain.points(q, 4), Subspace(MatrixProblem(q, SHAPE), BASES[q])
    permutations = read_mirrors(packed({"mirrors": SYMMETRIES}), space)
    assert permutations.dtype == np.uint16
    for symmetry, permutation in zip(SYMMETRIES, permutations, strict=True):
        moved = [coordinates(image(symmetry, code, q), q) for code in BASES[q]]
        for point, index in zip(points, permutation, strict=True):
            vector = np.dot(moved, point) % q
            assert points[index] == (vector * pow(plain.leading(vector), -1, q) % q).tolist()


def test_each_combination_sums_its_own_gaps():
    arrays = packed(sums((7,), (1, (2, 5), (2, 6), (5, 0)), (0,), (3, (1, 300))))
    loads, limits = np.arange(12, dtype=np.uint8).reshape(6, 2), np.arange(6) * 10 - 20
    found = [(c.tolist(), b) for c, b in read_combinations(arrays, 4, loads, limits, 9)]
    assert found == [([-7, -7], -63), ([43, 54], -9), ([0, 0], 0), ([597, 897], -3027)]
