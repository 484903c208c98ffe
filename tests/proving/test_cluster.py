"""A Dask scheduler, on this machine, that has no workers or is lost."""

import subprocess
import sys

import pytest

from tests.support.proving import prove_command, run_prove

SCHEDULER = """import sys, distributed
options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
cluster = distributed.LocalCluster(
    n_workers=int(sys.argv[1]), threads_per_worker=1, processes=False, protocol="tcp", **options
)
print(cluster.scheduler_address, flush=True)
input()
"""


@pytest.fixture
def scheduler(request):
    command = [sys.executable, "-c", SCHEDULER, str(request.param)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        process.address = process.stdout.readline().strip()
        yield process
        process.kill()


@pytest.mark.parametrize("scheduler", [0], indirect=True)
def test_without_workers_it_says_so_and_keeps_to_its_time_limit(scheduler, tmp_path):
    result = run_prove("2x2x2", 2, 7, tmp_path, "--scheduler", scheduler.address, "--time-limit", 5)
    assert result.returncode == 1 and "the time limit ran out" in result.stdout
    assert result.stderr.count("has no workers") == 1


@pytest.mark.parametrize("scheduler", [1], indirect=True)
def test_a_lost_scheduler_gets_one_line_and_the_run_resumes(scheduler, tmp_path):
    case = "2x3x4", 2, 20, tmp_path
    command = prove_command(*case, "--scheduler", scheduler.address, "--verbose")
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        assert any("of dimension 4" in line for line in run.stderr)
        scheduler.kill()
        errors = [line for line in run.stderr if not line.startswith("[")]
    message = f"mmprove: lost the Dask scheduler at {scheduler.address}; the same command resumes\n"
    assert (run.returncode, errors) == (2, [message])
    saved = len(list(tmp_path.glob("*.checkpoint/*.task")))
    assert saved and f"resumed {saved} saved tasks" in run_prove(*case).stderr
