"""mmprove pack: JSON Lines become a certificate."""

from pathlib import Path
from typing import Annotated

import typer

from mmcheck.errors import printable
from mmprove.cli.options import Jobs, require_other_file
from mmprove.support.errors import Refused, UserError


def register(app: typer.Typer) -> None:
    app.command("pack")(pack)


def pack(
    source: Annotated[Path, typer.Argument(metavar="FILE", help="Records as JSON Lines.")],
    out: Annotated[Path, typer.Option(metavar="X.mmcert", help="The certificate to write.")],
    check: Annotated[
        bool, typer.Option("--check", help="Write the certificate only if mmcheck verifies it.")
    ] = False,
    jobs: Jobs = None,
) -> None:
    """Turn JSON Lines into a certificate, and seal it with a new end record.

    A record may span lines, one JSON list may hold them all, and a tree may leave out its empty
    arrays. Blank lines and comments (#, //) may stand between records. The text may be UTF-8 or
    UTF-16, up to 2 GiB.
    """
    from mmprove.certificate.jsonl import read_lines
    from mmprove.certificate.publishing import Unverified, publish, publish_unchecked

    def note(text: str) -> None:
        print(f"note: {printable(text)}")

    require_other_file(out, [source])
    lines = read_lines(source)
    records, verdict = (line.record for line in lines), "proof not checked"
    if check:
        try:
            verdict = f"verified {publish(out, records, jobs, say=note).theorem}"
        except Unverified as refusal:
            outcome = refusal.outcome
            line = lines[min(outcome.record or 0, len(lines) - 1)]
            error = Refused if outcome.status == "rejected" else UserError
            raise error(f"{source}, line {line.number}: {outcome.error}") from None
    else:
        publish_unchecked(out, records, jobs, note)
    print(f"{printable(str(out))}: {len(lines) + 1:,} records, {verdict}")
