import os
import pickle
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest

from mmcheck import workers
from mmcheck.errors import Declined, Rejected
from mmcheck.verify import fail
from mmcheck.workers import run_in_order
from tests.builders import certificate_bytes
from tests.checker.harness import COMMAND, outcome_of, report, write, write_lower
from tests.corpus.case import bound, flat, proof
from tests.corpus.envelope import BOUND, HEADER
from tests.corpus.plain import units

needs_linux = pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="reads /proc")


@pytest.fixture(autouse=True)
def workers_from_the_start(monkeypatch):
    monkeypatch.setattr(workers, "PATIENCE", 0)


def test_quick_tasks_need_no_worker(monkeypatch):
    monkeypatch.setattr(workers, "PATIENCE", 10**15)
    assert list(run_in_order(iter([os.getpid] * 3), 2)) == [os.getpid()] * 3


def test_a_deadline_stops_a_task_in_the_middle_with_one_job():
    before = psutil.Process().children()
    with pytest.raises(Declined, match="time limit"):
        list(run_in_order(iter([partial(time.sleep, 10**6)]), 1, time.monotonic_ns() + 10**8))
    assert set(psutil.Process().children()) <= set(before)


@pytest.mark.parametrize("jobs", [1, 2, 7])
def test_every_task_is_answered_in_order(jobs):
    assert list(run_in_order((partial(abs, n) for n in range(50)), jobs)) == list(range(50))


def test_the_earliest_failure_wins_even_if_it_comes_last():
    slow = partial(subprocess.check_call, "sleep 0.3; exit 9", shell=True)
    with pytest.raises(subprocess.CalledProcessError):
        list(run_in_order(iter([slow, partial(fail, Rejected("second"))]), 2))


def test_a_failure_does_not_wait_for_later_tasks():
    tasks = [partial(fail, Rejected("first")), partial(time.sleep, 10**6)]
    before = set(psutil.Process().children())
    with pytest.raises(Rejected, match="first"):
        list(run_in_order(iter(tasks), 2))
    assert set(psutil.Process().children()) <= before


@pytest.mark.parametrize(
    "options", [["--time-limit=600"], ["--time-limit=600", "--jobs=2"], ["--jobs=2"]]
)
def test_one_set_of_workers_serves_every_file_good_or_bad(tmp_path, monkeypatch, options):
    for n in range(12):
        write_lower(tmp_path / f"{n:02}.mmcert", 7 if n % 3 == 0 else 6)
    started = []
    monkeypatch.setattr(
        workers, "Popen", lambda *a, **k: started.append(a) or subprocess.Popen(*a, **k)
    )
    found = [entry["status"] for entry in report(tmp_path, *options)["certificates"]]
    assert sorted(found) == ["rejected"] * 4 + ["verified"] * 8
    assert len(started) == (2 if "--jobs=2" in options else 1)


def test_the_next_file_gets_no_answer_that_was_meant_for_a_failed_one():
    with workers.Workers(2) as pool:
        for left_over in (partial(abs, 1), partial(time.sleep, 10**6)):
            with pytest.raises(Rejected):
                list(pool.run(iter([partial(fail, Rejected("no")), left_over, left_over])))
            assert list(pool.run(partial(abs, n) for n in range(5, 9))) == [5, 6, 7, 8]


@pytest.mark.parametrize("code", [0, 1])
def test_a_worker_that_exits_is_a_fault(code):
    with pytest.raises(RuntimeError, match="a worker process died"):
        list(run_in_order(iter([partial(abs, 1), partial(os._exit, code), partial(abs, 2)]), 2))


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_wrong_record_is_reported_before_a_later_one_that_cannot_be_entered(jobs):
    records = [HEADER, BOUND, flat([1], 2, 1), {"type": "note"}]
    assert outcome_of(certificate_bytes(records), jobs).error.startswith("record 2 (forced)")


def test_a_worker_answers_until_its_parent_is_gone():
    command = [sys.executable, "-c", workers.START, *sys.path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
        for task in (partial(abs, -4), partial(fail, Rejected("no")), partial(time.sleep, 10**6)):
            pickle.dump(task, worker.stdin)
        worker.stdin.flush()
        answers = [repr(pickle.load(worker.stdout)) for _ in range(2)]
        worker.stdin.close()
        assert (answers, worker.wait(600)) == (["4", "Rejected('no')"], 1)


@pytest.fixture
def running(tmp_path):
    """mmcheck in the middle of a long, valid file, and the ids of its two workers."""
    records = [bound(units(2, (2, 2)), 6, "span", axis=0)] * 5000
    command = [*COMMAND, "--jobs=2", write(tmp_path / "a", proof(2, (2, 2, 2), *records))]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
    ) as process:
        listing = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        while len(children := listing.read_text().split()) < 2 and process.poll() is None:
            time.sleep(0.01)
        yield process, list(map(int, children))
        process.kill()


@needs_linux
def test_a_killed_worker_ends_in_exit_3(running):
    process, children = running
    os.kill(children[-1], signal.SIGKILL)
    output, errors = process.communicate(timeout=600)
    assert (process.returncode, output) == (3, "") and "a worker process died" in errors


@needs_linux
def test_ctrl_c_ends_in_exit_130(running):
    process, _ = running
    os.killpg(process.pid, signal.SIGINT)
    output, _ = process.communicate(timeout=600)
    assert (process.returncode, output) == (130, "")


@needs_linux
def test_workers_do_not_outlive_a_terminated_parent(running):
    process, _ = running
    process.terminate()
    # The workers hold the pipes too, so this returns only once they are gone.
    assert process.communicate(timeout=600) == ("", "") and process.returncode == -signal.SIGTERM
