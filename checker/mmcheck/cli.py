"""The mmcheck command. The only way for a check to exit 0 is an audit that is "verified"."""

import os
import sys
import time
from fractions import Fraction
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

from mmcheck import __version__, report
from mmcheck.audit import run_audit
from mmcheck.core.errors import EXIT_CODES, declining, printable, shown
from mmcheck.core.theorems import Outcome
from mmcheck.core.verify import replay_file
from mmcheck.errors import draft_of, guarded, remove_report
from mmcheck.workers import Workers

JOBS = min(os.cpu_count() or 1, 8)
app = Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def seconds(text: str) -> int:
    """The deadline that lies so many seconds ahead. A quotient such as 1/0 is no number here."""
    return time.monotonic_ns() + int(Fraction(text.replace("/", " ")) * 10**9)


def print_version(wanted: bool) -> None:
    if wanted:
        with guarded():
            say(f"mmcheck {__version__}")
        raise Exit


TIME_LIMIT = Option("--time-limit", parser=seconds, help="Decline what is unfinished by then.")
VERSION = Option("--version", callback=print_version, is_eager=True, help="Print the version.")


@app.command(context_settings={"help_option_names": ["-h", "--help"]})
def check(
    paths: Annotated[list[str], Argument(help="Certificates, or folders to search.")],
    expect: Annotated[list[str] | None, Option(help="A claim to prove: 'F2 poly6 = 17'.")] = None,
    json: Annotated[bool, Option("--json", help="Print the result as JSON.")] = False,
    junit: Annotated[Path | None, Option(help="Also write a JUnit XML file.")] = None,
    jobs: Annotated[int, Option(min=1, max=60, help="How many processes to use.")] = JOBS,
    quiet: Annotated[bool, Option("--quiet", help="Print failures only.")] = False,
    deadline: Annotated[int | None, TIME_LIMIT] = None,
    version: Annotated[bool, VERSION] = False,
) -> None:
    """Replay certificates of bounds on the rank of tensors over prime fields.

    Exit 0: verified. 1: rejected. 2: declined, with no verdict. 3: a fault in mmcheck.
    """

    def progress(text: str) -> None:
        if os.isatty(2) and not quiet:
            print(f"\r\x1b[K{printable(text)}", end="", file=sys.stderr, flush=True)

    def announce(outcome: Outcome) -> None:
        if not json and (not quiet or outcome.status != "verified"):
            say(report.outcome_line(outcome))

    def replay(path: Path) -> Outcome:
        name = shown(path.name)
        outcome = replay_file(path, pool.run, lambda n, of: progress(f"{name}: {n}/{of}"), deadline)
        progress("")
        if outcome.needs:
            citing.append(outcome)
        else:
            announce(outcome)
        return outcome

    citing: list[Outcome] = []  # their verdicts wait for the other files
    with guarded(junit), Workers(jobs, deadline) as pool:
        remove_report(junit)
        audit = run_audit(paths, expect or [], replay, deadline)
        for outcome in citing:
            announce(outcome)
        code = EXIT_CODES[audit.status]
        if junit:
            write_atomically(junit, report.as_junit(audit))
        lines = report.failure_lines(audit) if quiet else report.summary_lines(audit)
        for line in [report.as_json(audit)] if json else lines:
            say(line)
    raise Exit(code)


def say(line: str) -> None:
    """Prints whatever the terminal's encoding, and at once, so that a failed write is noticed."""
    stream, sys.stdout = sys.stdout, None  # or Python would try a failed write again as it exits
    text = line.encode(stream.encoding, "backslashreplace").decode(stream.encoding)
    with declining("cannot write the result"):
        print(text, file=stream, flush=True)
    sys.stdout = stream


def write_atomically(path: Path, content: bytes) -> None:
    with declining(f"cannot write the result: {shown(path)}"):
        with draft_of(path).open("xb") as stream:  # "x", since a link could be planted there
            stream.write(content)
        draft_of(path).replace(path)


def main() -> None:
    app(prog_name="mmcheck")
