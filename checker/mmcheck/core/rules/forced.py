"""forced: Hopcroft and Kerr's forced products, with every case bounded by flattening."""

import numpy as np

from mmcheck.core.errors import require
from mmcheck.core.field import flattening, where
from mmcheck.core.limits import batches, within
from mmcheck.core.records import Facts, Record, unpack_table
from mmcheck.core.tensor import Subspace, slices_along


def check_forced(record: Record, space: Subspace, facts: Facts) -> int:
    field, axis, forced = space.field, record["axis"], record["forced"]
    length, *slice_shape = slices_along(space.tensor, axis).shape
    combinations = field.elements(unpack_table(record, "slices", length))
    require(len(combinations) <= length, "there are more slices than the axis is long")
    require(forced <= len(combinations), "more slices are forced than are given")
    slices = field.product(combinations, flattening(space.tensor, axis))
    chosen, others = slices[:forced], slices[forced:]
    cases = field.q ** (forced * len(others))
    within("forced-product work", cases * slices.size)
    require(field.ranks(chosen[None])[0] == forced, "the forced slices are dependent")

    needed = record["lower"] - forced
    for batch in batches(cases, slices.size):
        codes = np.arange(batch.start, batch.stop)
        digits = field.decode(codes, len(others) * forced).reshape(len(codes), len(others), forced)
        rest = field.reduce(others + field.product(digits, chosen))
        rest = rest.reshape(len(codes), len(others), *slice_shape)
        for side in (2, 1, 0):
            (rest,) = where(field.ranks(flattening(rest, side)) < needed, rest)
        require(len(rest) == 0, f"a case has no flattening of rank {needed}")
    return record["lower"]
