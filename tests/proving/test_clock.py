"""A time limit waits for the run's own compiling, and for nothing else."""

import itertools
import os
import time
from types import SimpleNamespace

import pytest

from mmprove.families.naming import named
from mmprove.kernels.compiling import Kernel
from mmprove.paper import method
from mmprove.proving.prove import Request, prove
from mmprove.running.clock import Clock
from mmprove.running.workers import local_workers
from mmprove.support import timing
from mmprove.support.timing import Listener, compiling, heard_at
from tests.kernels.toy import doubled


def call_a_kernel():
    return Kernel(doubled.function, doubled.options)(1)


@pytest.fixture
def pulses(tmp_path):
    paths = tmp_path / "ours", tmp_path / "theirs"
    for path in paths:
        path.touch()
        os.utime(path, (0, 0))
    return paths


def test_only_the_run_whose_worker_compiles_hears_it(pulses, monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    listeners = [Listener(path) for path in pulses]
    with local_workers(1) as pool:
        for heard in ([True, False], [False, False]):  # the second call only loads
            assert pool.submit(heard_at, pulses[0], call_a_kernel).result() == 2
            assert [listener.has_beaten() for listener in listeners] == heard


def test_the_limit_waits_while_the_pulse_beats(pulses, monkeypatch):
    ticks, said = itertools.count(), []
    monkeypatch.setattr("mmprove.running.clock.search_time", lambda: next(ticks))
    clock = Clock(1.5, pulses[0], said.append)
    for second in range(1, 6):
        os.utime(pulses[0], (second, second))
        assert not clock.is_late()
    assert len(said) == 1
    assert [clock.is_late(), clock.is_late()] == [False, True]


@pytest.mark.parametrize("is_compiling", [True, False])
def test_the_papers_method_does_not_count_compiling(is_compiling, monkeypatch, tmp_path):
    clock, sweep = SimpleNamespace(skipped=0), method.Sweeper.sweep
    clock.monotonic = lambda: time.monotonic() + clock.skipped
    monkeypatch.setattr(timing, "time", clock)
    monkeypatch.setattr(timing.search_time, "lost", 0.0)

    def slow_sweep(*arguments):
        with compiling():
            clock.skipped += 10**6 * is_compiling
        clock.skipped += 10**6 * (not is_compiling)
        sweep(*arguments)

    monkeypatch.setattr(method.Sweeper, "sweep", slow_sweep)
    result = prove(Request(named("2x2x2", 2), 7, tmp_path, paper=True, time_limit=10**5))
    assert result.reasons == ([] if is_compiling else ["the time limit ran out"])
