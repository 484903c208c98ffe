"""Coverage-guided fuzzing of the certificate reader, and on into the rules.

    python fuzz/certificates.py SECONDS [libFuzzer options]

A failure is an exception other than Rejected or Declined, a verified bound that a known
decomposition or a flattening contradicts, a verified header that the reference checker refuses or
names otherwise, a hang, or a large allocation. A file that cites is checked beside true lemmas on
the arrays that it cites. The corpus and any failing input are kept in out/fuzz/certificates/. Give
a failing input in place of SECONDS to repeat it.
"""

import copy
import hashlib
import io
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import atheris
import msgpack
import numpy as np
from atheris.import_hook import HookManager
from harness import Target, run

# Branches only: atheris 3.0 never frees the result of a comparison that it traces, here an array.
with HookManager({"mmcheck"}, set(), enable_loader_override=True, trace_dataflow=False):
    from mmcheck.core.limits import LIMITS
    from mmcheck.errors import CheckFailure
    from mmcheck.verify import Outcome, check_stream

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from tests.agreement import outcomes_of  # noqa: E402
from tests.builders import certificate_bytes, filled  # noqa: E402
from tests.corpus import all_cases  # noqa: E402
from tests.corpus.ceilings import ceiling_under  # noqa: E402
from tests.corpus.plain import rank  # noqa: E402
from tests.mutation.operators import fitting_name  # noqa: E402
from tests.mutation.seeds import plain  # noqa: E402
from tests.reference.problems import read_problem  # noqa: E402
from tests.soundness.libraries import library_for  # noqa: E402

# The first byte of an input says what the rest is: a whole file; a file without its end record;
# or records whose arrays are plain lists, since zlib would stop nearly every change to an array.
RAW, UNSEALED, PLAIN = range(3)
NUMBERS = [0, 1, 2, 3, 4, 5, 7, 8, 16, 17, 63, 64, 127, 128, 250, 251, 255, 256, 2**15, 2**16]
NUMBERS += [2**20, 2**31, 2**32 - 1, 2**62, 2**63, 2**64 - 1, -1]
STRANGERS = [None, True, 1.0, "", "tree", "span", "cited", "part", "end", b"", [], {}]


def run_one(data: bytes) -> None:
    try:
        content = file_of(data[0] % 3, data[1:])
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
        return  # the input describes no file
    outcome = Outcome(Path("input"))
    try:
        check_stream(io.BytesIO(content), outcome)
    except CheckFailure:
        if not outcome.needs:
            return
        outcome = outcomes_of([content, *library_for(content)])[0]
    if outcome.status == "verified":
        require_true(outcome, plain(next(msgpack.Unpacker(io.BytesIO(content)))))


def file_of(mode: int, body: bytes) -> bytes:
    if mode == RAW:
        return body
    if mode == PLAIN:
        return certificate_bytes(msgpack.unpackb(body))
    end = {"type": "end", "records": count_objects(body), "sha256": hashlib.sha256(body).digest()}
    return body + msgpack.packb(end)


def count_objects(body: bytes) -> int:
    unpacker, count = msgpack.Unpacker(io.BytesIO(body)), 0
    try:
        while True:
            unpacker.skip()
            count += 1
    except (ValueError, msgpack.OutOfData):
        return count


def require_true(outcome: Outcome, header: dict[str, Any]) -> None:
    theorem, problem = outcome.theorem, read_problem(header)
    if theorem.tensor != problem.name:
        raise AssertionError(f"verified {theorem}, but the tensor is {problem.name}")
    for bound in outcome.bounds:
        if bound.lower and bound.lower > ceiling_under(header, bound.basis):
            raise AssertionError(f"verified a false bound: {bound}")
    # The bounds speak of the quotient, and the theorem of the whole array.
    units = [problem.q**i for i in range(problem.whole.na)]
    if theorem.lower and theorem.lower > ceiling_under(header | {"quotient": None}, units):
        raise AssertionError(f"verified a false theorem: {theorem}")
    if theorem.upper is not None and theorem.upper < least_rank(header):
        raise AssertionError(f"verified a false theorem: {theorem}")


def least_rank(header: dict[str, Any]) -> int:
    if header["version"] == 1:
        n0, n1, n2 = header["shape"]
        return max(7 if min(n0, n1, n2) >= 2 else 1, n0 * n1, n1 * n2, n0 * n2)
    array = np.reshape(header["entries"], header["sides"])
    turns = (np.moveaxis(array, axis, 0) for axis in range(3))
    return max(rank(turn.reshape(len(turn), -1), header["field"]) for turn in turns)


def mutate(data: bytes, max_size: int, seed: int) -> bytes:
    """Mostly edits whole values, so that the input gets past the reader."""
    rng = random.Random(seed)
    if rng.random() < 0.3 or not data or data[0] % 3 == RAW:
        return atheris.Mutate(data, max_size)
    try:
        if data[0] % 3 == PLAIN:
            records = msgpack.unpackb(data[1:])
        else:
            records = list(msgpack.Unpacker(io.BytesIO(data[1:])))
        for _ in range(rng.choice([1, 1, 2, 4])):
            edit(records, rng)
        if data[0] % 3 == PLAIN and rng.random() < 0.9:
            rename(records[0])
        values = [records] if data[0] % 3 == PLAIN else records
        return (data[:1] + b"".join(map(msgpack.packb, values)))[:max_size]
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
        return atheris.Mutate(data, max_size)


def rename(header: Any) -> None:
    """So that an edit of the array gets past the check of its name."""
    has_array = isinstance(header, dict) and isinstance(header.get("entries"), list)
    if has_array and (name := fitting_name(header, header["entries"])):
        header["name"] = name


def places(value: Any) -> Iterator[tuple[Any, Any]]:
    """Each container inside a value, with each of its keys."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def edit(records: list[Any], rng: random.Random) -> None:
    # A container is chosen first, so that a long array does not take all the edits.
    chosen = list(places(rng.choice([records, records[0], *records[-1:] * 2, rng.choice(records)])))
    container = rng.choice(list({id(holder): holder for holder, _ in chosen}.values()))
    key = rng.choice([key for holder, key in chosen if holder is container])
    value, roll = container[key], rng.random()
    if roll < 0.03:
        container[key] = copy.copy(rng.choice(STRANGERS))
    elif roll < 0.15 and isinstance(container, list):
        stretch = slice(key, key + rng.choice([1, 1, 2, 4, 9]))
        container[stretch] = copy.deepcopy(container[stretch]) * rng.choice([0, 0, 2, 40])
    elif isinstance(value, int):
        container[key] = rng.choice([value + 1, value - 1, rng.randrange(4), rng.choice(NUMBERS)])
    elif isinstance(value, list) and roll < 0.7:
        value.insert(rng.randint(0, len(value)), rng.randrange(6))
    else:
        alike = [holder[other] for holder, other in places(records) if other == key]
        container[key] = copy.deepcopy(rng.choice(alike))


def seeds() -> Iterator[bytes]:
    """Every valid case of the corpus, and the short ones of the others."""
    for case in all_cases():
        if case.large or (case.status != "verified" and len(case.content()) > 600):
            continue
        if case.records is not None:
            yield bytes([PLAIN]) + msgpack.packb([filled(record) for record in case.records])
        if case.name.startswith(("envelope", "arrays", "header2")):
            yield bytes([RAW]) + case.content()
            yield bytes([UNSEALED]) + case.content().rpartition(b"\x83\xa4type\xa3end")[0]


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    # The full limits on work allow minutes for a record, which would look like a hang.
    for name in LIMITS:
        if name.endswith("work"):
            LIMITS[name] = min(LIMITS[name], 2**25)
    LIMITS["span table"] = 2**22  # a full table takes seconds, and would use up the budget
    run(Target("certificates", run_one, mutate, seeds, 2048), sys.argv[1], sys.argv[2:])


if __name__ == "__main__":
    main()
