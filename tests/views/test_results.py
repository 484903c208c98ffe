"""The tables of README.md and docs/results.md, against certs/ and the published bounds.

Only headers are read: mmcheck, which runs on certs/ elsewhere, rejects one that claims too much.
For a new certificate, add its line to the manifest, and the row that the failure here prints.
"""

import csv
import re
from pathlib import Path

import pytest

from mmcheck.audit import Audit
from mmcheck.claims import about, parse_claim
from mmcheck.reader import Reader
from mmcheck.verify import Outcome
from mmprove.certificate.header import problem_of, quotient_of
from mmprove.views.published import Standing, compared
from tests.builders import ROOT

PUBLISHED = ROOT / "producer" / "mmprove" / "views" / "published.csv"
SURVEY = ROOT.parent / "shared" / "targets" / "published.csv"
CERTS = sorted((ROOT / "certs").glob("*.mmcert"))
PAGES = ["README.md", "docs/results.md"]
NUMERALS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]


def header_of(path: Path):
    with path.open("rb") as stream:
        return next(iter(Reader(stream)))


def claimed(path: Path):
    header = header_of(path)
    named = quotient.whole if (quotient := quotient_of(header)) else problem_of(header)
    return about(header["field"], named.name, **header["claim"])


def case_of(theorem):
    return f"F{theorem.field} {theorem.tensor}"


def cases_in(table: Path):
    with table.open(encoding="utf-8") as file:
        return {f"F{row['field']} {row['tensor']}": row for row in csv.DictReader(file)}


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def rows_of(page):
    """The rows of the page's first table, by case."""
    lines = re.search(r"(?m)^\|.*(\n\|.*)+", text_of(page))[0].splitlines()
    names, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    by_case = {row[names.index("Case")]: dict(zip(names, row, strict=True)) for row in rows}
    assert len(by_case) == len(rows), "a case is listed twice"
    return by_case


def first_basis(case):
    """The name under which this algebra is counted, if it is not this one."""
    if match := re.fullmatch(r"F(\d+) (nega)?cyclic(\d+)", case):
        q, length = int(match[1]), int(match[3])
        if length in (q, q**2, q**3):  # x^n ± 1 = (x ± 1)^n
            return f"trunc{length}"
        if match[2] and length % 2:  # x -> -x
            return f"cyclic{length}"
    return None


@pytest.fixture(scope="module")
def comparisons():
    theorems = Audit([Outcome(path, theorem=claimed(path)) for path in CERTS]).theorems()
    found = compared(theorems)
    assert {each.theorem for each in found} == set(theorems), "published.csv lacks a case"
    return {case_of(each.theorem): each for each in found}


def interval(lower, upper, raised=False, lowered=False):
    sides = [(lower, raised or lowered)] if lower == upper else [(lower, raised), (upper, lowered)]
    return "–".join(f"**{bound}**" if is_new else str(bound or "?") for bound, is_new in sides)


def figures(each):
    """Certified and published. An algebra is bold in its first basis only."""
    theorem = each.theorem
    gains = () if first_basis(case_of(theorem)) else (each.raises_lower, each.lowers_upper)
    return [interval(theorem.lower, theorem.upper, *gains), interval(each.lower, each.upper)]


def test_the_manifest_promises_exactly_what_each_file_claims():
    lines = [line.partition("#")[0] for line in text_of("certs/manifest.txt").splitlines()]
    claims = {name: parse_claim(claim) for name, claim in (x.split(":", 1) for x in lines if x)}
    assert claims.keys() == {path.name for path in CERTS}
    for path in CERTS:
        promised, stated = claims[path.name], claimed(path)
        assert promised.implies(stated) and stated.implies(promised), path.name


def test_the_page_lists_exactly_what_is_certified(comparisons):
    listed = {" | ".join(list(row.values())[:4]) for row in rows_of("docs/results.md").values()}
    due = {" | ".join([case, *figures(each), each.authors]) for case, each in comparisons.items()}
    assert listed == due, "add, each with a note:\n" + "\n".join(sorted(due - listed))
    assert Standing.CONTRADICTS not in {each.standing for each in comparisons.values()}


def test_the_readme_has_the_same_figures(comparisons):
    for case, row in rows_of("README.md").items():
        assert [row["Certified rank"], row["Best published"]] == figures(comparisons[case]), case


@pytest.mark.parametrize("page", PAGES)
def test_a_page_lists_and_counts_the_settled_ranks(comparisons, page):
    settled = {case for case, each in comparisons.items() if each.standing == Standing.SETTLES}
    algebras = {case for case in settled if not first_basis(case)}
    assert algebras <= rows_of(page).keys()
    assert re.findall(r"settle\s+(\w+)\s+open\s+ranks", text_of(page)) == [NUMERALS[len(algebras)]]


def test_an_algebra_in_a_second_basis_is_marked():
    notes = {case: row["Note"] for case, row in rows_of("docs/results.md").items()}
    remarks = {case: row["remark"] for case, row in cases_in(PUBLISHED).items()}
    for case, text in [*notes.items(), *remarks.items()]:
        due = [first] if (first := first_basis(case)) else []
        assert re.findall(r"(\w+) in another basis", text) == due, case


def test_a_corollary_is_marked(comparisons):
    """As far as a program can tell: a proof on a quotient, or a gain that substitution gives."""
    corollaries = {case_of(claimed(path)) for path in CERTS if quotient_of(header_of(path))}
    for case, each in comparisons.items():
        if each.raises_lower and (match := re.fullmatch(r"(F\d+ trunc)(\d+)", case)):
            shorter = comparisons.get(f"{match[1]}{int(match[2]) - 1}")
            if shorter and each.theorem.lower <= shorter.theorem.lower + 2:
                corollaries.add(case)
    rows = rows_of("docs/results.md")
    marked = {case for case in rows if "corollary of" in rows[case]["Note"].lower()}
    assert corollaries and all(case in marked or first_basis(case) for case in corollaries)


@pytest.mark.skipif(not SURVEY.exists(), reason="the wider table of published bounds is absent")
def test_the_wider_table_has_no_better_bound():
    ours, theirs = cases_in(PUBLISHED), cases_in(SURVEY)
    assert theirs and theirs.keys() <= ours.keys()
    for case, row in theirs.items():
        assert int(ours[case]["lower"]) >= int(row["lower"]), case
        assert int(ours[case]["upper"]) <= int(row["upper"]), case
