"""Small pieces of plain text: counts, ranges and aligned columns."""

import re
import textwrap
from collections.abc import Iterable
from itertools import groupby

WIDTH = 100
GLUE = "\N{NO-BREAK SPACE}"

Grid = list[list[str | int]]  # the headings, and then the rows


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {plural or noun + 's'}"


def duration(seconds: float) -> str:
    units = (("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60))
    name, size = next(((n, size) for n, size in units if seconds >= 2 * size), ("s", 1))
    return f"{two_figures(seconds / size)} {name}"


def amount_of_bytes(count: float) -> str:
    units = (("TB", 10**12), ("GB", 10**9), ("MB", 10**6))
    name, size = next(((n, size) for n, size in units if count >= size), ("kB", 1000))
    return f"{two_figures(count / size)} {name}"


def two_figures(value: float) -> str:
    rounded = float(f"{max(value, 1):.2g}")
    return f"{rounded:,.0f}" if rounded < 10**6 else f"{rounded:.0e}"


def ranges(numbers: Iterable[int]) -> str:
    """Increasing numbers, as in "1-4, 7"."""
    runs = groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])
    spans = ([number for _, number in run] for _, run in runs)
    return ", ".join(f"{s[0]}-{s[-1]}" if len(s) > 1 else f"{s[0]}" for s in spans)


def wrapped(text: str, indent: str = "", hanging: str | None = None) -> list[str]:
    """Lines that keep a relation with its two sides, and a number with the bracket after it."""
    glued = re.sub(r" [<>]?= |(?<=\d) \(", lambda match: match[0].replace(" ", GLUE), text)
    lines = textwrap.wrap(
        glued,
        max(WIDTH, len(indent) + 30),
        initial_indent=indent,
        subsequent_indent=indent if hanging is None else hanging,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return [line.replace(GLUE, " ") for line in lines]


def aligned(grid: Grid, indent: str = "") -> list[str]:
    """Columns of numbers are set to the right, and a last column of text is wrapped."""
    cells = [[f"{c:,}" if isinstance(c, int) else c for c in row] for row in grid]
    numeric = [any(isinstance(c, int) for c in column) for column in zip(*grid, strict=True)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = []
    for row in cells:
        columns = zip(row, widths, numeric, strict=True)
        padded = [cell.rjust(n) if right else cell.ljust(n) for cell, n, right in columns]
        start = indent + "".join(f"{cell}  " for cell in padded[:-1])
        if numeric[-1] or not row[-1]:
            lines.append((start + padded[-1]).rstrip())
        else:
            lines += wrapped(row[-1], start, " " * len(start))
    return lines
