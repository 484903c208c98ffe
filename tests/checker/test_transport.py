from tests.checker.harness import assert_case, each_case


@each_case("aside")
def test_setting_aside(case):
    assert_case(case)


@each_case("transport")
def test_corpus(case):
    assert_case(case)
