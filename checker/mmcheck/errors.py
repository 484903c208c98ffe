"""What the command does however a run ends. This needs no dependency."""

import argparse
import os
from contextlib import AbstractContextManager
from glob import glob
from pathlib import Path

from mmcheck.core.errors import *  # noqa: F403 - released under this name
from mmcheck.core.errors import Declined, declining, exit_on_error, shown

MANIFEST = "manifest.txt"


def guarded(junit: Path | None = None) -> AbstractContextManager[None]:
    return exit_on_error(clean_up=lambda: remove_report(junit))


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
        draft_of(path).unlink(missing_ok=True)  # which a killed run may have left
        draft_of(path).touch(exist_ok=False)  # fails now, and not after all the checking
        draft_of(path).unlink()


def draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name[-50:]}.mmcheck.tmp")
