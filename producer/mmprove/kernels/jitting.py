"""Has numba compile a kernel, or load it, through its public interface."""

import gc
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from numba import config, njit, typeof, types
from numba.extending import lower_builtin, overload, type_callable

from mmprove.kernels import bits

Function = Callable[..., Any]


def as_instruction(function: Callable[[int], int], emit: Callable[[Any, Any, Any], Any]) -> None:
    """Has numba compile each call of a function on an int64 to what `emit` builds."""

    @type_callable(function)
    def typing(context: Any) -> Any:
        return lambda word: types.int64(types.int64)

    @lower_builtin(function, types.int64)
    def lowering(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return emit(builder, arguments[0], context.get_constant(types.boolean, False))


as_instruction(bits.popcount, lambda builder, word, false: builder.ctpop(word))
as_instruction(bits.leading_zeros, lambda builder, word, false: builder.ctlz(word, false))
as_instruction(bits.trailing_zeros, lambda builder, word, false: builder.cttz(word, false))


def declare(value: Function, function: Function, options: dict[str, object]) -> None:
    """A kernel that calls `value` gets the code of `function`."""
    # Without wrappers for Python and C, it compiles quickly.
    bare = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    overload(value, jit_options=options | bare, strict=False)(lambda *args, **kwargs: function)


def jitted(
    function: Function, options: dict[str, object], arguments: tuple[Any, ...], folder: Path | None
) -> Function:
    """For arguments like these, with numba's cache in `folder`, if there is one."""
    with settings_for(folder):
        dispatcher = njit(cache=folder is not None, error_model="numpy", **options)(function)
        try:
            dispatcher.compile(tuple(map(typeof, arguments)))
        except OSError:  # a full disk, say, which mostly shows only after the compiling
            if folder is None:
                raise
            if not dispatcher.signatures:
                return jitted(function, options, arguments, None)
    return dispatcher


@contextmanager
def settings_for(folder: Path | None) -> Iterator[None]:
    """numba also reads settings from the current folder, which must not choose what it runs."""
    settings = {"CACHE_DIR": str(folder or ""), "CACHE_LOCATOR_CLASSES": "", "DISABLE_JIT": 0}
    with ExitStack() as afterwards:
        for name, value in settings.items():
            afterwards.callback(setattr, config, name, getattr(config, name, ""))
            setattr(config, name, value)
        if gc.isenabled():  # collecting would take a tenth of the time
            afterwards.callback(gc.enable)
            gc.disable()
        yield
