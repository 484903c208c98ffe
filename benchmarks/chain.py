"""CPU time and peak memory of checking one chain of citations, as it grows.

The foot of the chain bounds a small array by a flattening. Each link cites the one before it in
another basis, so no two files are about the same array. mmcheck takes files by size and then by
path, so the links have one size and are named in the order that is measured. The foot is the
smallest file in the forward order, and otherwise the largest.
"""

import random
import sys
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer
from certificates import CERTS, Cost, measure

from formal import BUILT

sys.path.insert(0, str(CERTS.parent))

from tests.builders import PLAIN_LISTS, certificate_bytes
from tests.corpus.citing import cite, citing, flattened
from tests.corpus.tensors import Tensor, eye

FIELD, SIDE = 5, 4
FOOT = Tensor(FIELD, np.einsum("ij,jk->ijk", eye(SIDE), eye(SIDE)))
Records = list[dict[str, Any]]


def links(count: int) -> Iterator[Records]:
    """A step adds one slice to another, and its record undoes that."""
    rng, array, seen = random.Random(0), FOOT.array, {FOOT.digest}
    while len(seen) <= count:
        axis, (i, j) = rng.randrange(3), rng.sample(range(SIDE), 2)
        tensor, matrices = Tensor(FIELD, array.copy()), [eye(SIDE) for _ in range(3)]
        slices = np.moveaxis(tensor.array, axis, 0)
        slices[i], matrices[axis][i, j] = (slices[i] + slices[j]) % FIELD, FIELD - 1
        if tensor.digest not in seen:
            seen.add(tensor.digest)
            array = tensor.array
            yield citing(tensor, cite(tensor.whole, SIDE, matrices))


def uncompressed(record: dict[str, Any]) -> dict[str, Any]:
    return record | {
        name: {"width": 1, "count": len(value), "data": zlib.compress(bytes(value), 0)}
        for name, value in record.items()
        if isinstance(value, list) and name not in PLAIN_LISTS
    }


def write_chain(folder: Path, count: int, order: str) -> list[Path]:
    header, bound = flattened(FOOT)
    chain = [[header, *[bound] * (1 if order == "forward" else 3)], *links(count - 1)]
    if order == "reverse":
        chain.reverse()
    elif order == "shuffled":
        random.Random(1).shuffle(chain)
    paths = [folder / f"{number:06}.mmcert" for number in range(count)]
    for path, records in zip(paths, chain, strict=True):
        path.write_bytes(certificate_bytes(map(uncompressed, records)))
    return paths


def costs(paths: list[Path], program: Path, jobs: int) -> Iterator[Cost]:
    """Each must exit 0, which it does only if it verifies every file."""
    yield measure("-m", "mmcheck", *paths, "--jobs", jobs)
    yield measure("-I", "-m", "mmcheck.core", *paths)
    if program.exists():
        yield measure(*paths, "--jobs", jobs, program=str(program))


def main(
    counts: Annotated[
        list[int] | None, typer.Argument(help="Default: 250 500 1000.", min=1)
    ] = None,
    program: Annotated[Path, typer.Option(help="mmcheck-lean, left out if missing.")] = BUILT,
    jobs: int = 1,
) -> None:
    columns = ["Files", "Order", "mmcheck", "Core", *["mmcheck-lean"] * program.exists()]
    print(f"| {' | '.join(columns)} |\n|{' --- |' * len(columns)}")
    for count in counts or [250, 500, 1000]:
        for order in ("forward", "reverse", "shuffled"):
            with tempfile.TemporaryDirectory() as folder:
                found = costs(write_chain(Path(folder), count, order), program, jobs)
                cells = [f"{cost.cpu_seconds:.2f} s, {cost.megabytes:.0f} MB" for cost in found]
            print(f"| {count:,} | {order} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    typer.run(main)
