"""Where numba caches each kernel, and whether what is there may be loaded.

numba keeps a kernel for as long as its own file is unchanged, though the machine code also holds
whatever it calls in other files. It also runs what it finds, damaged or not. So each version of a
kernel has a folder of its own, with a seal: a digest of numba's files in it and of all the kernel's
sources. A folder whose seal does not match is emptied, and numba fills it again.
"""

import hashlib
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any

from mmprove.support.locks import turn_on

KERNELS = Path(__file__).parent
IMPORTED_KERNELS = re.compile(r"^\s*from mmprove\.kernels(?:\.| import )(\w+)", re.MULTILINE)

Function = Callable[..., Any]


@dataclass(frozen=True)
class Entry:
    folder: Path
    source: Path

    @property
    def seal(self) -> Path:
        return self.folder / "seal"

    def digest(self) -> bytes:
        """Empty if numba has stored nothing."""
        files = sorted(self.folder.glob("*/*"))
        contents = [(path.name, hashlib.sha256(path.read_bytes()).digest()) for path in files]
        has_code = any(path.suffix == ".nbc" for path in files)
        return short_digest((contents, source_digest(self.source))).encode() if has_code else b""

    def is_sealed(self) -> bool:
        with suppress(OSError):
            return self.seal.read_bytes() == self.digest() != b""
        return False

    def can_write(self) -> bool:
        """numba needs that even to load. It would otherwise look elsewhere, where no seal is."""
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            for folder in (self.folder, *self.folder.glob("*/")):
                TemporaryFile(dir=folder).close()
            return True
        return False

    @contextmanager
    def resealing(self) -> Iterator[None]:
        """Around a use by numba, which may write even to a sealed folder."""
        yield
        with suppress(OSError):
            if not self.is_sealed():
                self.seal.write_bytes(self.digest())

    @contextmanager
    def opened(self) -> Iterator[Path | None]:
        """A sealed folder, or a copy of it if it cannot be written."""
        with ExitStack() as cleanup:
            folder = None
            if self.can_write():
                cleanup.enter_context(self.resealing())
                folder = self.folder
            else:
                with suppress(OSError):
                    folder = self.copied_to(Path(cleanup.enter_context(TemporaryDirectory())))
            yield folder

    def copied_to(self, folder: Path) -> Path:
        for path in self.folder.glob("*/*"):
            (folder / path.parent.name).mkdir(exist_ok=True)
            shutil.copyfile(path, folder / path.parent.name / path.name)
        return folder

    @contextmanager
    def turn(self) -> Iterator[Path | None]:
        """One process compiles, and the others then load its work. None if that one is stuck."""
        with turn_on(self.folder) as has_turn:
            if has_turn and (self.is_sealed() or self.emptied()):
                with self.resealing():
                    yield self.folder
            else:
                yield None

    def emptied(self) -> bool:
        with suppress(OSError):
            for path in self.folder.iterdir():
                shutil.rmtree(path) if path.is_dir() else path.unlink()
            return True
        return False


def entries_for(function: Function, signature: object) -> list[Entry]:
    """The places for one version of a kernel, the best first."""
    name = f"{prefix_of(function)}-{short_digest(signature)}"
    return [Entry(root / name, source_of(function)) for root in roots()]


def has_any_entry(function: Function) -> bool:
    folders = (folder for root in roots() for folder in root.glob(f"{prefix_of(function)}-*"))
    with suppress(OSError):
        return any(Entry(folder, source_of(function)).is_sealed() for folder in folders)
    return False


def roots() -> list[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "mmprove")]
    personal = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "mmprove")
    # Never a relative path: nothing is to be run from the current folder.
    return [KERNELS / "__pycache__" / "numba", *[personal] * personal.is_absolute()]


def prefix_of(function: Function) -> str:
    """Installs and machines that share a folder do not replace each other's files."""
    source = source_of(function)
    return f"{source.stem}.{function.__name__}-{short_digest((str(source), toolchain()))}"


def short_digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


@cache
def toolchain() -> tuple[object, ...]:
    """All that decides which instructions numba chooses."""
    import numba
    import numpy
    from llvmlite import binding as llvm

    names = sorted(name for name in os.environ if name.startswith("NUMBA_"))
    settings = [(name, os.environ[name]) for name in names if name != "NUMBA_CACHE_DIR"]
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    versions = sys.version, numba.__version__, numpy.__version__
    return versions, llvm.get_process_triple(), llvm.get_host_cpu_name(), features, settings


def source_of(function: Function) -> Path:
    return Path(function.__code__.co_filename)


@cache
def source_digest(path: Path) -> str:
    """Of a module of kernels and, in turn, of each that it imports."""
    source = path.read_text(encoding="utf-8")
    imported = (KERNELS / f"{name}.py" for name in IMPORTED_KERNELS.findall(source))
    digests = [source_digest(other) for other in imported if other.stem != "caching"]
    return hashlib.sha256("".join([source, *digests]).encode()).hexdigest()
