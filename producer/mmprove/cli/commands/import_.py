"""mmprove import: a published scheme becomes a certified upper bound."""

import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from mmcheck.errors import printable
from mmprove.support.errors import UserError


def register(app: typer.Typer) -> None:
    app.command("import")(import_scheme)


def import_scheme(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE", help="One scheme: a file, or its three files L, R and P."),
    ],
    field: Annotated[str, typer.Option(metavar="Q", help="A prime field: 2, F2 or GF(2).")],
    out: Annotated[
        Path, typer.Option(metavar="X.mmcert", dir_okay=False, help="The certificate to write.")
    ],
    key: Annotated[
        str | None, typer.Option(help="Which scheme of a NumPy archive, such as 3,3,3.")
    ] = None,
    tensor: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="What the scheme must compute: 3x3x3, poly5, or an array in a .json or .npy file.",
        ),
    ] = None,
) -> None:
    """Turn a published scheme into a certified upper bound.

    Reads textbook listings, one product a line, Mathematica, Maple, JSON, U/V/W matrices, bit
    masks, SMS triples, straight-line programs and NumPy's files and output. The syntax, the
    tensor and the order of the indices are inferred.
    """
    from mmcheck.claims import parse_field
    from mmprove.schemes.certifying import certify
    from mmprove.schemes.importing import import_paths

    try:
        q = parse_field(field)
    except ValueError as error:
        raise UserError(f"--field: {error}") from error
    imported = import_paths(files, q, key, tensor)
    inputs = [*files, Path(tensor)] if tensor else files
    if out.exists() and any(file.exists() and out.samefile(file) for file in inputs):
        raise UserError(f"{out}: --out would replace the scheme's own file")
    found = imported.fit
    notes = list(imported.notes)
    certify(found.problem, found.scheme, out, notes.append)
    terms = len(found.scheme)
    # A title or a file's name may be in a script that the terminal's encoding lacks.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    order = f", third factor: c_{found.order}" if found.order else ""
    print(f"read {terms} terms (syntax: {imported.syntax}{order})")
    for note in notes:
        print(f"note: {printable(note)}")
    print(f"{printable(str(out))}: verified {found.problem} <= {terms}")
