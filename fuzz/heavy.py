"""Small files that ask for as much memory as the limits allow, and what checking each one takes.

    python fuzz/heavy.py [NAME...]

Exits 1 if one is declined, ends in a fault, or takes more than 1.25 GiB.
"""

import json
import os
import subprocess
import sys
import tempfile
import zlib
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tests.builders import certificate_bytes
from tests.corpus.case import bound, family, flat, proof, repeated, sums
from tests.corpus.completion import denial
from tests.corpus.decomposition import schoolbook
from tests.corpus.limits import blank, leaves
from tests.corpus.plain import code_of, identity, units
from tests.corpus.tree import COMPLETE, REFUTE, TIGHTEN

MOST_MEBIBYTES = 1280
FULL = 2**25 - 2**12  # array entries, with some left for a record's other arrays

Records = list[dict[str, Any]]


def tiled(row: list[int], count: int) -> dict[str, Any]:
    return {"width": 1, "count": len(row) * count, "data": zlib.compress(bytes(row) * count, 1)}


def tree(q: int, shape: tuple[int, ...], dimension: int, **fields: Any) -> Records:
    basis = units(q, shape)[:dimension]
    record = bound(basis, dimension + 1, "tree", previous=1, **fields)
    return proof(q, shape, flat(basis, dimension, dimension), record)


def node(q: int, shape: tuple[int, ...], completion: dict[str, Any]) -> Records:
    return proof(q, shape, flat([1], 1, 1), denial(q, [1], 1, [0], completion))


def span(q: int, rows: int, columns: int) -> Records:
    """Two slices of this size, so that nearly every rank-one matrix has a key of its own."""
    cells = [(i, j) for i in range(rows) for j in range(columns)]
    basis = [code_of([j - i == shift for i, j in cells], q) for shift in (0, columns - rows or 1)]
    return proof(q, (rows, columns, 1), bound(basis, 4, "span", axis=0))


def combinations(count: int, size: int) -> dict[str, Any]:
    arrays = {"sizes": repeated(size, count), "floors": repeated(0, count)}
    arrays |= {"gaps": repeated(0, count * size), "multipliers": repeated(0, count * size)}
    return {
        "steps": repeated(REFUTE, count),
        "combinations": arrays,
        "pencils": [family(1, 1, [0])],
    }


def many_roots(count: int) -> dict[str, Any]:
    names = ("children", "terms", "efforts", "pencil_counts", "map_counts")
    completion = {name: repeated(0, count) for name in names}
    return {"steps": repeated(COMPLETE, count), "completion": completion}


def heavy() -> dict[str, Records]:
    one, wide, fixed = (1, 1, 1), (4, 4, 1), [0, *identity(4), *identity(4)]
    rows = {"sources": repeated(1, 2048), "carriers": tiled(fixed, 2048)}
    longest = {"steps": [TIGHTEN], "combinations": sums((0, *[(0, 1)] * 4096))}
    stored = {"width": 4, "count": 2**24 - 2**12, "data": zlib.compress(bytes(2**26 - 2**14), 0)}
    excess_one = denial(2, [1, 2], 5, [0], leaves(1, 16, 1) | {"pencils": [family(1, 1, [1, 0])]})
    return {
        "record-size": tree(2, one, 1, steps=stored),
        "steps": tree(2, one, 1, steps=repeated(REFUTE, FULL)),
        "small-mirrors": tree(3, one, 1, mirrors=tiled([0, 1, 1], FULL // 3)),
        "large-mirrors": tree(
            3, (8, 4, 1), 1, mirrors=tiled([0, *identity(8), *identity(4)], FULL // 81)
        ),
        "binary-mirrors": tree(
            2, (8, 7, 1), 1, mirrors=tiled([0, *identity(8), *identity(7)], FULL // 114)
        ),
        "short-combinations": tree(2, one, 1, **combinations(FULL // 3, 0)),
        "long-combinations": tree(2, one, 1, **combinations(FULL // 513, 255)),
        "wide-combination": tree(2, wide, 15, pencils=[blank(1, 1, 15, 1)], **longest),
        "table-of-rows": tree(2, wide, 15, **rows),
        "large-pencil-rows": tree(251, one, 1, pencils=[blank(16, 16, 1, FULL // 256)]),
        "binary-pencil-rows": tree(2, one, 1, pencils=[blank(16, 16, 1, FULL // 256)]),
        "pencil-rows-on-a-plane": tree(251, (1, 2, 1), 2, pencils=[blank(2, 2, 2, 33000)]),
        "roots": tree(2, one, 1, **many_roots(FULL // 6)),
        "maps": node(3, one, leaves(1, 2) | {"maps": repeated(1, FULL)}),
        "many-seconds": node(127, (1, 3, 1), leaves(1, 21)),
        "many-thirds": node(127, (3, 1, 1), leaves(1, 21)),
        "long-seconds": node(2, (1, 8, 2), leaves(1, 17)),
        "long-thirds": node(2, (7, 4, 4), leaves(1, 16)),
        "conditions-on-thirds": proof(2, (5, 4, 4), flat([1, 2], 5, 16, axis=1), excess_one),
        "odd-seconds": node(13, (1, 5, 1), leaves(1, 20)),
        "many-pencils": node(2, (5, 5, 7), leaves(1, 0, 780) | {"pencils": [blank(8, 8, 1, 1)]}),
        "largest-pencils": node(
            3, (4, 4, 8), leaves(1, 0, 230) | {"pencils": [blank(16, 16, 1, 1)]}
        ),
        "f2-span": span(2, 7, 7),
        "f3-span": span(3, 5, 6),
        "f13-span": span(13, 3, 4),
        "f29-span": span(29, 3, 3),
        "f31-span": span(31, 2, 4),
        "decomposition": proof(2, (7, 8, 8), schoolbook(2, (7, 8, 8))),
    }


def measure(name: str, records: Records) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "heavy.mmcert"
        path.write_bytes(certificate_bytes(records))
        command = [sys.executable, "-m", "mmcheck", "--json", "--jobs=1", path]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
    code, mebibytes = os.waitstatus_to_exitcode(status), usage.ru_maxrss // 1024
    error = json.loads(output)["certificates"][0]["error"] if output else "no verdict"
    seconds = usage.ru_utime + usage.ru_stime
    print(f"{name:24}{mebibytes:6} MiB{seconds:7.1f} s  {error or 'verified'}", flush=True)
    return code in (0, 1) and mebibytes <= MOST_MEBIBYTES


def main() -> None:
    files = heavy()
    if unknown := set(sys.argv[1:]) - set(files):
        sys.exit(f"unknown: {' '.join(sorted(unknown))}. The names are: {' '.join(files)}")
    passed = [measure(name, files[name]) for name in sys.argv[1:] or files]
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
