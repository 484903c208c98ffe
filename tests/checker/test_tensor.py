from io import BytesIO

import numpy as np
import pytest

from mmcheck.core.records import Reader
from mmcheck.core.tensor import ArrayProblem, MatrixProblem, Subspace
from mmcheck.errors import Declined, Rejected
from tests.builders import certificate_bytes
from tests.checker.harness import assert_case, each_case
from tests.corpus import plain
from tests.corpus.tensors import Tensor, unit_letter


@each_case("header2", "letters", "any_tensor")
def test_corpus(case):
    assert_case(case)


@pytest.mark.parametrize(("q", "shape"), [(2, (2, 2, 2)), (5, (2, 3, 4)), (251, (3, 1, 2))])
def test_the_tensor_multiplies_matrices(q, shape):
    (n0, n1, n2), rng = shape, np.random.default_rng(q)
    x, y = rng.integers(1, q, size=(n0, n1)), rng.integers(q, size=(n1, n2))
    space = Subspace(MatrixProblem(q, shape), [plain.code_of(x.ravel(), q)])
    assert np.array_equal(y.ravel() @ space.tensor[0] % q, (x @ y % q).ravel())
    assert np.array_equal(space.tensor, plain.tensor(q, shape, space.codes))
    assert space.tensor.dtype == space.field.dtype


def test_coordinates_are_in_the_given_basis():
    space = Subspace(MatrixProblem(5, (2, 2, 1)), [600, 35, 110])
    identity = np.array([[0, 1, 0, 0, 1, 1, 0, 0, 1]])
    every = np.array([plain.digits(code, 5, 3) for code in range(125)])
    assert np.array_equal(space.images(np.int32(every @ space.basis % 5), identity)[0], every)


def test_any_one_code_out_of_range_is_rejected():
    with pytest.raises(Rejected, match="a basis code is out of range"):
        Subspace(MatrixProblem(2, (2, 2, 2)), [1, 18])


def test_a_matrix_product_is_named_by_its_shape():
    assert MatrixProblem(2, (2, 3, 4)).name == "2x3x4"


def test_the_time_limit_holds_while_the_symmetries_are_checked():
    tensor = Tensor(2, np.ones((1, 1, 1), dtype=int), "1x1x1", letters=(unit_letter(1, 1, 1),))
    assert ArrayProblem(packed_header(tensor)).name == "1x1x1"
    with pytest.raises(Declined, match="the time limit ran out"):
        ArrayProblem(packed_header(tensor), deadline=0)


def packed_header(tensor):
    return next(iter(Reader(BytesIO(certificate_bytes(tensor.proof())))))
