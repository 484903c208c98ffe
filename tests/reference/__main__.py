"""python -m tests.reference FILE...: exits 1 if one is rejected, else 2 if one is declined."""

import argparse
import sys
from pathlib import Path

from tests.reference.run import check_run
from tests.reference.verdicts import Refusal


def described(result):
    if isinstance(result, Refusal):
        return f"{result.status}: {result}"
    name = f"F{result.problem.q} {result.problem.name}"
    sides = ((">=", result.lower), ("<=", result.upper))
    claims = [f"{name} {sign} {value}" for sign, value in sides if value is not None]
    return f"verified: {', '.join(claims)}"


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.reference", description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    paths = parser.parse_args().files
    try:
        results = check_run([path.read_bytes() for path in paths])
    except OSError as error:
        parser.error(f"{error.filename}: {error.strerror}")
    for path, result in zip(paths, results, strict=True):
        print(f"{path}: {described(result)}")
    refusals = {result.status for result in results if isinstance(result, Refusal)}
    return 1 if "rejected" in refusals else 2 if refusals else 0


if __name__ == "__main__":
    sys.exit(main())
