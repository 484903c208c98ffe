"""`python -I -m mmcheck.core FILE...` checks the files in turn, and prints their theorems."""

import sys
from pathlib import Path

from mmcheck.core.errors import EXIT_CODES, exit_on_error, printable, shown

with exit_on_error():  # around the imports too: a missing dependency is a fault, and no verdict
    from mmcheck.core.theorems import meet_premises, status_of, theorems_of
    from mmcheck.core.verify import replay_file

    paths = map(Path, sys.argv[1:])
    outcomes = [replay_file(path, run=lambda tasks: (task() for task in tasks)) for path in paths]
    meet_premises(outcomes)
    for outcome in outcomes:
        finding = outcome.theorem or outcome.error
        print(printable(f"{shown(outcome.path)}: {outcome.status}: {finding}"))
    for theorem in theorems_of(outcomes):
        print(f"theorem: rank {theorem}")
    print(status_of(outcomes).upper(), flush=True)
sys.exit(EXIT_CODES[status_of(outcomes)])
