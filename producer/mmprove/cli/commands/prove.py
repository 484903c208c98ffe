"""mmprove prove"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from mmcheck.errors import printable, shown
from mmprove.cli.arguments import read_problem
from mmprove.support.errors import UserError
from mmprove.support.processes import job_count


class Method(StrEnum):
    TREES = "trees"
    ASCENT = "ascent"
    PAPER = "paper"


class Side(StrEnum):
    LOWER = "lower"
    UPPER = "upper"


def register(app: typer.Typer) -> None:
    app.command("prove")(prove)


def prove(
    tensor: Annotated[
        str, typer.Argument(help="Such as 3x3x3 or poly6, or an array in a .json or .npy file.")
    ],
    field: Annotated[str, typer.Option(help="A prime field: 2, F2 or GF(2).")],
    target: Annotated[
        int | None, typer.Option(min=1, help="Stop at this lower bound, and not at the rank.")
    ] = None,
    only: Annotated[Side | None, typer.Option(help="Spend the work on one side.")] = None,
    out: Annotated[Path, typer.Option(help="The folder for the certificate.")] = Path("out"),
    time_limit: Annotated[
        float | None, typer.Option(min=0, help="Seconds of search; checking the result follows.")
    ] = None,
    budget: Annotated[
        float | None,
        typer.Option(min=0, help="Work, in seconds of one core; 120 if nothing else ends the run."),
    ] = None,
    jobs: Annotated[int | None, typer.Option(min=1, max=60, help="Local processes.")] = None,
    seed: Annotated[int, typer.Option(min=0, max=2**32, help="For the random choices.")] = 0,
    effort: Annotated[
        int | None, typer.Option(min=0, max=12, help="Caps the trees; each allows 4 times more.")
    ] = None,
    table_effort: Annotated[
        int, typer.Option(min=0, max=12, help="Raise every orbit with this effort, if above 0.")
    ] = 0,
    scheme_effort: Annotated[
        int | None,
        typer.Option(min=0, max=6, help="For a polynomial scheme; each takes 8 times as long."),
    ] = None,
    trim: Annotated[
        bool, typer.Option("--trim", help="Write only what the theorem needs, not the whole table.")
    ] = False,
    earlier: Annotated[
        list[Path] | None, typer.Option("--from", help="A certificate to start from.")
    ] = None,
    library: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="A folder of certificates to cite, and to copy from."),
    ] = None,
    through: Annotated[
        str | None,
        typer.Option(metavar="TENSOR", help="Prove it on a quotient, such as ext8 for poly8."),
    ] = None,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
    method: Annotated[
        Method,
        typer.Option(
            help="`ascent` leans on substitution; `paper` keeps to the paper's techniques."
        ),
    ] = Method.TREES,
    quiet: Annotated[bool, typer.Option("--quiet", help="Show no progress.")] = False,
    verbose: Annotated[bool, typer.Option("--verbose", help="Log every stage.")] = False,
) -> None:
    """Find the rank, or bounds on it, and write the certificate. The same command resumes.

    Exit 0: the best bounds were written. 1: they were, but the target was not reached.
    """
    from mmprove.proving.prove import Request
    from mmprove.proving.prove import prove as run
    from mmprove.support.progress import Progress

    if method is Method.PAPER and (scheduler or earlier or library):
        raise UserError(
            "--method paper runs on local processes from nothing: "
            "drop --scheduler, --from and --library"
        )
    request = Request(
        read_problem(tensor, field, needs_codes=False),
        target,
        out,
        seed=seed,
        jobs=job_count(jobs),
        time_limit=time_limit,
        effort=effort,
        table_effort=table_effort,
        scheme_effort=scheme_effort,
        trim=trim,
        earlier=tuple(earlier or ()),
        scheduler=scheduler,
        paper=method is Method.PAPER,
        ascent=method is Method.ASCENT,
        through=None if through is None else read_problem(through, field),
        library=library,
        only=only and only.value,
        budget=budget,
    )
    progress = Progress(quiet, verbose)
    try:
        result = run(request, progress)
    except KeyboardInterrupt:
        progress.say("interrupted; the same command resumes")
        progress.say("to write what is proved so far, add --time-limit 0 to it")
        raise typer.Exit(130) from None
    print(printable(f"{shown(result.outcome.path)}: verified: {result.outcome.theorem}"))
    for line in result.outlook[1:] if target else result.outlook:
        (progress.say if target else print)(line)  # with a target, stdout stays as released
    if result.reasons:
        print(f"{target} was not reached: " + "\n  ".join(result.reasons))
        raise typer.Exit(1)
