"""pencil: for a linear map Φ from S* to matrices, Σ_t rank Φ(a_t) >= rank (Φ⊗id)(T_S)."""

from mmcheck.core.errors import require
from mmcheck.core.field import Array, Field, flattening, pivots
from mmcheck.core.limits import within
from mmcheck.core.records import Facts, Record, unpack_table
from mmcheck.core.tensor import Subspace


def check_pencil(record: Record, space: Subspace, facts: Facts) -> int:
    field, weight = space.field, record["weight"]
    (pencil,) = read_family(record["pencil"], space, count=1)
    require(weight >= 1, "the weight must be at least 1")
    if weight < min(pencil.shape[1:]):  # or no value of Φ could be heavier
        form = field.echelon(flattening(pencil, 0)[None])[0]
        image = form[pivots(form)].reshape(-1, *pencil.shape[1:])
        heaviest = weights(field, image[None], field.points(len(image))[None]).max(initial=0)
        require(heaviest <= weight, f"the pencil has a value of rank {heaviest}, over the weight")
    total = int(field.ranks(flatten(field, pencil[None], space.tensor[None]))[0])
    return (total + weight - 1) // weight


def read_family(packed: Record, space: Subspace, count: int | None = None) -> Array:
    """`count` pencils, or else any number. Each is an array (dim S, rows, columns) of the Φ_s."""
    rows, columns = packed["rows"], packed["columns"]
    require(min(rows, columns) >= 1, "a pencil needs at least one row and one column")
    within("side of a pencil", max(rows, columns))
    _, second, third = space.tensor.shape
    within("side of a flattening", max(rows * second, columns * third))
    table = unpack_table(packed, "entries", space.dimension * rows * columns, count)
    return space.field.elements(table).reshape(len(table), space.dimension, rows, columns)


def weights(field: Field, pencils: Array, factors: Array) -> Array:
    """rank Φ(a) for each pencil Φ and each first factor a in the list that goes with it."""
    count, _, rows, columns = pencils.shape
    values = field.product(factors, flattening(pencils, 0))
    return field.ranks(values.reshape(-1, rows, columns)).reshape(count, factors.shape[1])


def flatten(field: Field, pencils: Array, tensors: Array) -> Array:
    """(Φ⊗id)(tensor) = Σ_s Φ_s ⊗ tensor_s, for each pencil and the tensor that goes with it."""
    blocks = field.contract("nsij,nsxy->nixjy", pencils, tensors)
    count, rows, second, columns, third = blocks.shape
    return blocks.reshape(count, rows * second, columns * third)
