"""mmprove profiles: the lists of first factors that meet every capacity of a table."""

import re
from pathlib import Path
from typing import Annotated

import typer

from mmcheck.errors import printable
from mmprove.cli.arguments import read_problem
from mmprove.cli.options import UNCHECKED_NOTE, Unchecked
from mmprove.families.naming import named, read_field
from mmprove.families.problem import Problem
from mmprove.support.errors import UserError
from mmprove.support.processes import job_count

NO_LIMIT = 10**18


def register(app: typer.Typer) -> None:
    app.command("profiles")(profiles)


def profiles(
    terms: Annotated[int, typer.Option(min=1, max=127, metavar="R", help="The number of terms.")],
    shape: Annotated[
        str | None,
        typer.Argument(metavar="[SHAPE]", help="Such as 2x3x3. --table makes it needless."),
    ] = None,
    field: Annotated[
        str | None, typer.Option(metavar="Q", help="A prime field: 2, F2 or GF(2).")
    ] = None,
    source: Annotated[
        Path | None,
        typer.Option(
            "--table",
            metavar="CERT",
            help="Take the bounds from a certificate. By default the paper's techniques find them.",
        ),
    ] = None,
    weaken: Annotated[
        bool,
        typer.Option("--weaken", help="F2 3x3x3: use the paper's bounds at dimensions 7 to 9."),
    ] = False,
    candidates: Annotated[
        str | None,
        typer.Option(
            metavar="CODES",
            help="The points to choose from, such as 1-8,16,24. A matrix U has the code "
            "Σ U_ij·q^(n1·i+j). By default, all.",
        ),
    ] = None,
    fixed: Annotated[
        str | None, typer.Option(metavar="CODES", help="Points that every profile has.")
    ] = None,
    sets: Annotated[bool, typer.Option("--sets", help="Take no point twice.")] = False,
    symmetry: Annotated[
        bool, typer.Option(help="Prune the prefixes that are not the least of their orbit.")
    ] = True,
    common_block: Annotated[
        bool, typer.Option("--common-block", help="F2 3x3x3: search the paper's outer cases.")
    ] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, max=60, metavar="N", help="How many jobs run at once.")
    ] = None,
    split_depth: Annotated[
        int, typer.Option(min=0, max=127, metavar="D", help="Each prefix of D points is a job.")
    ] = 3,
    node_limit: Annotated[
        int | None, typer.Option(min=1, max=NO_LIMIT, metavar="N", help="Stop after about N nodes.")
    ] = None,
    solution_limit: Annotated[
        int, typer.Option(min=1, max=NO_LIMIT, metavar="N", help="Stop at the Nth profile found.")
    ] = 10**5,
    trace: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a certificate that the rank exceeds R."),
    ] = None,
    unchecked: Unchecked = False,
) -> None:
    """List the profiles of R first factors that meet every capacity, by orbits.

    An orbit is shown by its least member, under the symmetries that keep --candidates and --fixed.
    If the group has over 2^18 elements, or its order times the number of points passes 2^26, the
    search prunes with part of it. It may then list an orbit more than once, and gives no sizes.

    Exit 0: the search is complete. 1: it is not, and no certificate was written.
    """
    from mmprove.paper.blocks import BINARY, paper_ceilings
    from mmprove.paper.enumeration import Plan
    from mmprove.paper.loading import read_table
    from mmprove.paper.method import paper_table
    from mmprove.paper.survey import Request, Survey
    from mmprove.paper.weakening import weakened

    if common_block and (candidates is not None or fixed is not None or sets):
        raise UserError("--common-block chooses the points: drop --candidates, --fixed and --sets")
    if trace is not None:
        require_new_place(trace, source)
    problem = choose_problem(shape, field, source)
    if (weaken or common_block) and problem != BINARY:
        raise UserError(f"--weaken and --common-block are for {BINARY}, and this is {problem}")
    plan = Plan(job_count(jobs), split_depth, node_limit or NO_LIMIT, solution_limit)
    request = Request(
        terms,
        plan,
        candidates=None if candidates is None else read_codes("--candidates", candidates, problem),
        fixed=() if fixed is None else tuple(read_codes("--fixed", fixed, problem)),
        repeats=not sets,
        symmetric=symmetry,
        common_block=common_block,
        trace=trace,
    )
    if len(request.fixed) > terms:
        raise UserError(f"--fixed: {len(request.fixed)} points are more than the {terms} terms")

    if source is None:
        table = paper_table(problem, terms, Plan(plan.threads))
    else:
        table = read_table(source, jobs, unchecked)
    if source is not None and unchecked:
        print(UNCHECKED_NOTE)
    table = weakened(table, paper_ceilings()) if weaken else table
    if not Survey(table, request, lambda line: print(printable(line), flush=True)).run():
        raise typer.Exit(1)


def choose_problem(shape: str | None, field: str | None, source: Path | None) -> Problem:
    from mmprove.certificate.header import problem_of
    from mmprove.certificate.reading import read_records

    if source is None:
        if shape is None or field is None:
            raise UserError("give a shape and --field, or --table CERT")
        return read_problem(shape, field)
    stated = problem_of(read_records(source)[0])
    q = read_field(field) if field else stated.q
    asked = f"F{q} {named(shape, q).name if shape else stated.name}"
    if asked != str(stated):
        raise UserError(f"{source}: its table is for {stated}, not {asked}")
    return stated


def require_new_place(trace: Path, source: Path | None) -> None:
    if trace.exists() and not trace.is_file():
        raise UserError(f"{trace}: --trace must be a regular file")
    if source is not None and trace.exists() and source.exists() and trace.samefile(source):
        raise UserError(f"{source}: --trace would replace the table that is being read")


def read_codes(option: str, text: str, problem: Problem) -> list[int]:
    from mmprove.orbits.census import MOST_POINTS

    largest = min(problem.q**problem.dimension, problem.q * MOST_POINTS) - 1
    codes: list[int] = []
    for word in re.findall(r"[^\s,]+", text.strip().strip("[]{}")):
        match = re.fullmatch("([0-9]{1,19})(?:[-–]([0-9]{1,19}))?", word)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last <= largest:
            raise UserError(f"{option}: {word!r} is not a code or a range within 1-{largest}")
        codes += range(first, last + 1)
    return codes
