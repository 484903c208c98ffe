import hashlib

import msgpack
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.builders import with_end
from tests.checker.harness import assert_case, each_case, outcome_of
from tests.corpus.envelope import BOUND, CHUNKS, HEADER, WHOLE, second

QUICK = settings(max_examples=150, derandomize=True, deadline=None, database=None)
ATOMS = st.none() | st.booleans() | st.floats() | st.integers(-(2**63), 2**64 - 1)
VALUES = st.recursive(
    ATOMS | st.text(max_size=5) | st.binary(max_size=5),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=6,
)


@each_case("envelope")
def test_corpus(case):
    assert_case(case)


def test_a_file_cut_at_any_byte_is_rejected():
    for length in range(1, len(WHOLE)):
        outcome = outcome_of(WHOLE[:length])
        assert outcome.status == "rejected" and "cut short" in outcome.error


def test_no_bit_can_be_flipped():
    number = int.from_bytes(WHOLE)
    for bit in range(8 * len(WHOLE)):
        assert outcome_of((number ^ 1 << bit).to_bytes(len(WHOLE))).status != "verified"


def test_the_reported_digest_is_that_of_the_whole_file():
    assert outcome_of(WHOLE).sha256 == hashlib.sha256(WHOLE).hexdigest()


def test_a_byte_after_the_end_is_seen_wherever_the_read_buffer_stops():
    spare = 2**20 - len(second({"x": bytes(2**16)})) + 2**16
    for size in (spare - 1, spare, spare + 1):
        assert "bytes follow the end" in outcome_of(second({"x": bytes(size)}) + b"\0").error


def test_an_endless_record_is_declined_before_its_end():
    content = CHUNKS[0] + b"\x81\xa1x\xc6\xff\xff\xff\xff" + bytes(2**26 + 2**20)
    outcome = outcome_of(content)
    assert outcome.status == "declined" and "record size" in outcome.error


@QUICK
@given(st.binary(max_size=30))
def test_any_bytes_as_a_record_are_refused(raw):
    assert outcome_of(second(raw)).status in ("rejected", "declined")


@QUICK
@given(st.sampled_from([*HEADER, *BOUND]), VALUES)
def test_any_value_in_any_field_gives_no_false_theorem(key, value):
    records = [record | {key: value} if key in record else record for record in (HEADER, BOUND)]
    theorem = outcome_of(with_end([msgpack.packb(record) for record in records])).theorem
    assert theorem is None or theorem.lower <= theorem.shape[2]
