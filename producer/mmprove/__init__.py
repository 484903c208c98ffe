"""The untrusted producer: it searches for proofs and writes them for mmcheck to replay.

The names below are its Python API. They load on first use, so importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mmprove.api import NotVerified, Verdict, VerifiedTable, check, check_all, load_table, prove

__all__ = ["NotVerified", "Verdict", "VerifiedTable", "check", "check_all", "load_table", "prove"]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("mmprove.api"), name)
