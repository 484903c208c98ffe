from itertools import permutations

from tests.checker.harness import assert_case, each_case, outcome_of
from tests.corpus import cases_of
from tests.corpus.cited import CUBE


@each_case("cited")
def test_corpus(case):
    assert_case(case)


def test_no_case_that_cites_is_verified_with_a_lemma_left_out():
    resting = [case for case in cases_of("cited") if case.status == "verified" and case.cites]
    assert len(resting) >= 40
    for case in resting:
        for lost in range(len(case.cites)):
            rest = case.cited_contents[:lost] + case.cited_contents[lost + 1 :]
            assert outcome_of(case.content(), cites=rest).status == "declined", case.name


def test_the_cube_tells_the_six_orders_apart():
    assert len({CUBE.array.transpose(axes).tobytes() for axes in permutations(range(3))}) == 6
