"""Mutation of certificates.

    python fuzz/mutate_certificates.py COUNT [--seed N]

Each mutant has a correct digest, unless the edit was to the end record. A fault is an accepted
statement that brute force contradicts, a disagreement with the reference checker, an exception
other than a refusal, or a hang. A mutant that cites is checked beside true lemmas on the arrays
that it cites. Mutants that show one are kept in out/fuzz/certificates/.
"""

import argparse
import sys
import time
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from tests.mutation.campaign import Campaign  # noqa: E402
from tests.mutation.seeds import all_seeds  # noqa: E402

FAULTS = ROOT / "out" / "fuzz" / "certificates"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("count", type=int, help="how many different mutants to judge")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.count < 1:
        parser.error("the count must be at least 1")

    campaign = Campaign(all_seeds())

    def progress(done: int) -> None:
        if done % 5000 == 0:
            print(f"{done:,} mutants, {len(campaign.faults)} faults", file=sys.stderr)

    with suppress(KeyboardInterrupt):  # the faults found so far are still worth having
        campaign.run(options.count, options.seed, progress)
    for number, (description, data) in enumerate(campaign.faults):
        FAULTS.mkdir(parents=True, exist_ok=True)
        path = FAULTS / f"{options.seed}-{number}.mmcert"
        path.write_bytes(data)
        print(f"{path}: {description}")
    print(f"{len(campaign.seeds):>9,} seeds")
    for name, count in sorted(campaign.tally.items()):
        print(f"{count:>9,} {name}")
    print(f"{len(campaign.faults):>9,} faults")
    print(f"CPU time {time.process_time():.0f} s; slowest check {campaign.slowest:.2f} s")
    return 1 if campaign.faults or campaign.tally["mutants"] < options.count else 0


if __name__ == "__main__":
    sys.exit(main())
