"""Puts mutants of real certificates to mmcheck and to mmcheck-lean.

    python fuzz/two_checkers.py COUNT [--seed N] [--made] [--format N]

Each mutant has a correct digest, unless the edit was to the end record. The two must verify the
same ones, with the same theorem, and name the same premise where only that is missing. Otherwise
one may reject what the other declines, since a file can be both wrong and past a limit. Each batch
is one run, with true lemmas on the arrays that its mutants cite. Mutants on which they disagree are
kept in out/fuzz/two_checkers/.
"""

import argparse
import hashlib
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from tests.agreement import outcomes_of  # noqa: E402
from tests.formal.harness import BINARY, verdicts_on  # noqa: E402
from tests.mutation.mutants import mutant  # noqa: E402
from tests.mutation.seeds import Seed, all_seeds, excerpts, whole_seed  # noqa: E402
from tests.soundness.libraries import library_for  # noqa: E402

FAULTS = ROOT / "out" / "fuzz" / "two_checkers"
BATCH = 500
LARGEST_SOURCE = 100_000  # bytes
LARGEST_SEED = 6_000


def real_seeds() -> list[Seed]:
    """The small certificates, whole and by excerpts. Each format has the same weight, and within
    it each rule has an equal share, so that the many transports do not crowd out the rest."""
    # One span record over a larger field takes seconds.
    paths = [*ROOT.glob("certs/f[23]-*.mmcert"), *ROOT.glob("tests/frozen/**/*.mmcert")]
    groups: dict[tuple[int, str], list[Seed]] = {}
    for path in sorted(path for path in paths if path.stat().st_size <= LARGEST_SOURCE):
        whole = whole_seed(str(path.relative_to(ROOT)), path.read_bytes())
        for seed in [whole, *excerpts(whole, 8, lambda record: "basis" in record)]:
            if len(seed.data) <= LARGEST_SEED:
                groups.setdefault((seed.version, rule_of(seed)), []).append(seed)
    rules = Counter(version for version, _ in groups)
    for (version, _), group in groups.items():
        for seed in group:
            seed.weight = 1 / rules[version] / len(group)
    return [seed for group in groups.values() for seed in group]


def rule_of(seed: Seed) -> str:
    record = seed.records()[seed.focus]
    has_nodes = "completion" in record and record["completion"]["terms"]
    return "completion" if has_nodes else record.get("rule", record["type"])


def distinct_mutants(seeds: list[Seed], rng: random.Random) -> Iterator[tuple[Seed, bytes]]:
    seen = {hashlib.sha256(seed.data).digest() for seed in seeds}
    weights = [seed.weight for seed in seeds]
    while True:
        (origin,) = rng.choices(seeds, weights)
        data, _ = mutant(rng, origin)
        if (digest := hashlib.sha256(data).digest()) not in seen:
            seen.add(digest)
            yield origin, data


def lemmas_for(origin: Seed, data: bytes) -> tuple[bytes, ...]:
    return (*origin.cites, *library_for(data)) if origin.version == 3 else ()


def finding(status: str, text: str) -> tuple[str, str | None]:
    """The kind of a verdict, and the part of its text that the checkers must share."""
    if status == "declined" and text.startswith("it needs "):
        return "unmet premise", text
    return status, text if status == "verified" else None


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("count", type=int, help="how many different mutants to judge")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--made", action="store_true", help="start from the seeds of mutate_certificates.py"
    )
    parser.add_argument("--format", type=int, choices=(1, 2, 3), help="only seeds of this format")
    options = parser.parse_args()
    if options.count < 1:
        parser.error("the count must be at least 1")
    if not BINARY.exists():
        parser.error(f"{BINARY} is missing: `make verify-formal` builds it")

    seeds = all_seeds() if options.made else real_seeds()
    seeds = [seed for seed in seeds if options.format in (None, seed.version)]
    mutants = islice(distinct_mutants(seeds, random.Random(options.seed)), options.count)
    tally: Counter[tuple[int, str, str]] = Counter()
    faults = 0
    while batch := list(islice(mutants, BATCH)):
        contents = [data for _, data in batch]
        contents += {lemma for origin, data in batch for lemma in lemmas_for(origin, data)}
        with tempfile.TemporaryDirectory() as folder:
            verdicts = verdicts_on(contents, Path(folder))
        judged = zip(batch, verdicts, outcomes_of(contents), strict=False)
        for (origin, data), (status, text), outcome in judged:
            python_kind, python_text = finding(
                outcome.status, str(outcome.theorem or outcome.error)
            )
            lean_kind, lean_text = finding(status, text)
            tally[origin.version, python_kind, lean_kind] += 1
            if python_text != lean_text:
                FAULTS.mkdir(parents=True, exist_ok=True)
                path = FAULTS / f"{options.seed}-{faults}.mmcert"
                path.write_bytes(data)
                faults += 1
                print(f"{path}, from {origin.name}")
                print(f"  mmcheck: {outcome.status}: {outcome.theorem or outcome.error}")
                print(f"  mmcheck-lean: {status}: {text}", flush=True)
        print(f"{tally.total():,} mutants, {faults} disagreements", file=sys.stderr)

    print("| Format | mmcheck | mmcheck-lean | Mutants |\n" + "| --- " * 4 + "|")
    for (version, first, second), count in sorted(tally.items()):
        print(f"| {version} | {first} | {second} | {count:,} |")
    print(f"{tally.total():,} mutants of {len(seeds):,} seeds, {faults} disagreements")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
