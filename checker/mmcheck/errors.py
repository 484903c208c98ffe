"""What the command does however a run ends. This needs no dependency."""

import argparse
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from glob import glob
from pathlib import Path

from mmcheck.core.errors import *  # noqa: F403 - released under this module's name
from mmcheck.core.errors import Declined, declining, shown, stop

MANIFEST = "manifest.txt"


@contextmanager
def guarded(junit: Path | None = None) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        with suppress(Exception):
            remove_report(junit)
        stop(error)


def prepare(arguments: list[str]) -> None:
    """What must happen before the options are obeyed, and even if they cannot be read."""
    for argument in arguments[: [*arguments, "--"].index("--")]:
        # On Windows it is typer, not the shell, that expands a pattern.
        for name in (argument, *glob(argument)):
            if name.startswith("-") and os.path.lexists(name):
                raise Declined(f"{shown(name)} is a file, but reads as an option: put -- before it")
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--junit", type=Path, nargs="?")
    remove_report(parser.parse_known_args(arguments)[0].junit)


def remove_report(path: Path | None) -> None:
    """An earlier run's report must not pass for this one's, however this one ends."""
    if path is None:
        return
    with declining(f"cannot write the result: {shown(path)}"):
        # `--junit certs/*` and `--junit /dev/null` must not replace what they name.
        is_input = path.suffix.lower() == ".mmcert" or path.name.lower() == MANIFEST
        if is_input or (path.exists() and not path.is_file()):
            raise OSError("a report may replace only a regular file, and no input")
        path.unlink(missing_ok=True)
        draft_of(path).unlink(missing_ok=True)
        # A report that cannot be written should say so before the checking, not after it.
        draft_of(path).touch(exist_ok=False)
        draft_of(path).unlink()


def draft_of(path: Path) -> Path:
    """Always the same name, so that the next run clears away what a killed one left."""
    return path.with_name(f".{path.name[-50:]}.mmcheck.tmp")
