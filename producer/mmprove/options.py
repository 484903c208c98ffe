"""Arguments and options of the commands that read a certificate."""

from pathlib import Path
from typing import Annotated

import typer

Certificate = Annotated[Path, typer.Argument(metavar="CERT", help="A certificate.")]
Jobs = Annotated[
    int | None, typer.Option(min=1, max=60, metavar="N", help="How many processes mmcheck uses.")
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
