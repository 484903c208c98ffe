"""Runs an audit for the command line: results on standard output, progress on a terminal."""

import os
import sys
from pathlib import Path

from mmcheck import report
from mmcheck.audit import run_audit
from mmcheck.verify import Outcome, check_file


def audit_and_print(
    paths: list[str], claims: list[str], json: bool, junit: Path | None, jobs: int, quiet: bool
) -> str:
    def show_progress(text: str) -> None:
        if os.isatty(2) and not quiet:
            print(f"\r\x1b[K{report.printable(text)}", end="", file=sys.stderr, flush=True)

    def check(path: Path) -> Outcome:
        outcome = check_file(path, jobs, lambda n, of: show_progress(f"{path.name}: {n}/{of}"))
        show_progress("")
        if not json and (not quiet or outcome.status != "verified"):
            say(report.outcome_line(outcome))
        return outcome

    audit = run_audit(paths, claims, check)
    if junit:
        write_atomically(junit, report.as_junit(audit))
    if json:
        say(report.as_json(audit))
    else:
        for line in report.failure_lines(audit) if quiet else report.summary_lines(audit):
            say(line)
    return audit.status


def say(line: str) -> None:
    """Prints whatever the terminal's encoding, and at once, so that a failed write is noticed."""
    encoding = sys.stdout.encoding
    try:
        print(line.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError:
        sys.stdout = None  # or Python would try the failed write again as it exits
        raise


def write_atomically(path: Path, content: bytes) -> None:
    # `--junit certs/*.mmcert` and `--junit /dev/null` must not replace what they name.
    if path.suffix.lower() == ".mmcert" or (path.exists() and not path.is_file()):
        raise OSError(f"{path}: a report may replace only a regular file that is no certificate")
    draft = path.parent / f".{path.name}.{os.getpid()}.tmp"
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise OSError(f"{path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
