"""mmprove explain: why one bound of a certificate holds."""

from typing import Annotated

import typer

from mmcheck.errors import printable
from mmprove.cli.options import UNCHECKED_NOTE, Certificate, Jobs, Library, Unchecked
from mmprove.support.errors import UserError


def register(app: typer.Typer) -> None:
    app.command("explain")(explain)


def explain(
    certificate: Certificate,
    orbit: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="An orbit of `mmprove table --orbits`.")
    ] = None,
    record: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="A record; the header is 0.")
    ] = None,
    leaf: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="A leaf of the tree. By default, a shortest sum."),
    ] = None,
    jobs: Jobs = None,
    unchecked: Unchecked = False,
    library: Library = None,
) -> None:
    """Say why a bound holds: the subspace, the rule, what it rests on, and one leaf.

    With neither --orbit nor --record, it explains the theorem. It follows degenerate reductions
    and citations down to the record that does the work. In a leaf, a limit that comes from an
    earlier branch, a symmetry or a sum of rows is named, not derived again. For a leaf that
    completion closes, it shows the first node.
    """
    if orbit is not None and record is not None:
        raise UserError("give --orbit or --record, not both")

    from mmprove.views.chain import opened
    from mmprove.views.explain.story import (
        explain_chain,
        explain_orbit,
        explain_record,
        explain_tensor,
        explain_through_citations,
    )

    with opened(certificate, jobs, unchecked, library) as link:
        outline = link.outline
        try:
            if orbit is not None:
                paragraphs = list(explain_orbit(outline, orbit, leaf))
            elif record is not None:
                paragraphs = list(explain_record(outline, record, leaf))
            else:
                paragraphs = list(explain_through_citations(link, leaf))
        except UserError as error:
            raise UserError(f"{certificate}: {error}") from None
    named = outline.quotient.whole if outline.quotient else outline.problem
    title = printable(f"{certificate}: {named}")
    opening = [title, UNCHECKED_NOTE] if unchecked else [f"{title}, verified by mmcheck"]
    story = [opening, *explain_chain(link), *explain_tensor(outline), *paragraphs]
    print("\n\n".join("\n".join(lines) for lines in story if lines))
