"""The decorators that make kernels.

Starting numba takes longer than a small proof does. So it is imported only to compile: the machine
code is then stored, and later runs link it by themselves. Where that cannot be done, numba loads
the kernel from its own cache.
"""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property, partial, update_wrapper
from pathlib import Path
from typing import Any

from mmprove.kernels.runtime import linking, storing
from mmprove.kernels.runtime.signatures import Signature, signature_of
from mmprove.support.locks import is_taken

IS_INTERPRETED = os.environ.get("NUMBA_DISABLE_JIT", "0") != "0"
LOADING = threading.Lock()
MAY_COMPILE = ContextVar("may_compile", default=True)

Decorator = Callable[[Callable[..., Any]], Any]


class NotStored(Exception):
    """A kernel would have needed numba, inside `stored_only`."""


class Embedded:
    """A function that only kernels call."""

    def __init__(self, function: Callable[..., Any], options: dict[str, object]) -> None:
        self.function, self.options = function, options

    @cached_property
    def dispatcher(self) -> Any:
        from mmprove.kernels.runtime.dispatching import embedded_dispatcher

        return embedded_dispatcher(self.function, self.options)

    @property
    def _numba_type_(self) -> Any:
        """What numba takes this for, when it compiles a caller."""
        return self.dispatcher._numba_type_


class Kernel(Embedded):
    """A function that Python calls too, with arguments by position."""

    def __init__(self, function: Callable[..., Any], options: dict[str, object]) -> None:
        super().__init__(function, options)
        update_wrapper(self, function)
        self.versions: dict[Signature, Callable[..., Any]] = {}

    @cached_property
    def dispatcher(self) -> Any:
        from mmprove.kernels.runtime.dispatching import cached_dispatcher

        return cached_dispatcher(self.function, self.options)

    def __call__(self, *arguments: Any) -> Any:
        signature = signature_of(arguments)
        if signature not in self.versions:
            with LOADING:
                if signature not in self.versions:
                    version = self.linked(signature) or self.compiled(signature, arguments)
                    self.versions[signature] = version
        return self.versions[signature](*arguments)

    def linked(self, signature: Signature) -> Callable[..., Any] | None:
        code = storing.load(self.function, signature)
        return linking.link(code, self.function) if code else None

    def compiled(self, signature: Signature, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        if not MAY_COMPILE.get():
            raise NotStored
        from mmprove.kernels.runtime.dispatching import compiled_for, machine_code_of

        compiled = compiled_for(self.dispatcher, arguments)
        if storing.can_save() and (code := machine_code_of(self.dispatcher, compiled)):
            storing.save(self.function, signature, code)
        return compiled.entry_point


def cached(**options: object) -> Decorator:
    """A decorator for kernels that Python calls. The options are those of `njit`."""
    return unchanged if IS_INTERPRETED else partial(Kernel, options=options)


def embedded(**options: object) -> Decorator:
    """A decorator for functions that only kernels call, and that allocate nothing."""
    return unchanged if IS_INTERPRETED else partial(Embedded, options=options)


def unchanged(function: Callable[..., Any]) -> Callable[..., Any]:
    return function


@contextmanager
def stored_only() -> Iterator[None]:
    """For a caller that cannot wait while a kernel is compiled."""
    token = MAY_COMPILE.set(False)
    try:
        yield
    finally:
        MAY_COMPILE.reset(token)


def is_compiling() -> bool:
    """Whether numba is compiling a kernel, or loading one, in any process on this machine."""
    return any(map(is_taken, Path(__file__).parent.glob("*.py")))


def is_cached(kernel: Any) -> bool:
    if IS_INTERPRETED or storing.has_any(kernel.function):
        return True
    return bool(kernel.dispatcher._cache._cache_file._load_index())
