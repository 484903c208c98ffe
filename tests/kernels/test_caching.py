"""Whatever the state of the cache, a kernel gives the right answer, and the cache heals."""

import errno
import os
import shutil
import signal
import subprocess
import sys

import pytest

from mmprove.kernels.caching import Entry
from mmprove.kernels.compiling import Kernel
from tests.builders import ROOT
from tests.kernels.toy import doubled

HOLD = """import pathlib, sys, mmprove.support.locks as locks
with locks.turn_on(pathlib.Path(sys.argv[1])):
    print(flush=True)
    input()
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def is_loaded():
    """Calls the kernel as a new process would."""
    kernel = Kernel(doubled.function, doubled.options)
    assert kernel(21) == 42
    (version,) = kernel.versions.values()
    return bool(version.stats.cache_hits)


def flipped(content):
    middle = len(content) // 4
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc", "seal", "*"])
@pytest.mark.parametrize(
    "damage",
    [lambda content: b"", lambda content: content[:-9], lambda content: content[::-1], flipped],
    ids=["empty", "cut", "garbage", "flipped"],
)
def test_damage_heals(pattern, damage, cache):
    assert not is_loaded()
    files = [path for path in cache.rglob(pattern) if path.is_file()]
    for path in files:
        path.write_bytes(damage(path.read_bytes()))
    assert files and [is_loaded(), is_loaded()] == [False, True]


def test_a_file_that_a_killed_compiler_left_is_removed(cache):
    is_loaded()
    (data,) = cache.rglob("*.nbc")
    left = data.rename(f"{data}.tmp.0123")
    assert [is_loaded(), left.exists(), is_loaded()] == [False, False, True]


def test_a_cache_that_cannot_be_made(cache):
    cache.touch()
    assert [is_loaded(), is_loaded()] == [False, False]


def test_a_cache_that_can_only_be_read_is_still_used(cache, monkeypatch):
    is_loaded()
    monkeypatch.setattr(Entry, "can_write", lambda self: False)  # root ignores permissions
    assert is_loaded()


def test_a_full_disk(cache, monkeypatch):
    def refuse(source, destination):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patches:
        patches.setattr(os, "replace", refuse)
        assert [is_loaded(), is_loaded()] == [False, False]
    assert [is_loaded(), is_loaded()] == [False, True]


def test_a_suspended_compiler_is_not_waited_for(cache, monkeypatch):
    monkeypatch.setattr("mmprove.support.locks.LONGEST_SILENCE", 0.2)
    is_loaded()
    (seal,) = cache.rglob("seal")
    seal.unlink()
    command = [sys.executable, "-c", HOLD, seal.parent]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        try:
            holder.stdout.readline()
            holder.send_signal(signal.SIGSTOP)
            assert not is_loaded() and not seal.exists()
        finally:
            holder.kill()
    assert [is_loaded(), is_loaded()] == [False, True]


def test_a_settings_file_in_the_current_folder_cannot_plant_a_cache(cache, tmp_path):
    shutil.copy(ROOT / "tests" / "kernels" / "toy.py", tmp_path)
    settings = "cache_dir: planted\ncache_locator_classes: planted.Locator\n"
    (tmp_path / ".numba_config.yaml").write_text(settings)
    code = "from toy import doubled; doubled(1)"
    plain = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    moved = f"import mmprove.kernels.caching as c; c.roots = lambda: [c.Path({str(cache)!r})]"
    subprocess.run([sys.executable, "-c", f"{moved}; {code}"], cwd=tmp_path, env=plain, check=True)
    assert list(cache.rglob("*.nbc")) and not (tmp_path / "planted").exists()
