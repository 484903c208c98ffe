"""Proves the same bounds with two installs of `mmprove`, side by side, with kernels compiled.

Each side runs in turn, into a fresh folder. The ratio is of the median CPU times, over all
processes. The first pair of each case only compiles, kernels and bytecode both, and is not counted.
"""

import os
import tempfile
from statistics import median
from typing import Annotated

import typer
from certificates import Cost, measure

CASES = ["2x3x3 --field 2 --target 15", "3x3x3 --field 2 --target 21"]
OPTIONS = ["", "--jobs 1"]


def prove(command: str, arguments: str) -> Cost:
    with tempfile.TemporaryDirectory() as out:
        return measure("prove", *arguments.split(), "--out", out, "--quiet", program=command)


def main(
    earlier: Annotated[str, typer.Argument(help="The mmprove command of the earlier install.")],
    present: Annotated[str, typer.Argument(help="That of the present one.")] = "mmprove",
    case: Annotated[list[str] | None, typer.Option(help="Arguments of `prove`.")] = None,
    seconds: Annotated[int, typer.Option(help="Repeat each pair for this long.")] = 30,
    warm_up: Annotated[bool, typer.Option(help="Needless if both have proved it before.")] = True,
) -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    print("| Arguments | Pairs | Then, CPU | Now, CPU | Ratio |\n" + "| --- " * 5 + "|")
    for bound in case or CASES:
        for command in (earlier, present) if warm_up else ():
            prove(command, bound)
        for options in OPTIONS:
            arguments = f"{bound} {options}".strip()
            pairs: list[tuple[Cost, Cost]] = []
            while not pairs or sum(then.seconds for then, _ in pairs) < seconds:
                pairs.append((prove(earlier, arguments), prove(present, arguments)))
            then, now = (
                median(cost.cpu_seconds for cost in side) for side in zip(*pairs, strict=True)
            )
            cells = arguments, len(pairs), f"{then:.2f} s", f"{now:.2f} s", f"{now / then:.2f}"
            print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    typer.run(main)
