"""Arguments and options of the commands that read a certificate."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from mmprove.support.errors import UserError

Certificate = Annotated[Path, typer.Argument(metavar="CERT", help="A certificate.")]
Jobs = Annotated[
    int | None, typer.Option(min=1, max=60, metavar="N", help="How many processes mmcheck uses.")
]
Library = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Where to find what it cites. By default, its own folder."),
]
Unchecked = Annotated[
    bool,
    typer.Option("--unchecked", help="Skip mmcheck, for a file that you have verified already."),
]
Steps = Annotated[
    int,
    typer.Option(min=0, max=10**12, metavar="N", help="Flip-graph steps for each orbit."),
]

UNCHECKED_NOTE = (
    "Not checked: this is what the file states, and only mmcheck can say that it holds."
)


def require_other_file(out: Path, sources: Iterable[Path]) -> None:
    for source in sources:
        if out.exists() and source.exists() and out.samefile(source):
            raise UserError(f"{source}: --out would replace a file that is being read")
    if out.exists() and not out.is_file():
        raise UserError(f"{out}: --out must be a regular file")
