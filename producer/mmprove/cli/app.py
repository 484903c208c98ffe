"""Gathers the subcommands: each module of `commands` registers its own."""

import importlib
import os
import pkgutil
import sys
from itertools import takewhile
from typing import Annotated

import typer

from mmcheck import __version__
from mmprove.cli import commands
from mmprove.support.errors import UserError

app = typer.Typer(
    help="Find bounds on the rank of a tensor, as certificates for mmcheck.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in pkgutil.iter_modules(commands.__path__):
    importlib.import_module(f"{commands.__name__}.{module.name}").register(app)


def show_version(wanted: bool) -> None:
    if wanted:
        print(f"mmprove {__version__}")
        raise typer.Exit


@app.callback()
def options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def run() -> None:
    # A shell's `*` would pass on a file named `--help`, which ends in exit 0, or `--unchecked`.
    for word in takewhile(lambda word: word != "--", sys.argv[1:]):
        if word.startswith("-") and word != "-" and os.path.lexists(word):
            raise UserError(
                f"{word} is both an option and a file here: write ./{word} for the file"
            )
    try:
        app()
    except SystemExit as ending:
        # typer turns these two into exit 1, which here is an answer.
        cause = ending.__context__
        cause = cause.__cause__ if isinstance(cause, typer.Abort) else cause
        if isinstance(cause, BrokenPipeError | EOFError):
            raise cause from None
        raise
