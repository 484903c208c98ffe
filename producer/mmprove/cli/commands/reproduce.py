"""mmprove reproduce: the paper's computations, with its figures beside ours."""

from enum import StrEnum
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from mmcheck.errors import printable
from mmprove.cli.options import Unchecked
from mmprove.support.errors import UserError
from mmprove.support.processes import job_count
from mmprove.support.wording import counted


class Section(StrEnum):
    BINARY = "binary"
    TERNARY = "ternary"
    CONTROLS = "controls"
    SPAN = "span"


def register(app: typer.Typer) -> None:
    app.command("reproduce")(reproduce)


def reproduce(
    sections: Annotated[
        list[Section] | None,
        typer.Argument(
            metavar="[SECTION]...",
            case_sensitive=False,
            help="Any of binary, ternary, controls and span. By default, all.",
        ),
    ] = None,
    certs: Annotated[
        Path, typer.Option(metavar="DIR", help="The shipped certificates, for their tables.")
    ] = Path("certs"),
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep the two traces in this folder.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, max=60, metavar="N", help="For the searches and mmcheck.")
    ] = None,
    unchecked: Unchecked = False,
) -> None:
    """Run the paper's computations, and print each of its figures beside ours.

    Exits 1 if a figure that should be the same is not.
    """
    from mmprove.paper.reproduction.figures import Bench, row

    chosen = list(dict.fromkeys(sections or Section))
    if chosen != [Section.TERNARY] and not certs.is_dir():
        raise UserError(f"{certs}: no such folder; point --certs at the project's certs/")
    if out is not None and out.exists() and certs.exists() and out.samefile(certs):
        raise UserError(f"{out}: --out would replace the certificates that --certs holds")
    if unchecked:
        folder = printable(str(certs))
        print(f"Not checked: the tables in {folder} are taken as stated. The traces are checked.")
    print('"differs" marks a figure that depends on the exact table or on details of a search.')
    wrong = 0
    with TemporaryDirectory() as scratch:
        bench = Bench(certs, out or Path(scratch), job_count(jobs), unchecked)
        for section in chosen:
            print(f"\n{row('', section.upper(), 'paper', 'ours')}", flush=True)
            for figure in import_module(f"mmprove.paper.reproduction.{section}").figures(bench):
                print(figure, flush=True)
                wrong += figure.is_wrong
    if wrong:
        print(f"\nWRONG: {counted(wrong, 'figure')} should be the paper's.")
        raise typer.Exit(1)
    print("\nEvery figure that should be the paper's is.")
