"""mmprove table: a certificate's bounds over all subspaces, as the paper tabulates them."""

import sys
from enum import StrEnum
from typing import Annotated

import typer

from mmprove.cli.options import UNCHECKED_NOTE, Certificate, Jobs, Library, Steps, Unchecked
from mmprove.support.errors import Refused, UserError


class Format(StrEnum):
    TEXT = "text"
    CSV = "csv"
    LATEX = "latex"


def register(app: typer.Typer) -> None:
    app.command("table")(table)


def table(
    certificate: Certificate,
    form: Annotated[
        Format,
        typer.Option(
            "--format",
            case_sensitive=False,
            help="With csv, notes go to standard error. latex needs booktabs, and with --orbits "
            "longtable.",
        ),
    ] = Format.TEXT,
    orbits: Annotated[bool, typer.Option("--orbits", help="A row for each orbit.")] = False,
    monotone: Annotated[
        bool, typer.Option("--monotone", help="Compare every subspace with each hyperplane.")
    ] = False,
    upper: Annotated[
        bool, typer.Option("--upper", help="Compare each orbit with a flip-graph upper bound.")
    ] = False,
    steps: Steps = 10**6,
    jobs: Jobs = None,
    unchecked: Unchecked = False,
    library: Library = None,
) -> None:
    """Print how many subspaces of each dimension have each bound.

    Exits 1 if the certificate is rejected, if --monotone finds a hyperplane whose stated bound is
    greater (the file is sound, but states less than it could), or if --upper gets below a lower
    bound, as each walk tries to. An orbit that --upper does not list as exact may still be.
    """
    from mmprove.bounds.monotone import monotonicity
    from mmprove.views.chain import opened
    from mmprove.views.table.printing import Sheet
    from mmprove.views.table.uppers import contradictions, upper_bounds

    with opened(certificate, jobs, unchecked, library) as link:
        outline = link.outline
        if not outline.has_orbits:
            raise UserError(
                f"{certificate}: {outline.title} has too many subspaces to expand into a table; "
                "`mmprove explain` and `mmprove report` show the bounds that the file states"
            )
        notes, faults = [UNCHECKED_NOTE] if unchecked else [], []
        if not outline.bounds:
            notes.append("The certificate holds no lower bound.")
        if monotone:
            result = monotonicity(outline.table)
            notes.append(str(result))
            faults += ["the stated bounds are not monotone"] if result.failures else []
        uppers = upper_bounds(outline, steps) if upper else None
        faults += contradictions(outline, uppers) if uppers else []
        sheet = Sheet(outline, uppers, orbits, notes)
        printers = {"text": sheet.as_text, "csv": sheet.as_csv, "latex": sheet.as_latex}
        print(printers[form](), end="")
        if form is Format.CSV:
            sys.stderr.writelines(f"{note}\n" for note in notes)
        if faults:
            raise Refused(f"{certificate}: {'; '.join(faults)}")
