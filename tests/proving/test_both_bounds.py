"""Every file that `prove` writes has a scheme, however early the run is stopped."""

import numpy as np
import pytest

import mmprove
from mmprove.families.naming import named
from mmprove.families.user_arrays import problem_of_array
from mmprove.proving.prove import Request, prove
from mmprove.running.runner import OutOfTime, Runner

ARRAY = np.random.default_rng(0).integers(2, size=(4, 4, 4))


@pytest.fixture
def no_time(monkeypatch):
    def stop(self, plans):
        raise OutOfTime

    monkeypatch.setattr(Runner, "run", stop)


@pytest.mark.parametrize(
    ("problem", "options", "terms"),
    [
        (named("2x2x3", 2), {}, 11),
        (named("2x2x3", 2), {"paper": True}, 11),
        (named("poly4", 2), {"ascent": True}, 9),
        (named("poly3x2", 3), {}, 4),
        (named("trunc7", 2), {"through": named("trunc4", 2)}, 20),
        (problem_of_array(ARRAY, 2), {"through": problem_of_array(ARRAY[:, :, :3], 2)}, 8),
    ],
)
def test_a_run_with_no_time_has_a_short_scheme(problem, options, terms, no_time, tmp_path):
    theorem = prove(Request(problem, 30, tmp_path, **options)).outcome.theorem
    assert theorem.lower is not None and theorem.upper <= terms


def test_a_run_through_a_quotient_takes_the_scheme_of_an_earlier_one(monkeypatch, tmp_path):
    first = mmprove.prove("trunc5", 3, 10, tmp_path / "first", through="trunc4", scheme_effort=1)
    request = Request(named("trunc5", 3), 10, tmp_path, scheme_effort=0, through=named("trunc4", 3))
    plain = prove(request).outcome
    plain.path.unlink()
    later = prove(Request(**vars(request) | {"earlier": (first.path,)})).outcome
    assert plain.theorem.upper > later.theorem.upper == first.theorem.upper
