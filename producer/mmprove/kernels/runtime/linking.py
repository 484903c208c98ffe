"""Makes a Python function of stored machine code, with llvmlite and numba's C helpers alone."""

import builtins
import ctypes
import pickle
import sys
from collections.abc import Callable
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, ModuleSpec
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from llvmlite import binding as llvm

IS_SUPPORTED = sys.platform == "linux"

# A kernel that returns an array unpickles its class, and numba's helper for that imports all of
# numba. This one is `pickle.loads`. A ctypes callback would not pass on a KeyboardInterrupt.
UNPICKLE = """
declare i8* @PyBytes_FromStringAndSize(i8*, i64)
declare i8* @PyObject_CallOneArg(i8*, i8*)
declare void @Py_DecRef(i8*)

define i8* @numba_unpickle(i8* %data, i32 %size, i8* %digest) {{
    %length = sext i32 %size to i64
    %bytes = call i8* @PyBytes_FromStringAndSize(i8* %data, i64 %length)
    %loads = inttoptr i64 {loads} to i8*
    %object = call i8* @PyObject_CallOneArg(i8* %loads, i8* %bytes)
    call void @Py_DecRef(i8* %bytes)
    ret i8* %object
}}
"""


class MachineCode(NamedTuple):
    object_file: bytes
    entry: str  # the symbol that Python calls
    needs: list[str]  # the symbols that it does not define
    constants: dict[str, list[Any]]  # the Python objects that it reads, by its symbol for them


class Linker:
    def __init__(self) -> None:
        self.functions = numba_extension("_dynfunc")
        memory = numba_extension("core.runtime._nrt_python")
        memory.memsys_use_cpython_allocator()  # as numba will, if it is imported later
        for name, address in memory.c_helpers.items():
            llvm.add_symbol(name if name.startswith("_") else f"NRT_{name}", address)
        for helpers in (numba_extension("_helperlib"), self.functions):
            for name, address in helpers.c_helpers.items():
                llvm.add_symbol(f"numba_{name}", address)
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        target = llvm.Target.from_triple(llvm.get_process_triple())
        module = llvm.parse_assembly(UNPICKLE.format(loads=id(pickle.loads)))
        self.engine = llvm.create_mcjit_compiler(module, target.create_target_machine(opt=0))
        self.engine.finalize_object()
        self.environments: list[Any] = []  # the code holds only their addresses
        register_python_objects()

    def link(self, code: MachineCode, function: Callable[..., Any]) -> Callable[..., Any] | None:
        # LLVM would end the process on a symbol that it cannot find.
        if not all(map(llvm.address_of_symbol, code.needs)):
            return None
        self.engine.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
        self.engine.finalize_object()
        own, *_ = [self.environment(*each, function) for each in code.constants.items()]
        address = self.engine.get_function_address(code.entry)
        home, name = sys.modules[function.__module__], function.__name__
        return self.functions.make_function(home, name, name, address, own, self)

    def environment(self, symbol: str, constants: list[Any], function: Callable[..., Any]) -> Any:
        environment = self.functions.Environment(function.__globals__)
        environment.consts[:] = constants
        self.environments.append(environment)
        if address := self.engine.get_global_value_address(symbol):
            ctypes.c_void_p.from_address(address).value = id(environment)
        return environment


def link(code: MachineCode, function: Callable[..., Any]) -> Callable[..., Any] | None:
    """The compiled `function`, or None if numba has to load it."""
    linker = shared_linker()
    return linker.link(code, function) if linker else None


@cache
def shared_linker() -> Linker | None:
    try:
        return Linker()
    except (AttributeError, ImportError, RuntimeError, TypeError):
        return None


def register_python_objects() -> None:
    """Machine code names the object itself, where Python's own symbol is a pointer to it."""
    llvm.add_symbol("_Py_NoneStruct", id(None))
    for name, value in vars(builtins).items():
        if isinstance(value, type) and issubclass(value, BaseException):
            llvm.add_symbol(f"PyExc_{name}", id(value))


def folder_of(package: str) -> Path:
    """Found without importing it."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named {package!r}")
    return Path(spec.origin).parent


def numba_extension(inner_name: str) -> ModuleType:
    """One of numba's C modules, without the packages around it."""
    name = f"numba.{inner_name}"
    if name in sys.modules:
        return sys.modules[name]
    path = str(folder_of("numba") / (inner_name.replace(".", "/") + EXTENSION_SUFFIXES[0]))
    loader = ExtensionFileLoader(name, path)
    module = module_from_spec(ModuleSpec(name, loader, origin=path))
    loader.exec_module(module)
    sys.modules.pop(name, None)  # so that numba's own import gives it its place in the package
    return module
