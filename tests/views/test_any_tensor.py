"""The tools that read a certificate, on tensors other than matrix products."""

import csv
import io
import json
import re
from pathlib import Path

import numpy as np
import pytest

import mmprove
from mmprove.algebra.linear import decode, rank
from mmprove.certificate.reading import read_records
from mmprove.orbits.numbering import count_subspaces
from mmprove.views.outline import Outline, Rule
from tests.views.tensors import FLATTENED, PROVED


def orbit_rows(run, path, options=""):
    code, out, _ = run(f"table '{path}' --orbits --format csv {options}")
    assert code == 0
    return list(csv.DictReader(io.StringIO(out)))


@pytest.mark.parametrize("kind", PROVED)
def test_the_table_covers_the_restricted_axis_and_no_scheme_beats_it(run, tensors, kind):
    _, q, known, axis = PROVED[kind]
    header = read_records(tensors[kind])[0]
    rows = orbit_rows(run, tensors[kind], "--monotone --upper --steps 2000")
    assert header["axis"] == axis
    assert sum(int(row["subspaces"]) for row in rows) == count_subspaces(q, header["sides"][axis])
    assert rows[-1]["lower"] == rows[-1]["upper"] == str(known)


@pytest.mark.parametrize("kind", ["unequal", "array"])
def test_span_takes_the_bases_of_the_table_and_agrees_with_it(run, tensors, kind):
    tensor, q, _, axis = PROVED[kind]
    if kind == "array":
        np.save("mine.npy", tensor)
        tensor = "mine.npy"
    rows = [row for row in orbit_rows(run, tensors[kind]) if row["dimension"] in "12"]
    assert len(rows) > 3
    for row in rows:
        request = f"--restrict {axis} --basis '{row['basis']}' --terms {row['lower']}"
        code, out, _ = run(f"span {tensor} --field {q} {request}")
        assert code == 0 and f" on axis {axis}, dim S = {row['dimension']}" in out
        assert f"decomposition: rank = {row['lower']}\n" in out


@pytest.mark.parametrize(
    ("kind", "text", "latex"),
    [
        ("unequal", "F3 poly4x3 on axis 1: 28 subspaces", r"The \texttt{poly4x3} table"),
        ("modular", "F2 mod(x^4+x^2+1): 67 subspaces", r"\texttt{mod(x\^{}4+x\^{}2+1)}"),
        ("array", " on axis 2: 16 subspaces", r"\ldots} table over $\mathbf{F}_{2}$, on axis 2"),
        ("outputs", "F2 poly3 on axis 2: 374 subspaces", r"\texttt{poly3}"),
        ("matrices", "F2 2x2x2 on axis 1: 67 subspaces in 67 orbits", r"\langle 2,2,2\rangle"),
    ],
)
def test_a_table_names_its_tensor_and_axis(run, tensors, kind, text, latex):
    assert text in run(f"table '{tensors[kind]}'")[1]
    assert latex in run(f"table '{tensors[kind]}' --format latex")[1]


def test_too_many_orbits_leave_the_records_to_explain(run, tensors):
    path = tensors["lopsided"]
    assert run(f"table '{path}'")[0] == run(f"explain '{path}' --orbit 0")[0] == 2
    code, out, _ = run(f"explain '{path}'")
    assert code == 0 and "Record 1: R(T_S) >= 7, by flattening" in out
    assert "its axes in the order 1, 0, 2" in out and "the code of each vector" in out


@pytest.mark.parametrize("kind", ["poly", "modular", "array"])  # those that have a transport
def test_the_printed_symmetry_carries_the_source_into_the_subspace(run, tensors, kind):
    outline = Outline(read_records(tensors[kind]))
    q, n = outline.problem.q, outline.problem.dimension
    transports = [b for b in outline.bounds.values() if b.rule is Rule.TRANSPORT]
    assert transports
    for bound in transports:
        out = run(f"explain '{tensors[kind]}' --unchecked --record {bound.record}")[1]
        lines = out.partition("\n  G\n")[2].splitlines()[:n]
        symmetry = np.array([re.findall(r"\d+", line) for line in lines], dtype=int)
        image = decode(outline.bounds[bound.cites[0]].basis, q, n) @ symmetry
        assert rank(symmetry, q) == n
        assert rank(np.vstack([image, decode(bound.basis, q, n)]), q) == len(bound.basis)


@pytest.mark.parametrize("kind", [*PROVED, *FLATTENED])
def test_a_dump_packs_to_the_same_bytes(run, tensors, kind):
    assert run(f"dump '{tensors[kind]}' --out x.jsonl")[0] == 0
    assert run("pack x.jsonl --out x.mmcert --check")[0] == 0
    assert Path("x.mmcert").read_bytes() == tensors[kind].read_bytes()


@pytest.mark.parametrize(
    ("line", "changes", "cause"),
    [
        (1, {"name": "trunc4"}, "line 1: record 0 (header): the array is poly4, not trunc4"),
        (1, {"axis": 2}, "line 1: record 0 (header)"),
        (3, {"lower": 99}, "line 3: record 2 ("),
    ],
)
def test_pack_names_the_line_at_fault(run, tensors, line, changes, cause):
    records = list(map(json.loads, run(f"dump '{tensors['poly']}'")[1].splitlines()))
    records[line - 1] |= changes
    Path("x.jsonl").write_text("\n".join(map(json.dumps, records)))
    code, _, err = run("pack x.jsonl --out x.mmcert --check")
    assert code == 1 and cause in err and not Path("x.mmcert").exists()


def test_a_first_input_that_is_no_matrix_may_be_a_plain_vector(tensors):
    table = mmprove.load_table(tensors["poly"])
    assert table.lower([[1, 0, 1, 1]]) == table.lower([13]) == 4
    with pytest.raises(ValueError, match="neither a 1x4 matrix"):
        table.lower([[1, 0, 1]])
