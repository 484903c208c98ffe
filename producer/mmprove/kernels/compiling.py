"""The decorators that make kernels. numba is imported only once a kernel is called."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial, update_wrapper
from pathlib import Path
from typing import Any

import numpy as np

from mmprove.kernels.caching import entries_for, has_any_entry
from mmprove.support.timing import compiling

IS_INTERPRETED = os.environ.get("NUMBA_DISABLE_JIT", "0") != "0"
LOADING = threading.Lock()
MAY_COMPILE = ContextVar("may_compile", default=True)
SCALARS = (int, float, np.number, np.bool_, type(None))

Function = Callable[..., Any]
Decorator = Callable[[Function], Any]
Options = dict[str, object]
Signature = tuple[object, ...]

# What kernels may call and numba has not yet been told of: the value, its code and its options.
UNDECLARED: list[tuple[Function, Function, Options]] = []


class NotStored(Exception):
    """A kernel would have had to be compiled, inside `stored_only`."""


class Kernel:
    """A function that Python calls, with arguments by position."""

    def __init__(self, function: Function, options: Options) -> None:
        update_wrapper(self, function)
        self.function, self.options = function, options
        self.versions: dict[Signature, Function] = {}
        UNDECLARED.append((self, function, options))

    def __call__(self, *arguments: Any) -> Any:
        signature = signature_of(arguments)
        if signature not in self.versions:
            with LOADING:
                if signature not in self.versions:
                    self.versions[signature] = self.version(signature, arguments)
        return self.versions[signature](*arguments)

    def version(self, signature: Signature, arguments: tuple[Any, ...]) -> Function:
        entries = entries_for(self.function, signature)
        if stored := next((entry for entry in entries if entry.is_sealed()), None):
            with stored.opened() as folder:
                return self.built(arguments, folder)
        if not MAY_COMPILE.get():
            raise NotStored
        with compiling():
            if (entry := next((each for each in entries if each.can_write()), None)) is None:
                return self.built(arguments, None)
            with entry.turn() as folder:
                return self.built(arguments, folder)

    def built(self, arguments: tuple[Any, ...], folder: Path | None) -> Function:
        from mmprove.kernels.jitting import declare, jitted

        while UNDECLARED:
            declare(*UNDECLARED.pop())
        return jitted(self.function, self.options, arguments, folder)


def signature_of(values: tuple[Any, ...]) -> Signature:
    """Tells apart all arguments that numba would give different types."""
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


def cached(**options: object) -> Decorator:
    """A decorator for kernels that Python calls. The options are those of `njit`."""
    return unchanged if IS_INTERPRETED else partial(Kernel, options=options)


def embedded(**options: object) -> Decorator:
    """A decorator for functions that only kernels call, and that allocate nothing."""

    def note(function: Function) -> Function:
        UNDECLARED.append((function, function, {"_nrt": False, **options}))
        return function

    return note


def unchanged(function: Function) -> Function:
    return function


@contextmanager
def stored_only() -> Iterator[None]:
    """For a caller that cannot wait while a kernel is compiled."""
    token = MAY_COMPILE.set(False)
    try:
        yield
    finally:
        MAY_COMPILE.reset(token)


def is_cached(kernel: Any) -> bool:
    return IS_INTERPRETED or has_any_entry(kernel.function)
