"""Compiles kernels. No other module imports numba.

numba keeps a kernel for as long as its own file is unchanged, though the machine code also holds
whatever it calls in other files. Here a kernel is kept for as long as all those files are.

Processes take turns on a file of kernels, so that one compiles and the others load its work.
"""

import gc
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from numba import config, njit, types
from numba.core.cgutils import false_bit
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import lower_builtin, type_callable

from mmprove.kernels import bits
from mmprove.kernels.runtime.linking import MachineCode
from mmprove.kernels.runtime.storing import source_digest, source_of
from mmprove.support.locks import exclusively

# numba reads settings from a file in the current folder. They could point it at a planted cache,
# which it would run.
config._config_fname = ""
config.reload_config()


def as_instruction(function: Callable[[int], int], emit: Callable[[Any, Any], Any]) -> None:
    """Has numba compile each call of a function on an int64 to what `emit` builds."""

    @type_callable(function)
    def typing(context: Any) -> Any:
        return lambda word: types.int64(types.int64)

    @lower_builtin(function, types.int64)
    def lowering(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return emit(builder, arguments[0])


as_instruction(bits.popcount, lambda builder, word: builder.ctpop(word))
as_instruction(bits.leading_zeros, lambda builder, word: builder.ctlz(word, false_bit))
as_instruction(bits.trailing_zeros, lambda builder, word: builder.cttz(word, false_bit))


def cached_dispatcher(function: Callable[..., Any], options: dict[str, object]) -> Any:
    dispatcher = njit(cache=True, error_model="numpy", **options)(function)
    source = source_of(function)
    dispatcher._cache._cache_file._source_stamp = source_digest(source)
    dispatcher.compile = partial(compile_in_turn, dispatcher.compile, source)
    return dispatcher


def embedded_dispatcher(function: Callable[..., Any], options: dict[str, object]) -> Any:
    """Without wrappers it compiles quickly, and without reference counts it runs quickly."""
    bare = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    dispatcher = njit(error_model="numpy", **bare, **options)(function)
    dispatcher.get_call_template = partial(without_literals, dispatcher.get_call_template)
    return dispatcher


def without_literals(resolve: Callable[..., Any], arguments: Any, keywords: Any) -> Any:
    """Or numba would compile a function again for each constant that it is given."""
    return resolve(tuple(map(types.unliteral, arguments)), keywords)


def compile_in_turn(compile_for: Callable[[Any], Any], source: Path, signature: Any) -> Any:
    if global_compiler_lock.is_locked():  # for a caller, which has had its turn
        return compile_for(signature)
    with exclusively(source), ExitStack() as afterwards:
        if gc.isenabled():  # collecting would take a tenth of the time
            afterwards.callback(gc.enable)
            gc.disable()
        return compile_for(signature)


def compiled_for(dispatcher: Any, arguments: tuple[Any, ...]) -> Any:
    """numba's result of compiling for arguments like these, perhaps from its cache."""
    argument_types = tuple(map(dispatcher.typeof_pyval, arguments))
    dispatcher.compile(argument_types)
    return dispatcher.overloads[argument_types]


def machine_code_of(dispatcher: Any, compiled: Any) -> MachineCode | None:
    """None if this numba does not keep it in the way that we know."""
    try:
        cache, library = dispatcher._cache, compiled.library
        entry = cache._cache_file.load(cache._index_key(compiled.signature.args, library.codegen))
        (_, _, (object_file, _)), *_, other_environments = entry
        module = library._get_module_for_linking()
        symbols = (*module.functions, *module.global_variables)
        declared = (symbol.name for symbol in symbols if symbol.is_declaration)
        environments = (compiled.environment, *other_environments)
        return MachineCode(
            object_file=object_file,
            entry=compiled.fndesc.llvm_cpython_wrapper_name,
            needs=[name for name in declared if not name.startswith("llvm.")],
            constants={each.env_name: list(each.consts) for each in environments},
        )
    except (AttributeError, OSError, TypeError, ValueError):
        return None
