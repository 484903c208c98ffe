"""The schemes that we find for polynomial products, beside the published bounds, in CPU time.

python benchmarks/upper_bounds.py [--effort N] [--seed N] [--beyond] [--table CSV] [CASE ...]

A case is written as F2:poly6. Without cases, it runs the table's rows of that form over prime
fields.
"""

import argparse
import csv
import re
import time
from collections import Counter
from pathlib import Path

from mmprove.algebra.rings import standard_field
from mmprove.algebra.tensor import Scheme
from mmprove.constructions import product_scheme, quotient_scheme

TABLE = Path(__file__).resolve().parents[1] / "producer" / "mmprove" / "views" / "published.csv"
CASE = re.compile(r"F(\d+):(poly|trunc|cyclic|negacyclic|ext)([1-9]\d*)")
CONSTANT_TERMS = {"trunc": 0, "cyclic": -1, "negacyclic": 1}


def scheme_for(case: str, **settings: int | None) -> Scheme:
    field, family, size = CASE.fullmatch(case).groups()
    q, n = int(field), int(size)
    if family == "poly":
        return product_scheme(q, n, n, **settings)
    if family == "ext":
        return quotient_scheme(q, standard_field(q, n).modulus, **settings)
    return quotient_scheme(q, [CONSTANT_TERMS[family], *[0] * (n - 1), 1], **settings)


def is_prime(q: int) -> bool:
    return all(q % divisor for divisor in range(2, q))


def published_bounds(table: Path) -> dict[str, tuple[int, int]]:
    with table.open(encoding="utf-8", newline="") as file:
        over_primes = [row for row in csv.DictReader(file) if is_prime(int(row["field"]))]
    rows = {f"F{row['field']}:{row['tensor']}": row for row in over_primes}
    return {
        case: (int(row["lower"]), int(row["upper"]))
        for case, row in rows.items()
        if CASE.fullmatch(case)
    }


def verdict(terms: int, lower: int, upper: int) -> str:
    if terms < lower:
        return "BELOW THE PUBLISHED LOWER BOUND"
    if terms < upper:
        return "shorter, and meets the lower bound" if terms == lower else "shorter"
    return "equal" if terms == upper else "longer"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--effort", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--table", type=Path, default=TABLE)
    parser.add_argument("--beyond", action="store_true", help="go on past the published scheme")
    arguments = parser.parse_args()
    if unknown := [case for case in arguments.cases if not CASE.fullmatch(case)]:
        parser.error(f"{unknown[0]} is no case; write one as F2:poly6")
    bounds = published_bounds(arguments.table)
    scheme_for("F2:poly3")  # loads the kernels
    scheme_for("F3:poly3")
    tally: Counter[str] = Counter()
    total = 0.0
    for case in arguments.cases or bounds:
        lower, upper = bounds.get(case, (None, None))
        goal = lower if arguments.beyond else upper
        started = time.process_time()
        terms = len(scheme_for(case, effort=arguments.effort, seed=arguments.seed, goal=goal))
        seconds = time.process_time() - started
        total += seconds
        outcome = verdict(terms, lower, upper) if case in bounds else "not in the table"
        tally[outcome] += 1
        published = f"{lower} to {upper}" if case in bounds else ""
        print(f"{case:<18}{terms:4}{published:>11}{seconds:8.2f} s  {outcome}", flush=True)
    print("; ".join(f"{count} {outcome}" for outcome, count in tally.items()), f"in {total:.1f} s")


if __name__ == "__main__":
    main()
