"""Checks certificates from Python: the core's replay, with workers and a time limit."""

from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from mmcheck.core.limits import Deadline
from mmcheck.core.theorems import Outcome, meet_premises
from mmcheck.core.verify import *  # noqa: F403 - released under this name
from mmcheck.core.verify import Tell, replay, replay_file
from mmcheck.workers import Workers


def check_files(
    paths: Iterable[Path | str], jobs: int = 1, on_progress: Tell = None, deadline: Deadline = None
) -> list[Outcome]:
    """One run, in which a file may cite any other. A fault raises, and is never an outcome."""
    with Workers(jobs, deadline) as workers:
        outcomes = [replay_file(Path(path), workers.run, on_progress, deadline) for path in paths]
    meet_premises(outcomes)
    return outcomes


def check_file(
    path: Path | str, jobs: int = 1, on_progress: Tell = None, deadline: Deadline = None
) -> Outcome:
    return check_files([path], jobs, on_progress, deadline)[0]


def check_stream(
    stream: BinaryIO, outcome: Outcome, jobs: int = 1, tell: Tell = None, deadline: Deadline = None
) -> None:
    with Workers(jobs, deadline) as workers:
        replay(stream, outcome, workers.run, tell, deadline)
