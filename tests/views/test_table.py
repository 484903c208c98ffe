"""mmprove table, and the two tests of a table."""

import csv
import io
from itertools import pairwise

import numpy as np
import pytest

from mmprove.algebra.linear import gaussian_binomial, null_space, projective_points
from mmprove.bounds.distribution import distribution
from mmprove.bounds.monotone import compare_all, monotonicity
from mmprove.bounds.table import table_of
from mmprove.certificate.reading import read_records
from mmprove.families.matrix import MatrixProduct
from mmprove.orbits.choosing import atlas_of
from mmprove.orbits.numbering import padded_bases
from mmprove.views.outline import Outline, Rule
from tests.builders import certificate_bytes
from tests.support.samples import BINARY, SAMPLES, TERNARY, with_last

# Of the 35 planes, 29 hold an invertible matrix, and 2 are copies of the field of four elements.
EXAMPLE = {0: {0: 1}, 1: {0: 9, 4: 6}, 2: {0: 6, 4: 27, 6: 2}, 3: {4: 9, 6: 6}, 4: {7: 1}}


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_few_bounds_spread_to_their_orbits_and_upward(folder):
    records = read_records(folder / "example.mmcert")
    assert distribution(Outline(records).table) == distribution(table_of(records)) == EXAMPLE


def test_the_three_formats_agree(run):
    text = run("table example.mmcert")[1]
    assert "F2 2x2x2: 67 subspaces in 10 orbits" in text
    assert "    2      35  0 (6), 4 (27), 6 (2)\n" in text
    assert "2 & 35 & 0~(6), 4~(27), 6~(2) \\\\\n" in run("table example.mmcert --format LaTeX")[1]
    rows = rows_of(run("table example.mmcert --format csv")[1])
    counts = {(int(row["dimension"]), int(row["lower"])): int(row["subspaces"]) for row in rows}
    assert counts == {(d, v): n for d, column in EXAMPLE.items() for v, n in column.items()}
    assert Rule.CITED not in rows[0]  # only a file that cites has that column
    rules = [rule for rule in Rule if rule is not Rule.CITED]
    by_rule = {rule: sum(int(row[rule]) for row in rows) for rule in rules}
    expected = {Rule.FLATTENING: 1, Rule.TREE: 2, Rule.IMPLIED: 4, Rule.UNPROVED: 3}
    assert {rule: count for rule, count in by_rule.items() if count} == expected


def test_trees_with_completion_are_told_apart():
    outline = Outline(read_records(TERNARY))
    trees = [b for b in outline.bounds.values() if b.rule in (Rule.TREE, Rule.COMPLETION)]
    assert {bound.rule for bound in trees} == {Rule.TREE, Rule.COMPLETION}
    for bound in trees:
        nodes = sum(outline.records[i]["completion"]["terms"]["count"] for i in bound.pieces)
        assert (bound.rule is Rule.COMPLETION) == (nodes > 0)


@pytest.mark.parametrize(("q", "shape"), [(2, (1, 5, 1)), (3, (2, 2, 1)), (5, (1, 3, 1))])
def test_the_kernel_meets_the_pairs_that_plain_algebra_finds(q, shape):
    atlas, n = atlas_of(MatrixProduct(q, shape)), shape[0] * shape[1]
    values = np.random.default_rng(q).integers(1000, size=len(atlas.labels)).astype(np.int16)
    failures = 0
    for outer, padded in enumerate(padded_bases(q, n, np.arange(len(values)))):
        basis = padded[padded.any(axis=1)]
        for form in projective_points(q, len(basis)):
            failures += values[atlas.number(null_space(form[None], q) @ basis)] > values[outer]
    pairs = sum(gaussian_binomial(n, d, q) * gaussian_binomial(d, 1, q) for d in range(1, n + 1))
    result = compare_all(atlas, values)
    assert (result.pairs, result.failures) == (pairs, failures)


def test_the_ternary_table_is_monotone_on_every_pair():
    result = monotonicity(Outline(read_records(TERNARY)).table)
    assert (result.pairs, result.failures) == (969_696, 0)


def test_a_table_that_is_not_monotone_fails(run):
    assert run("table uneven.mmcert")[0] == 0
    code, out, err = run("table uneven.mmcert --monotone --format csv")
    assert code == 1
    # The 18 planes of that orbit have one such line each; and A, stated as 0, has 15 hyperplanes.
    assert "Not monotone on 33 of 240 covering pairs" in err
    assert {row["lower"] for row in rows_of(out) if row["dimension"] == "4"} == {"4"}


def test_every_bound_of_2x2x2_is_exact(run):
    code, out, _ = run(f"table '{BINARY}' --upper --steps 20000 --monotone")
    assert code == 0
    assert "upper bound on 10 of 10 orbits (67 subspaces)" in out
    assert "Monotone on all 240 covering pairs." in out


def test_upper_bounds_need_no_lower_bound(run):
    code, out, err = run("table upper.mmcert --upper --steps 20000 --orbits --format csv")
    rows = rows_of(out)
    assert (code, err) == (0, "The certificate holds no lower bound.\n")
    assert [row["exact"] for row in rows] == ["yes"] + ["no"] * 9
    assert rows[-1]["upper"] == "7"
    assert all(int(a["dimension"]) <= int(b["dimension"]) for a, b in pairwise(rows))


def test_a_false_lower_bound_is_refuted_by_the_flip_graph(run, folder):
    (folder / "x.mmcert").write_bytes(certificate_bytes(with_last(SAMPLES["example"], lower=8)))
    code, out, err = run("table x.mmcert --unchecked --upper --steps 20000")
    assert code == 1
    assert "Not checked" in out
    assert "orbit 9 has the lower bound 8, but a scheme with 7 terms" in err


@pytest.mark.parametrize(
    ("name", "code", "cause"),
    [("wrong", 1, "record 6"), ("large", 2, "too many subspaces"), ("absent", 2, "No such file")],
)
def test_a_file_with_no_table_to_show_prints_none(run, name, code, cause):
    result = run(f"table {name}.mmcert")
    assert result[:2] == (code, "")
    assert result[2].startswith(f"mmprove: {name}.mmcert: ")
    assert cause in result[2]
