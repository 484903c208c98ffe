"""mmprove export: a certificate's scheme, in a syntax that other programs read."""

from pathlib import Path
from typing import Annotated

import typer

from mmcheck.errors import printable
from mmprove.support.errors import UserError
from mmprove.support.files import write_atomically


def register(app: typer.Typer) -> None:
    app.command("export")(export_scheme)


def export_scheme(
    certificate: Annotated[
        Path, typer.Argument(metavar="CERT", help="A certificate with an upper bound.")
    ],
    syntax: Annotated[
        str | None,
        typer.Option(
            help="json, maple, mathematica, matrices, npz, products or sms. "
            "By default the suffix of --out decides, and standard output gets products."
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            dir_okay=False, help="The file to write. X.sms stands for X_L.sms, X_R.sms and X_P.sms."
        ),
    ] = None,
) -> None:
    """Write a certificate's scheme in a common syntax."""
    from mmprove.schemes.certifying import certified_listing
    from mmprove.schemes.exporting import choose_syntax, export_files, export_text

    chosen = choose_syntax(syntax, out)
    listing = certified_listing(certificate)
    if out is None:
        print(export_text(listing, chosen), end="")
        return
    files = export_files(listing, chosen, out)
    if any(path.exists() and path.samefile(certificate) for path in files):
        raise UserError(f"{certificate}: --out would replace the certificate itself")
    for path, content in files.items():
        write_atomically(path, content)
        print(f"{printable(str(path))}: {listing.title}")
