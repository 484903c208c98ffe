import numpy as np
import pytest

from mmcheck.core.field import Field, flattening, last_nonzero, ragged
from mmcheck.errors import Declined, Rejected
from tests.corpus import plain

FIELDS = [2, 3, 5, 251]


def random_matrices(q, count, height, width):
    """Of every rank, and with many zeros."""
    rng = np.random.default_rng([q, height, width])
    left = rng.integers(q, size=(count, height, height)) * rng.integers(2, size=(count, 1, height))
    right = rng.integers(q, size=(count, height, width)) * rng.integers(
        2, size=(count, height, width)
    )
    return (left @ right % q).astype(Field(q).dtype)


def assert_echelon_form(form, rows, q):
    """These conditions leave only one square for a given row space."""
    marked = form.diagonal() == 1
    assert form.dtype == Field(q).dtype and ((form >= 0) & (form < q)).all()
    assert not form[~marked].any() and not np.tril(form, -1).any()
    assert (form[:, marked].sum(axis=0) == 1).all()
    assert plain.rank(rows, q) == plain.rank([*rows, *form], q) == marked.sum()


def test_only_primes_make_a_field():
    composite = {a * b for a in range(2, 16) for b in range(2, 126)} | {0, 1}
    for q in range(252):
        if q in composite:
            with pytest.raises(Rejected, match="not prime"):
                Field(q)
        else:
            zero, *inverses = Field(q).inverses
            assert zero == 0 and (inverses * np.arange(1, q) % q == 1).all()


@pytest.mark.parametrize("q", FIELDS)
@pytest.mark.parametrize(
    "size", [(11, 4, 4), (130, 3, 3), (8, 2, 5), (9, 6, 3), (1, 1, 1), (3, 0, 2), (2, 2, 0)]
)
def test_echelon_forms_and_ranks(q, size):
    field, matrices = Field(q), random_matrices(q, *size)
    before = matrices.copy()
    forms = field.echelon(matrices)
    assert forms.shape == (size[0], size[2], size[2])
    for form, matrix in zip(forms, before, strict=True):
        assert_echelon_form(form, matrix, q)
    assert field.ranks(matrices).tolist() == [plain.rank(matrix, q) for matrix in before]
    assert np.array_equal(matrices, before)


@pytest.mark.parametrize("q", FIELDS)
def test_the_rank_of_a_long_row_needs_no_large_square(q):
    assert Field(q).ranks(np.ones((1, 1, 2**20), dtype=Field(q).dtype)) == [1]


@pytest.mark.parametrize("q", FIELDS)
def test_each_owner_gets_the_form_of_its_own_rows(q):
    # Each of these owners has one row, at another place in its list, that no other row implies.
    lists = [np.insert(np.tile([1, 0, 0], (7, 1)), at, [1, 1, 0], axis=0) for at in range(8)]
    lists += [np.zeros((0, 3)), *random_matrices(q, 3, 4, 3), np.zeros((0, 3))]
    lists += [*np.ones((40, 1, 3)), np.vstack([np.zeros((99, 3)), [0, 0, 1]])]
    rows = np.concatenate(lists).astype(Field(q).dtype)
    owners = np.repeat(range(len(lists)), list(map(len, lists)))
    order = np.random.default_rng(q).permutation(len(rows))
    forms = Field(q).joint_echelon(rows[order, None], np.argsort(order), owners, len(lists))
    for form, own in zip(forms, lists, strict=True):
        assert_echelon_form(form, own, q)


def test_one_long_list_does_not_pad_the_others():
    field, owners = Field(2), np.append(np.zeros(300, dtype=int), np.arange(1, 300))
    sizes, echelon = [], field.echelon
    field.echelon = lambda matrices: sizes.append(matrices.size) or echelon(matrices)
    field.joint_echelon(np.ones((1, 1, 1), dtype=np.int8), owners * 0, owners, 300)
    assert sizes == [300, 300]


@pytest.mark.parametrize("q", FIELDS)
def test_each_vector_meets_its_chosen_matrix(q):
    matrices, vectors = random_matrices(q, 4, 3, 7), random_matrices(q, 1, 9, 7)[0]
    chosen = np.arange(9) % 4
    wanted = np.einsum("nij,nj->ni", matrices[chosen].astype(int), vectors) % q
    assert np.array_equal(Field(q).apply(matrices, chosen, vectors), wanted)


def test_a_binary_sum_keeps_its_parity_when_it_wraps():
    row = Field(2).elements(np.ones((1, 1001), dtype=int))
    assert Field(2).product(row, row.T) == 1 and Field(2).product(row[:, 1:], row.T[1:]) == 0


def test_the_last_nonzero_entry_of_a_long_vector():
    vectors = np.tri(600, dtype=np.int8)
    assert np.array_equal(last_nonzero(vectors), np.eye(600))
    assert not last_nonzero(vectors * 0).any()


@pytest.mark.parametrize(("q", "length"), [(2, 4), (3, 3), (5, 2), (251, 1), (3, 0)])
def test_points_and_codes(q, length):
    field, points = Field(q), plain.points(q, length)
    assert field.points(length).tolist() == points
    assert field.count_points(length) == len(points)
    assert field.encode(field.points(length)).tolist() == [plain.code_of(p, q) for p in points]
    for scalar in range(1, q if length else 0):
        assert field.normalise(field.points(length) * scalar % q).tolist() == points


@pytest.mark.parametrize(
    ("q", "length"), [(2, 7), (2, 8), (2, 16), (3, 5), (2, 62), (3, 39), (251, 7)]
)
def test_the_greatest_codes_are_exact(q, length):
    field, codes = Field(q), [q**length - 1, q**length - 2]
    vectors = field.decode(np.array(codes), length)
    assert vectors.tolist() == [plain.digits(code, q, length) for code in codes]
    assert field.encode(vectors).tolist() == codes


def test_the_longest_sum_of_products_fits():
    field = Field(251)
    row = field.elements(np.full((1, 2**15), 250))
    assert row.dtype == field.inverses.dtype == field.points(1).dtype == np.int32
    assert field.product(row, row.T) == field.apply(row[None], [0], row) == 2**15 % 251


def test_ragged_lists():
    owners, places = ragged(np.array([2, 0, 3, 0]))
    assert (owners.tolist(), places.tolist()) == ([0, 0, 2, 2, 2], [0, 1, 0, 1, 2])


def test_flattenings():
    tensor = np.arange(24).reshape(2, 3, 4)
    for axis in range(3):
        rows = [tensor.take(i, axis).ravel() for i in range(tensor.shape[axis])]
        assert np.array_equal(flattening(tensor, axis), rows)
        assert np.array_equal(flattening(tensor[None], axis), [rows])


def test_an_elimination_with_the_greatest_products_does_not_overflow():
    rows = np.column_stack([np.eye(200, dtype=np.int32), np.ones(200, dtype=np.int32)]) * 250
    assert Field(251).echelon(np.vstack([rows.sum(axis=0) % 251, rows])[None])[0].trace() == 200


def test_a_code_that_could_overflow_is_declined():
    with pytest.raises(Declined, match="number of vectors in a space"):
        Field(2).encode(np.ones((1, 63), dtype=np.int8))


def test_a_narrow_default_integer_is_refused(monkeypatch):
    monkeypatch.setattr(np, "arange", lambda count: np.zeros(count, dtype=np.int32))
    with pytest.raises(RuntimeError, match=r"^counts and codes need .* 64 bits$"):
        Field(2)
