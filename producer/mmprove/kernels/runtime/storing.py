"""Files of machine code, in `__pycache__` beside the kernels or else under NUMBA_CACHE_DIR.

A file is a seal and then a pickle. The seal is a digest of that pickle, of the kernel's sources and
of what compiled them, so a file that is stale or torn is passed over, and then replaced.
"""

import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numpy as np
from llvmlite import binding as llvm

from mmprove.kernels.runtime.linking import IS_SUPPORTED, MachineCode, folder_of
from mmprove.kernels.runtime.signatures import Signature
from mmprove.support.errors import UserError
from mmprove.support.files import write_atomically

KERNELS = Path(__file__).parent.parent
IMPORTED_KERNELS = re.compile(r"^from mmprove\.kernels(?:\.| import )(\w+)", re.MULTILINE)
SEAL_BYTES = 32

Function = Callable[..., Any]


def load(function: Function, signature: Signature) -> MachineCode | None:
    return read(function, path_of(function, signature)) if IS_SUPPORTED else None


def has_any(function: Function) -> bool:
    """Whether it is stored for some signature."""
    if not IS_SUPPORTED:
        return False
    return any(read(function, path) for path in folder().glob(f"{prefix_of(function)}-*.kernel"))


def can_save() -> bool:
    with suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
    return IS_SUPPORTED and os.access(folder(), os.W_OK)


def save(function: Function, signature: Signature, code: MachineCode) -> None:
    """It only saves work, so a failure is no error."""
    content = pickle.dumps(code)
    with suppress(OSError, UserError):
        write_atomically(path_of(function, signature), seal_of(function, content) + content)


def read(function: Function, path: Path) -> MachineCode | None:
    with suppress(OSError):
        stored = path.read_bytes()
        seal, content = stored[:SEAL_BYTES], stored[SEAL_BYTES:]
        if seal == seal_of(function, content):
            return pickle.loads(content)
    return None


def folder() -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen, "mmprove") if chosen else KERNELS / "__pycache__"


def path_of(function: Function, signature: Signature) -> Path:
    return folder() / f"{prefix_of(function)}-{short_digest(signature)}.kernel"


def prefix_of(function: Function) -> str:
    """Installs and machines that share a folder do not replace each other's files."""
    source = source_of(function)
    return f"{source.stem}.{function.__name__}-{short_digest((str(source), machine()))}"


def short_digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def seal_of(function: Function, content: bytes) -> bytes:
    origin = repr((source_digest(source_of(function)), toolchain()))
    return hashlib.sha256(origin.encode() + content).digest()


@cache
def machine() -> tuple[object, ...]:
    """All that decides which instructions numba may choose."""
    names = sorted(name for name in os.environ if name.startswith("NUMBA_"))
    settings = [(name, os.environ[name]) for name in names if name != "NUMBA_CACHE_DIR"]
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return sys.version, llvm.get_process_triple(), llvm.get_host_cpu_name(), features, settings


@cache
def toolchain() -> tuple[object, ...]:
    numba_version = (folder_of("numba") / "_version.py").read_bytes()
    runtime = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    return short_digest((numba_version, runtime)), llvmlite.__version__, np.__version__


def source_of(function: Function) -> Path:
    return Path(function.__code__.co_filename)


@cache
def source_digest(path: Path) -> str:
    """Of a module of kernels and, in turn, of each that it imports."""
    source = path.read_text(encoding="utf-8")
    imported = (KERNELS / f"{name}.py" for name in IMPORTED_KERNELS.findall(source))
    digests = [source_digest(other) for other in imported if other.stem != "compiling"]
    return hashlib.sha256("".join([source, *digests]).encode()).hexdigest()
