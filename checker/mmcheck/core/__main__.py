"""`python -I -m mmcheck.core FILE...` checks the files, in turn, and prints their theorems."""

import sys

from mmcheck.core.errors import EXIT_CODES, printable, shown, stop


def check(paths: list[str]) -> str:
    # Imported here, so that a missing dependency is a fault and no verdict.
    from mmcheck.core.outcomes import meet_premises, status_of, theorems_of
    from mmcheck.core.verify import by_size, replay_file

    outcomes = [replay_file(path) for path in by_size(paths)]
    meet_premises(outcomes)
    for outcome in outcomes:
        finding = outcome.theorem or outcome.error
        print(printable(f"{shown(outcome.path)}: {outcome.status}: {finding}"))
    for theorem in theorems_of(outcomes):
        print(f"theorem: rank {theorem}")
    status = status_of(outcomes)
    print(status.upper(), flush=True)
    return status


if __name__ == "__main__":
    try:
        code = EXIT_CODES[check(sys.argv[1:])]
    except BaseException as error:
        stop(error)
    sys.exit(code)
