"""The mmcheck command. The only way to exit 0 is an audit whose status is "verified"."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

EXIT_CODES = {"verified": 0, "rejected": 1, "declined": 2, "fault": 3, "interrupted": 130}
JOBS = min(os.cpu_count() or 1, 8)

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


@app.command()
def check(
    paths: Annotated[list[str], typer.Argument(help="Certificates, or folders to search.")],
    expect: Annotated[
        list[str] | None, typer.Option(help="A claim that must follow: 'F2 3x3x3 >= 21'.")
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    junit: Annotated[Path | None, typer.Option(help="Also write a JUnit XML file.")] = None,
    jobs: Annotated[int, typer.Option(min=1, max=60, help="How many processes to use.")] = JOBS,
    quiet: Annotated[bool, typer.Option("--quiet", help="Print failures only.")] = False,
) -> None:
    """Replay certificates of bounds on the rank of matrix multiplication.

    Exit 0: verified. 1: rejected. 2: declined, with no verdict. 3: a fault in mmcheck.
    """
    # Imported here so that --help does not wait for numpy.
    from mmcheck.console import audit_and_print
    from mmcheck.report import printable

    try:
        status = audit_and_print(paths, expect or [], json, junit, jobs, quiet)
    except KeyboardInterrupt:
        status = "interrupted"
    except OSError as error:
        print(printable(f"mmcheck: cannot write the result: {error}"), file=sys.stderr)
        status = "declined"
    except Exception as error:
        print(printable(f"mmcheck: internal fault, no verdict: {error!r}"), file=sys.stderr)
        status = "fault"
    raise typer.Exit(EXIT_CODES[status])


def main() -> None:
    app(prog_name="mmcheck")
