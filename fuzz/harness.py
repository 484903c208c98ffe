"""Runs a fuzz target under libFuzzer, on a budget of CPU time that a busy machine cannot cut."""

import os
import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import atheris

OUT = Path(__file__).resolve().parent.parent / "out" / "fuzz"
HANG_SECONDS = 20
LONGEST_INPUT = 16384


class Hang(BaseException):
    """Not an Exception, so that the code under test cannot take it for bad input."""


@dataclass
class Target:
    name: str
    run_one: Callable[[bytes], None]
    mutate: Callable[[bytes, int, int], bytes]
    seeds: Callable[[], Iterable[bytes]]
    most_megabytes: int
    words: Sequence[bytes] = ()


def run(target: Target, seconds_or_input: str, options: list[str]) -> None:
    warnings.simplefilter("error")
    if not seconds_or_input.isdigit():
        target.run_one(Path(seconds_or_input).read_bytes())
        return
    folder = OUT / target.name
    corpus = folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    flags = [
        f"-rss_limit_mb={target.most_megabytes}",
        f"-max_len={LONGEST_INPUT}",
        f"-artifact_prefix={folder}/",
    ]
    if target.words:
        escaped = ("".join(f"\\x{byte:02x}" for byte in word) for word in target.words)
        (folder / "dictionary").write_text("".join(f'"{word}"\n' for word in escaped))
        flags.append(f"-dict={folder / 'dictionary'}")
    arguments = [sys.argv[0], *flags, *options, str(corpus)]
    atheris.Setup(arguments, timed(target, int(seconds_or_input)), custom_mutator=target.mutate)
    atheris.Fuzz()


def timed(target: Target, seconds: int) -> Callable[[bytes], None]:
    """libFuzzer's own limits count wall time. Its timeout remains, for a hang in compiled code."""
    end, inputs = time.process_time() + seconds, 0

    def raise_hang(*_: object) -> None:
        raise Hang(f"one input took {HANG_SECONDS} s of CPU time")

    def run_one(data: bytes) -> None:
        nonlocal inputs
        if time.process_time() > end:
            print(f"{target.name}: no failure in {inputs:,} inputs, {seconds} CPU s", flush=True)
            os._exit(0)  # libFuzzer reports any other way out as a crash
        inputs += 1
        signal.setitimer(signal.ITIMER_PROF, HANG_SECONDS)
        target.run_one(data)
        signal.setitimer(signal.ITIMER_PROF, 0)

    signal.signal(signal.SIGPROF, raise_hang)
    return run_one
