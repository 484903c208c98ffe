"""mmprove explain: its replay against mmcheck's, and its sums against the reader's arithmetic."""

import re
from collections import Counter

import pytest

from mmcheck.core.rules.tree import Stack
from mmcheck.verify import check_file
from mmprove.certificate.reading import read_records
from mmprove.kernels.steps import Step
from mmprove.views.explain.leaves import explain_leaf
from mmprove.views.explain.replay import Replay
from mmprove.views.explain.story import explain_record, explain_theorem
from mmprove.views.outline import Outline
from tests.support.samples import BRANCHING, TERNARY, valid_cases

POINTS = r"x\[([\d, -]+)\]"


def flowing(paragraphs):
    return " ".join(word for lines in paragraphs for line in lines for word in line.split())


def all_leaves(outline):
    for index, record in enumerate(outline.records):
        if "steps" in record:
            yield from Replay(outline, index, record.get("goal", record.get("lower")) - 1).leaves()


def points_in(listing):
    spans = [list(map(int, span.split("-"))) for span in listing.split(",")]
    return [point for span in spans for point in range(span[0], span[-1] + 1)]


def coefficients(form):
    terms = re.findall(rf"(-?) ?(?:(\d+)\*)?{POINTS}", form)
    return {p: int(sign + (size or "1")) for sign, size, ps in terms for p in points_in(ps)}


def add_up(paragraphs):
    """Does what the page asks of its reader, with nothing but the text."""
    low, high, costs, budget = Counter(), {}, Counter(), 0
    opening, _, rest = flowing(paragraphs).partition("Add up: times row")
    rows, _, ending = rest.partition("The sum is ")
    for listing, relation, value in re.findall(rf"{POINTS} (>=|<=|=) (-?\d+)", opening):
        for point in points_in(listing):
            (low if relation == ">=" else high)[point] = int(value)
    for times, form, limit in re.findall(r"(-?\d+) (?:\d+|all) ([^()]*?) <?= (-?\d+)", rows):
        costs.update({point: int(times) * load for point, load in coefficients(form).items()})
        budget += int(times) * int(limit)
    stated, _, limit = ending.partition(".")[0].partition(" <= ")
    assert (coefficients(stated), int(limit)) == ({p: c for p, c in costs.items() if c}, budget)
    return costs, low, high, budget


@pytest.fixture(scope="module")
def files(tmp_path_factory, tensors):
    folder = tmp_path_factory.mktemp("corpus")
    alone = (case for case in valid_cases() if not case.cites)
    corpus = [case.write(folder / f"{n}.mmcert") for n, case in enumerate(alone)]
    return [*corpus, *tensors.values()]


def test_each_leaf_has_the_state_that_mmcheck_reaches(files, monkeypatch):
    states, discharge = [], Stack.discharge

    def noting(stack):
        states.append((stack.path.copy(), stack.frames[-1].high.tolist()))
        discharge(stack)

    monkeypatch.setattr(Stack, "discharge", noting)
    kinds = set()
    for path in [*files, BRANCHING]:
        states.clear()
        assert check_file(path).status == "verified"
        leaves = list(all_leaves(Outline(read_records(path))))
        assert [(leaf.path, leaf.frame.high.tolist()) for leaf in leaves] == states
        kinds |= {leaf.kind for leaf in leaves}
    assert kinds == {Step.REFUTE, Step.CLOSE, Step.COMPLETE}


def test_the_printed_sums_add_up_to_a_contradiction(files):
    added = 0
    for path in [*files, TERNARY]:
        sums = [leaf for leaf in all_leaves(Outline(read_records(path))) if leaf.combination]
        for leaf in sums[:: len(sums) // 200 + 1]:
            paragraphs = list(explain_leaf(leaf))
            if flowing(paragraphs).endswith(f"no point for any of the {leaf.rows.terms} terms."):
                assert not leaf.frame.high.any() and leaf.rows.terms > 0
                continue
            costs, low, high, budget = add_up(paragraphs)
            least = sum(
                cost * (low[point] if cost > 0 else high.get(point, leaf.rows.terms))
                for point, cost in costs.items()
            )
            assert least > budget
            assert flowing(paragraphs).endswith(f"So {least} <= {budget}, which is false.")
            added += 1
    assert added > 50


def test_every_valid_record_and_leaf_can_be_explained(files):
    for path in files:
        outline = Outline(read_records(path))
        is_about_whole = outline.quotient and outline.decomposition is not None
        subject = outline.quotient.whole.name if is_about_whole else "T"
        assert f"R({subject}" in flowing(explain_theorem(outline, None))
        for index, bound in outline.bounds.items():
            text = flowing(explain_record(outline, index, None))
            assert f"R(T_S) >= {bound.lower}, by {bound.rule}" in text
        assert all(flowing(explain_leaf(leaf)).endswith(".") for leaf in all_leaves(outline))


def test_the_last_leaf_of_the_specification_reads_as_it_does_there(run):
    code, out, _ = run("explain example.mmcert")
    text = " ".join(out.split())
    assert code == 0
    assert "Record 6, orbit 9: R(T_S) >= 7, by counting tree" in text
    assert "pencil sum to at least 8" in text
    assert text.endswith("So 0 <= -2, which is false.")


def test_a_reduction_is_followed_to_its_source(run):
    out = run("explain example.mmcert --record 5")[1]
    assert re.findall(r"Record (\d), orbit", out) == ["5", "4"]
    assert "  X_0: 9   X_1: 14\n  [1 0]    [0 1]\n  [0 1]    [1 1]\n" in out


def test_an_orbit_with_no_record_is_traced_to_a_subspace(run):
    assert "S contains a member of orbit 6" in run("explain example.mmcert --orbit 8")[1]
    assert "no proof" in run("explain example.mmcert --orbit 1")[1]


def test_files_with_no_table(run):
    assert "R(T) <= 8" in run("explain upper.mmcert")[1]
    assert "Record 1: R(T_S) >= 4, by flattening" in run("explain large.mmcert --record 1")[1]


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        ("example.mmcert --orbit 10", 2, "example.mmcert: there is no orbit 10: the last is 9"),
        ("example.mmcert --record 0", 2, "record 0 is no lower bound"),
        ("example.mmcert --record 4 --leaf 2", 2, "there is no leaf 2: the last is 1"),
        ("example.mmcert --record 2 --leaf 0", 2, "record 1 is proved by flattening"),
        ("example.mmcert --record 1 --orbit 1", 2, "not both"),
        ("large.mmcert --orbit 1", 2, "use --record"),
        ("wrong.mmcert", 1, "wrong.mmcert: record 6"),
        ("wrong.mmcert --unchecked", 1, "wrong.mmcert: record 6"),
    ],
)
def test_a_question_with_no_answer_prints_only_the_cause(run, line, code, cause):
    result = run(f"explain {line}")
    assert result[:2] == (code, "")
    assert cause in result[2]
