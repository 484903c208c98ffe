"""Time and peak memory of checking, and with --prove of proving, each certificate.

The floor is what merely unpacking and hashing the file costs. Memory is the largest sum over the
process and its workers, sampled with shared pages counted once.
"""

import hashlib
import resource
import shutil
import subprocess
import sys
import tempfile
import time
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import msgpack
import psutil
import typer

from mmprove.certificate.citations import entry_of
from mmprove.certificate.header import CITING_FORMAT
from mmprove.certificate.reading import verify_with_cited

CERTS = Path(__file__).parent.parent / "certs"


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.cpu_seconds:.1f} CPU) | {self.megabytes:.0f} MB"


def memory_of(process: psutil.Process) -> int:
    try:
        family = [process, *process.children(recursive=True)]
        infos = [member.memory_full_info() for member in family]
    except psutil.Error:
        return 0
    return sum(getattr(info, "pss", info.rss) for info in infos)


def measure(*arguments: object, program: str = sys.executable) -> Cost:
    before, started, peak = resource.getrusage(resource.RUSAGE_CHILDREN), time.monotonic(), 0
    process = psutil.Popen([program, *map(str, arguments)], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        peak = max(peak, memory_of(process))
        time.sleep(min(0.01 + (time.monotonic() - started) / 50, 0.5))
    if process.returncode != 0:
        raise SystemExit(f"{arguments}: exit {process.returncode}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Cost(time.monotonic() - started, cpu, peak / 1e6)


def inflate(fields: dict[str, Any]) -> dict[str, Any]:
    if "data" in fields:
        zlib.decompress(fields["data"])
    return fields


def floor(path: Path) -> float:
    started = time.monotonic()
    with path.open("rb") as stream:
        hashlib.file_digest(stream, "sha256")
        stream.seek(0)
        for _ in msgpack.Unpacker(stream, object_hook=inflate):
            pass
    return time.monotonic() - started


def cited_by(path: Path) -> list[Path]:
    if entry_of(path).header["version"] < CITING_FORMAT:
        return []
    return [outcome.path for outcome in verify_with_cited(path)[1:]]


def recipes() -> dict[str, list[str]]:
    """The arguments of `mmprove prove`, by the name of the file that they make."""
    lines = (CERTS / "recipes.txt").read_text().splitlines()
    listed = [line.split() for line in lines if line and not line.startswith("#")]
    return {f"f{words[2]}-{words[0]}-{words[4]}.mmcert": words for words in listed}


def main(
    paths: Annotated[list[Path] | None, typer.Argument(help="Default: all of certs/.")] = None,
    prove: Annotated[bool, typer.Option(help="Also prove each again, from nothing.")] = False,
    jobs: int = 2,
) -> None:
    columns = ["Certificate", "Size", "Floor", "Checking", "Memory"]
    columns += ["Proving", "Memory", "Same bytes"] if prove else []
    print(f"| {' | '.join(columns)} |\n|{' --- |' * len(columns)}")
    for path in paths or sorted(CERTS.glob("*.mmcert"), key=lambda path: path.stat().st_size):
        cited = cited_by(path)
        checking = measure("-m", "mmcheck", path, *cited, "--jobs", jobs)
        cells = [
            path.stem,
            f"{path.stat().st_size / 1e3:,.0f} kB",
            f"{floor(path):.3f} s",
            checking,
        ]
        if prove:
            with tempfile.TemporaryDirectory() as out:
                options = ["--out", out, "--jobs", jobs, "--quiet"]
                if cited:  # or the recipe would find its own file in certs/
                    options += ["--library", out]
                    for each in cited:
                        shutil.copy(each, out)
                cells.append(measure("-m", "mmprove", "prove", *recipes()[path.name], *options))
                same = (Path(out) / path.name).read_bytes() == path.read_bytes()
                cells.append("yes" if same else "no")
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    typer.run(main)
