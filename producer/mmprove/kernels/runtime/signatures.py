"""Tells apart all arguments that numba would give different types, without numba."""

from typing import Any

import numpy as np

Signature = tuple[object, ...]

SCALARS = (int, float, np.number, np.bool_, type(None))


def signature_of(values: tuple[Any, ...]) -> Signature:
    """Machine code does not check what it is given, so this must."""
    parts: list[object] = [type(values)]
    for value in values:
        if type(value) is np.ndarray:
            parts.append((value.dtype, value.ndim, value.flags.carray or layout_of(value)))
        elif isinstance(value, tuple):
            parts.append(signature_of(value))
        elif isinstance(value, SCALARS):
            parts.append(type(value))
        else:
            raise TypeError(f"a kernel takes numbers, arrays and tuples, not {type(value)}")
    return tuple(parts)


def layout_of(array: np.ndarray) -> tuple[bool, ...]:
    flags = array.flags
    return flags.c_contiguous, flags.f_contiguous, flags.writeable, flags.aligned
