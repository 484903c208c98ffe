"""What the producer's tests share."""

import subprocess
import sys

import numpy as np
import pytest

from mmprove.algebra.linear import rank
from mmprove.bounds.table import table_of
from mmprove.certificate.reading import read_records
from mmprove.proving.prove import prove
from mmprove.running.checkpoint import Checkpoint
from tests.builders import ROOT

CERTS = ROOT / "certs"


def shipped_table(name):
    return table_of(read_records(CERTS / f"{name}.mmcert"))


def prove_command(shape, field, target, out, *options):
    words = ["prove", shape, "--field", field, "--target", target, "--out", out, *options]
    return [sys.executable, "-m", "mmprove", *map(str, words)]


def run_prove(*arguments, **settings):
    result = subprocess.run(prove_command(*arguments), capture_output=True, text=True, **settings)
    assert "Traceback" not in result.stderr, result.stderr
    return result


def prove_until_interrupted(request, saves, monkeypatch):
    save, turns = Checkpoint.save, iter(range(saves))

    def save_some(self, task, result):
        if next(turns, None) is None:
            raise KeyboardInterrupt
        save(self, task, result)

    with monkeypatch.context() as patches, pytest.raises(KeyboardInterrupt):
        patches.setattr(Checkpoint, "save", save_some)
        prove(request)


def disguised(array, q, seed=0):
    """The array after a random change of basis on each axis."""
    rng = np.random.default_rng(seed)
    for side in array.shape:
        while rank(change := rng.integers(q, size=(side, side)), q) < side:
            pass
        array = np.tensordot(array, change, (0, 0)) % q
    return array
