"""mmprove report: one self-contained HTML page about a set of certificates."""

from pathlib import Path
from typing import Annotated

import typer

from mmprove.cli.options import Jobs, Steps, require_other_file
from mmprove.support.errors import Refused, UserError
from mmprove.support.files import write_atomically
from mmprove.support.processes import job_count


def register(app: typer.Typer) -> None:
    app.command("report")(report)


def report(
    paths: Annotated[list[str], typer.Argument(metavar="PATH", help="Certificates or folders.")],
    out: Annotated[Path, typer.Option(metavar="X.html", help="The page to write.")],
    expect: Annotated[
        list[str] | None,
        typer.Option(metavar="CLAIM", help="A claim that must follow: 'F2 3x3x3 >= 21'."),
    ] = None,
    steps: Steps = 200_000,
    jobs: Jobs = None,
) -> None:
    """Check certificates with mmcheck, and write a page about their proofs.

    The page is written whatever the verdict, and the exit code is mmcheck's. Its upper bounds on
    orbits are those of `table --upper`: not certified, and one below a lower bound exits 1.
    """
    from mmcheck.audit import MANIFEST, run_audit
    from mmcheck.cli import EXIT_CODES
    from mmcheck.report import failure_lines, outcome_line, printable
    from mmcheck.verify import Outcome, check_file
    from mmprove.views.report.page import faults_of, render, studies_of

    citing: list[Outcome] = []  # their verdicts wait for the other files

    def check(path: Path) -> Outcome:
        outcome = check_file(path, job_count(jobs))
        if outcome.needs:
            citing.append(outcome)
        else:
            print(outcome_line(outcome), flush=True)
        return outcome

    require_other_file(out, map(Path, paths))
    if out.suffix.lower() == ".mmcert" or out.name.lower() == MANIFEST:
        raise UserError(f"{out}: --out names a certificate or a manifest, and a report is neither")
    audit = run_audit(paths, expect or [], check)
    if audit.error:
        raise UserError(audit.error)
    for outcome in citing:
        print(outcome_line(outcome), flush=True)
    studies = studies_of(audit, steps)
    write_atomically(out, render(audit, studies, steps).encode())
    print(*failure_lines(audit), printable(f"{out}: {audit.status}"), sep="\n")
    if faults := faults_of(studies):
        raise Refused("; ".join(faults))
    raise typer.Exit(EXIT_CODES[audit.status])
