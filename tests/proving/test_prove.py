"""`mmprove prove` as a user runs it."""

import re
import resource
import shutil
import signal
import subprocess
import time
from functools import partial

import msgpack
import psutil
import pytest

from mmcheck.verify import check_file
from mmprove.running.checkpoint import read_entry
from tests.builders import ROOT, certificate_bytes, worked_example
from tests.support.proving import CERTS, prove_command, run_prove

LONG_CASE = ("2x3x4", 2, 20)
WORKERS_AT_ONCE = ("--time-limit", 10**6)  # without a limit, the first tasks need no workers


def only_theorem(folder):
    (path,) = folder.glob("*.mmcert")
    outcome = check_file(path)
    assert outcome.status == "verified", outcome.error
    return str(outcome.theorem)


def saved_tasks(folder):
    return list(folder.glob("*.checkpoint/*.task"))


def wait_for_tasks(process, folder, count):
    while len(saved_tasks(folder)) < count:
        assert process.poll() is None, "the run ended before it could be interrupted"
        time.sleep(0.01)


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    out = tmp_path_factory.mktemp("whole")
    assert run_prove(*LONG_CASE, out, "--jobs", 1).returncode == 0
    return (out / "f2-2x3x4-20.mmcert").read_bytes()


@pytest.mark.parametrize(
    ("shape", "field", "target", "theorem"),
    [
        ("2x2x2", "2", 7, "F2 2x2x2 = 7"),
        ("<2,2,3>", "GF(2)", 11, "F2 2x2x3 = 11"),
        ("2×2×2", "F3", 7, "F3 2x2x2 = 7"),
        ("2x2x2", "5", 7, "F5 2x2x2 = 7"),
        ("1x1x1", "251", 1, "F251 1x1x1 = 1"),
        ("2x3x1", "2", 6, "F2 2x3x1 = 6"),
        ("6x2x1", "2", 12, "F2 2x1x6 = 12"),
    ],
)
def test_a_small_case_is_closed(shape, field, target, theorem, tmp_path):
    result = run_prove(shape, field, target, tmp_path)
    assert result.returncode == 0, result.stdout + result.stderr
    assert theorem in result.stdout
    assert only_theorem(tmp_path) == theorem
    assert len(list(tmp_path.iterdir())) == 1


def test_a_false_target_is_named_and_the_true_bound_kept(tmp_path):
    result = run_prove("2x2x2", 2, 8, tmp_path)
    assert result.returncode == 1
    assert "a decomposition into 7 terms exists" in result.stdout
    assert only_theorem(tmp_path) == "F2 2x2x2 = 7"


def test_the_time_limit_leaves_a_true_bound(tmp_path):
    result = run_prove(*LONG_CASE, tmp_path, "--time-limit", 0)
    assert result.returncode == 1
    assert "the time limit ran out" in result.stdout
    assert re.fullmatch(r"F2 2x3x4 >= \d+ and <= 2[01]", only_theorem(tmp_path))


@pytest.mark.parametrize(
    ("shape", "field", "reason"),
    [
        ("2x2x2", 4, "prime"),
        ("2x2", 2, "cannot read"),
        ("9x9x9", 2, "only up to 64"),
        ("0x2x2", 2, "side"),
    ],
)
def test_a_request_that_cannot_be_taken(shape, field, reason, tmp_path):
    result = run_prove(shape, field, 7, tmp_path)
    assert result.returncode == 2
    assert reason in result.stderr


def test_the_bytes_do_not_depend_on_the_number_of_workers(uninterrupted, tmp_path):
    assert run_prove(*LONG_CASE, tmp_path, "--jobs", 3, *WORKERS_AT_ONCE).returncode == 0
    assert (tmp_path / "f2-2x3x4-20.mmcert").read_bytes() == uninterrupted


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_run_resumes_to_the_same_bytes(stop, uninterrupted, tmp_path):
    process = psutil.Popen(
        prove_command(*LONG_CASE, tmp_path, *WORKERS_AT_ONCE),
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background jobs inherit an ignored SIGINT.
        preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
    )
    wait_for_tasks(process, tmp_path, 60)
    workers = process.children()
    process.send_signal(stop)
    assert "Traceback" not in process.communicate()[1]  # returns once no worker holds the pipe
    assert process.returncode != 0 and workers
    saved = saved_tasks(tmp_path)
    saved[0].write_bytes(saved[0].read_bytes()[:-9])
    result = run_prove(*LONG_CASE, tmp_path)
    assert f"resumed {len(saved) - 1} saved tasks; redid 1 damaged" in result.stderr
    assert (tmp_path / "f2-2x3x4-20.mmcert").read_bytes() == uninterrupted


def test_a_run_resumes_after_a_write_fails(uninterrupted, tmp_path):
    def allow_only_small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1500, 1500))

    full = run_prove(*LONG_CASE, tmp_path, preexec_fn=allow_only_small_files)
    assert full.returncode == 2 and "cannot write" in full.stderr
    assert all(read_entry(path) for path in saved_tasks(tmp_path))
    assert "resumed" in run_prove(*LONG_CASE, tmp_path).stderr
    assert (tmp_path / "f2-2x3x4-20.mmcert").read_bytes() == uninterrupted


def test_a_worker_that_dies_is_reported(uninterrupted, tmp_path):
    command = prove_command(*LONG_CASE, tmp_path, *WORKERS_AT_ONCE)
    process = psutil.Popen(command, stderr=subprocess.PIPE, text=True)
    wait_for_tasks(process, tmp_path, 40)
    process.children()[-1].kill()
    errors = process.communicate()[1]
    assert process.returncode == 2 and "a worker died" in errors and "Traceback" not in errors


def test_an_earlier_certificate_is_taken_whole_even_in_other_bases(tmp_path):
    earlier = tmp_path / "example.mmcert"
    earlier.write_bytes(certificate_bytes(worked_example()))
    out = tmp_path / "out"
    assert run_prove("2x2x2", 2, 7, out, "--from", earlier, "--time-limit", 0).returncode == 0
    assert only_theorem(out) == "F2 2x2x2 = 7"


def test_an_earlier_certificate_must_be_for_the_same_problem(tmp_path):
    result = run_prove("2x2x2", 3, 7, tmp_path, "--from", CERTS / "f2-2x2x2-7.mmcert")
    assert result.returncode == 2 and "not F3 2x2x2" in result.stderr


def test_the_frozen_checkpoint_opens_whole_and_resumes(tmp_path):
    """Written by format 1. If this fails, add a migration; never regenerate the files."""
    frozen = ROOT / "tests" / "frozen" / "f2-2x2x3.checkpoint"
    shutil.copytree(frozen, tmp_path / frozen.name)
    assert all(read_entry(path) for path in saved_tasks(tmp_path))
    result = run_prove("2x2x3", 2, 11, tmp_path)
    assert "proofs from saved tasks" in result.stderr and "damaged" not in result.stderr
    assert only_theorem(tmp_path) == "F2 2x2x3 = 11"


def test_a_checkpoint_from_a_later_release_is_left_alone(tmp_path):
    frozen = ROOT / "tests" / "frozen" / "f2-2x2x3.checkpoint"
    shutil.copytree(frozen, tmp_path / frozen.name)
    for path in saved_tasks(tmp_path):
        path.write_bytes(msgpack.packb(msgpack.unpackb(path.read_bytes()) | {"version": 2}))
    result = run_prove("2x2x3", 2, 11, tmp_path)
    assert result.returncode == 2 and "unknown checkpoint version 2" in result.stderr


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_bytes(uninterrupted, tmp_path):
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        address = cluster.scheduler_address
        process = subprocess.Popen(prove_command(*LONG_CASE, tmp_path, "--scheduler", address))
        wait_for_tasks(process, tmp_path, 50)
        psutil.Process(cluster.workers[0].pid).kill()
        assert process.wait() == 0
    assert (tmp_path / "f2-2x3x4-20.mmcert").read_bytes() == uninterrupted
