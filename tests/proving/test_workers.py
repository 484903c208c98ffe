"""Which process does a task."""

import os

from mmprove.kernels.compiling import Kernel
from mmprove.running import workers
from mmprove.running.workers import patient_workers


def constant():
    return 1


def compiling_process():
    assert Kernel(constant, {})() == 1
    return os.getpid()


def test_workers_start_once_the_patience_is_spent(monkeypatch):
    monkeypatch.setattr(workers, "PATIENCE", 1e-12)
    with patient_workers(1) as pool:
        first, second = (pool.submit(os.getpid).result() for _ in range(2))
    assert first == os.getpid() != second


def test_a_task_that_must_compile_goes_to_a_worker(monkeypatch, tmp_path):
    monkeypatch.setattr(workers, "PATIENCE", 1e12)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with patient_workers(1) as pool:
        assert pool.submit(os.getpid).result() == os.getpid()
        assert pool.submit(compiling_process).result() != os.getpid()
