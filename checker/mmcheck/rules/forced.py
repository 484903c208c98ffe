"""forced: Hopcroft and Kerr's forced products, with every case bounded by flattening."""

import numpy as np

from mmcheck.errors import require
from mmcheck.facts import Facts
from mmcheck.field import Array, Field, flattening
from mmcheck.limits import batches, within
from mmcheck.records import Record, unpack_table
from mmcheck.tensor import Subspace


def check_forced(record: Record, space: Subspace, facts: Facts) -> int:
    field, axis, forced = space.field, record["axis"], record["forced"]
    require(axis in (0, 1, 2), "the axis must be 0, 1 or 2")
    length, *slice_shape = np.moveaxis(space.tensor, axis, 0).shape
    combinations = field.elements(unpack_table(record, "slices", length))
    require(len(combinations) <= length, "there are more slices than the axis is long")
    require(forced <= len(combinations), "more slices are forced than are given")
    slices = field.product(combinations, flattening(space.tensor, axis))
    chosen, others = slices[:forced], slices[forced:]
    cases = field.q ** (forced * len(others))
    within("forced-product work", cases * slices.size)
    require(field.rank(chosen) == forced, "the forced slices are dependent")

    needed = record["lower"] - forced
    for batch in batches(cases, slices.size):
        codes = np.arange(batch.start, batch.stop)
        multiples = field.decode(codes, len(others) * forced)
        multiples = multiples.reshape(len(codes), len(others), forced)
        rest = field.reduce(others + np.einsum("nok,kx->nox", multiples, chosen))
        check_flattenings(field, rest.reshape(len(codes), len(others), *slice_shape), needed)
    return record["lower"]


def check_flattenings(field: Field, tensors: Array, needed: int) -> None:
    """Each tensor must reach the rank along one axis or another."""
    for axis in (2, 1, 0):
        tensors = tensors[field.ranks(flattening(tensors, axis)) < needed]
    require(len(tensors) == 0, f"a case has no flattening of rank {needed}")
