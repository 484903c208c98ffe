"""Checks each certificate with mmcheck and with mmcheck-lean, in turn. Build that first.

A file that cites others is checked together with those in its folder that it rests on. A folder is
checked as a whole. The ratio is mmcheck-lean's CPU time over mmcheck's.
"""

from pathlib import Path
from typing import Annotated

import typer
from certificates import CERTS, measure

from mmprove.certificate.citations import Shelf, check_with_cited, entry_of

BUILT = CERTS.parent / "formal/.lake/build/bin/mmcheck-lean"


def with_cited(path: Path) -> list[Path]:
    if path.is_dir() or entry_of(path).header["version"] < 3:
        return [path]
    outcomes = check_with_cited(path, Shelf(path.parent))
    return [path, *(cited.path for cited in outcomes[1:] if cited.status == "verified")]


def main(
    paths: Annotated[list[Path] | None, typer.Argument(help="Default: each of certs/.")] = None,
    program: Path = BUILT,
    jobs: int = 1,
) -> None:
    print("| Path | Files | mmcheck | Memory | mmcheck-lean | Memory | Ratio |")
    print("| --- " * 7 + "|")
    ratios = {}
    for path in paths or sorted(CERTS.glob("*.mmcert"), key=lambda path: path.stat().st_size):
        run = with_cited(path)
        python = measure("-m", "mmcheck", *run, "--jobs", jobs)
        lean = measure(*run, "--jobs", jobs, program=str(program))
        ratios[path.stem] = ratio = lean.cpu_seconds / python.cpu_seconds
        files = "all" if path.is_dir() else len(run)
        print(f"| {path.stem} | {files} | {python} | {lean} | {ratio:.2f} |", flush=True)
    slowest = max(ratios, key=ratios.__getitem__)
    print(f"\nThe greatest ratio is {ratios[slowest]:.2f}, for {slowest}.")


if __name__ == "__main__":
    typer.run(main)
