"""A damaged, cut or oversized file gets a verdict and a reason from mmcheck-lean."""

import os
import random
import zlib

import msgpack
import pytest

from mmcheck.core.field import Field
from mmcheck.core.names import array_of
from tests.builders import ROOT, certificate_bytes, with_end
from tests.checker.harness import outcome_of
from tests.corpus.case import bound, proof
from tests.corpus.plain import units
from tests.corpus.tensors import Tensor
from tests.formal.harness import needs_lean, run, verdicts, verdicts_on
from tests.mutation.mutants import unpack_records

pytestmark = needs_lean

SMALL = (ROOT / "tests/frozen/format2/transport.mmcert").read_bytes()


def flipped(content, bit):
    changed = bytearray(content)
    changed[bit // 8] ^= 1 << bit % 8
    return bytes(changed)


def statuses(contents, folder):
    return [status for status, _ in verdicts_on(contents, folder)]


def with_slices(data, count=16):
    """A true bound on 2x2x1, if `data` unpacks to the identity matrix."""
    slices = {"width": 1, "count": count, "data": data}
    record = bound(units(2, (2, 2, 1)), 4, "forced", axis=0, slices=slices, forced=0)
    return certificate_bytes(proof(2, (2, 2, 1), record))


def test_a_file_cut_at_any_byte_is_rejected(tmp_path):
    *cut, whole = statuses([SMALL[:length] for length in range(len(SMALL) + 1)], tmp_path)
    assert (set(cut), whole) == ({"rejected"}, "verified")


def test_a_file_with_any_bit_flipped_is_refused(tmp_path):
    found = statuses([flipped(SMALL, bit) for bit in range(8 * len(SMALL))], tmp_path)
    assert set(found) == {"rejected", "declined"}


def test_noise_is_refused(tmp_path):
    rng = random.Random(0)
    header = msgpack.packb(unpack_records(SMALL)[0])
    noise = [rng.randbytes(rng.randrange(1, 200)) for _ in range(300)]
    contents = noise + [with_end([header, record]) for record in noise]
    assert "verified" not in statuses(contents, tmp_path)


@pytest.mark.parametrize("level", [0, 9])
def test_a_damaged_stream_under_a_right_digest_fares_as_in_mmcheck(level, tmp_path):
    stream = zlib.compress(bytes(i % 5 == 0 for i in range(16)), level)
    streams = [stream[:length] for length in range(len(stream) + 1)]
    streams += [flipped(stream, bit) for bit in range(8 * len(stream))]
    contents = [with_slices(data) for data in streams]
    found = statuses(contents, tmp_path)
    assert found == [outcome_of(content).status for content in contents]
    assert set(found) == {"verified", "rejected"}


def test_a_stream_that_unpacks_to_far_more_than_its_count_is_rejected(tmp_path):
    ((status, reason),) = verdicts_on([with_slices(zlib.compress(bytes(10**8)))], tmp_path)
    assert status == "rejected"
    assert "not one whole zlib stream of the stated length" in reason


def test_a_file_over_one_gibibyte_is_declined(tmp_path):
    path = tmp_path / "large.mmcert"
    path.write_bytes(SMALL)
    os.truncate(path, 2**30 + 1)
    reason = f"the file size is {2**30 + 1}, past the limit of {2**30}"
    assert verdicts([path]) == [("declined", reason)]


@pytest.mark.parametrize(("degree", "status"), [(5, "verified"), (6, "declined")])
def test_a_modulus_with_too_many_trial_divisors_is_declined(degree, status, tmp_path):
    array = array_of(Field(251), "ext", [degree])
    content = certificate_bytes(Tensor(251, array, f"ext{degree}").proof())
    assert outcome_of(content).status == "verified"
    assert statuses([content], tmp_path) == [status]


def test_a_named_pipe_is_declined_without_waiting_for_it(tmp_path):
    os.mkfifo(tmp_path / "pipe.mmcert")
    result = run(tmp_path, timeout=60)
    assert result.returncode == 2
    assert "pipe.mmcert: declined: cannot read it" in result.stdout
