"""The file, its header and end record, and the fields that every bound has."""

import gzip

import msgpack

from tests.builders import record_bytes, with_end, worked_example
from tests.corpus.case import bound, declined, flat, header, proof, rejected, valid
from tests.corpus.decomposition import schoolbook

HEADER, BOUND = header(2, (1, 1, 1), 1), bound([1], 1, "span", axis=0)
CHUNKS = record_bytes([HEADER, BOUND])
WHOLE = with_end(CHUNKS)
CUT = "the file is cut short: it stops before its end record"
LFS_POINTER = b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n"


def cases():
    yield from files()
    yield from values()
    yield from headers()
    yield from claims()
    yield from bases()


def files():
    yield valid("smallest", [HEADER, BOUND])
    yield valid("worked-example", worked_example())
    yield rejected("empty", b"", None, "the file is empty", "truncated proof")
    for name, content, kind in [
        ("lfs-pointer", LFS_POINTER, "a Git LFS pointer (run `git lfs pull`)"),
        ("html", b"\n<!DOCTYPE html><html>", "an HTML page (download the raw file)"),
        ("html-with-bom", b"\xef\xbb\xbf<HTML>", "an HTML page (download the raw file)"),
        ("gzip", gzip.compress(WHOLE, mtime=0), "a gzip file (run `gunzip` on it)"),
        ("zip", b"PK\x03\x04" + WHOLE, "a zip archive (unpack it)"),
    ]:
        yield rejected(name, content, None, f"this is {kind}, not a certificate")
    reason = "this is not a certificate: it does not begin with a msgpack map"
    yield rejected("json", b'{"type": "header"}', None, reason)
    yield rejected("cut-between-records", b"".join(CHUNKS), 2, CUT, "truncated proof")
    yield rejected("cut-inside-a-record", b"".join(CHUNKS)[:-3], 1, CUT, "truncated proof")
    yield rejected("cut-inside-the-end", WHOLE[:-1], 2, CUT, "library trap")
    yield rejected("byte-after-the-end", WHOLE + b"\x82", 2, "bytes follow the end record")
    yield rejected("two-files-joined", WHOLE + WHOLE, 2, "bytes follow the end record")
    for count in (1, 3):
        content = with_end(CHUNKS, records=count)
        yield rejected(f"end-counts-{count}", content, 2, f"it counts {count} records before it")
    reason = "the digest differs: the file is damaged"
    yield rejected("wrong-digest", with_end(CHUNKS, sha256=bytes(32)), 2, reason)
    yield rejected("empty-digest", with_end(CHUNKS, sha256=b""), 2, reason, "empty justification")
    yield rejected("damaged-record", WHOLE.replace(b"axis\x00", b"axis\x01"), 2, reason)
    reason = "it breaks the schema at $.sha256: 'ab' is not of type 'object'"
    yield rejected("digest-as-text", with_end(CHUNKS, sha256="ab"), 2, reason)


def second(raw):
    """A file whose record 1 is these bytes, or this value as it stands."""
    return with_end([CHUNKS[0], raw if isinstance(raw, bytes) else msgpack.packb(raw)])


def values():
    trap = "library trap"
    yield valid("keys-in-any-order", second(dict(reversed(BOUND.items()))), "valid proof refused")
    wide = CHUNKS[1].replace(b"lower\x01", b"lower\xd3" + bytes(7) + b"\x01")
    long_map = b"\xde\x00\x06" + CHUNKS[0][1:]
    yield valid("long-encodings", with_end([long_map, wide]), "valid proof refused")
    wide = CHUNKS[1].replace(b"axis\x00", b"axis\xd3" + b"\xff" * 8)
    reason = "an integer is negative"
    yield rejected("long-encoding-of-minus-one", second(wide), 1, reason, "second encoding")
    yield rejected("negative-code", second(BOUND | {"basis": [-1]}), 1, reason, trap)
    yield rejected("not-msgpack", second(b"\xc1"), 1, "the bytes are not valid msgpack", trap)
    yield rejected("not-utf8", second(b"\x81\xa1\xff\x00"), 1, "the bytes are not valid msgpack")
    yield rejected("record-is-a-list", second([BOUND]), 1, "a record must be a map")
    twice = b"\x86" + CHUNKS[1][1:] + b"\xa5lower\x01"
    yield rejected("repeated-key", second(twice), 1, "a key is repeated", trap)
    for name, key in [("bin", b"lower"), ("integer", 1), ("list", (1,))]:
        content = second(BOUND | {key: 1})
        yield rejected(f"{name}-as-key", content, 1, "a key is not a string", trap)
    for name, value in [
        ("float", 1.0),
        ("nan", float("nan")),
        ("boolean", True),
        ("extension", msgpack.ExtType(1, b"")),
        ("timestamp", msgpack.Timestamp(1)),
    ]:
        reason = f"a value of type {type(value).__name__} is not allowed"
        yield rejected(name, second(BOUND | {"lower": value}), 1, reason, trap)
    reason = "a value of type float is not allowed"
    yield rejected("float-in-a-list", second(BOUND | {"basis": [1.0]}), 1, reason, trap)
    for name, changes, reason in [
        ("text-as-number", {"lower": "1"}, "$.lower: '1' is not of type 'integer'"),
        ("nil-as-number", {"lower": None}, "$.lower: None is not of type 'integer'"),
        ("bin-as-list", {"basis": b"\1"}, "$.basis: {'$bin': 1} is not of type 'array'"),
        ("extra-key", {"x": 0}, "$: Additional properties are not allowed ('x' was unexpected)"),
    ]:
        yield rejected(name, second(BOUND | changes), 1, f"it breaks the schema at {reason}", trap)
    reason = "it breaks the schema at $: 'axis' is a required property"
    yield rejected("missing-key", [HEADER, bound([1], 1, "span")], 1, reason, "empty justification")
    forged = flat([1], 1, 1) | {"slices": {"width": 1, "count": 1, "data": {"$bin": 9}}}
    yield rejected("forged-bin", [HEADER, forged], 1, "the key $bin is reserved", trap)
    reason = "the type is missing or unknown"
    yield rejected("unknown-type", [HEADER, BOUND, {"type": "note"}], 2, reason)
    yield rejected("empty-record", [HEADER, BOUND, {}], 2, reason)
    yield rejected("rule-as-type", [HEADER, BOUND | {"type": "span"}], 1, reason, "second encoding")
    reason = "the rule is missing or unknown"
    for rule in ("trust", "part", "decomposition"):
        yield rejected(f"rule-{rule}", [HEADER, BOUND | {"rule": rule}], 1, reason)


def headers():
    reason = "this is not a certificate: it does not begin with an mmcert header"
    yield rejected("no-header", [BOUND], 0, reason)
    yield rejected("only-an-end", with_end([]), 0, reason, "empty justification")
    yield rejected("other-format", [HEADER | {"format": "drat"}, BOUND], 0, reason)
    reason = "only the first record may be a header"
    yield rejected("second-header", [HEADER, BOUND, header(3, (1, 1, 1), 1)], 2, reason)
    for version, more in [(0, {}), (4, {"field": 0.5, "new": True})]:
        reason = f"unknown format version {version}: this mmcheck reads 1 to 3"
        content = [HEADER | {"version": version} | more, BOUND]
        yield declined(f"version-{version}", content, 0, reason)
    reason = "it breaks the schema at $.version: '1' is not of type 'integer'"
    yield rejected("version-as-text", [HEADER | {"version": "1"}, BOUND], 0, reason)
    for q in (0, 1, 4, 9, 169, 249):
        reason = f"the field size {q} is not prime"
        yield rejected(
            f"field-{q}", [HEADER | {"field": q}, BOUND], 0, reason, "field is not prime"
        )
    yield valid("field-251", [HEADER | {"field": 251}, BOUND])
    reason = "each side of the shape must be at least 1"
    yield rejected("side-0", [header(2, (1, 1, 0), 0), BOUND | {"lower": 0}], 0, reason)
    reason = "it breaks the schema at $.shape: [1, 1] is too short"
    yield rejected("two-sides", [header(2, (1, 1), 1), BOUND], 0, reason)
    yield rejected("no-claim", [header(2, (1, 1, 1)), BOUND], 0, "the header claims nothing")


def claims():
    def unproved(name, records, claimed, proved):
        subject = "F2 " + "x".join(map(str, records[0]["shape"]))
        reason = f"the header claims {subject} {claimed}, but the records prove only that "
        return rejected(name, records, None, f"{reason}{subject} {proved}", "compared with itself")

    yield unproved("no-records", [HEADER], ">= 1", "has no bound")
    example, square = worked_example()[1:], (2, 2, 2)
    yield unproved("lower-raised-by-one", [header(2, square, 8), *example], ">= 8", ">= 7")
    records = [header(2, square, 6), *example[:4]]
    yield unproved("bound-on-a-subspace-only", records, ">= 6", "has no bound")
    yield unproved("upper-without-terms", [header(2, square, 7, 7), *example], "= 7", ">= 7")
    records = [header(2, square, None, 7), schoolbook(2, square)]
    yield unproved("upper-lowered-by-one", records, "<= 7", "<= 8")
    yield valid("best-bound-is-not-last", proof(2, square, *example, flat([1, 2, 4, 8], 4, 4)))
    records = proof(2, square, *example, flat([1], 3, 1))
    yield rejected("wrong-unused-record", records, 7, "a case has no flattening of rank 3")


def bases():
    def on(q, basis):
        return proof(q, (2, 2, 1), bound(basis, 1, "span", axis=0))

    yield valid("basis-not-in-echelon-form", on(3, [80, 2, 32, 7]), "valid proof refused")
    yield valid("greatest-code", proof(2, (7, 8, 1), flat([2**56 - 1], 1, 1)), "bit mask")
    for q, code in [(2, 16), (2, 17), (3, 81), (2, 2**63 + 1), (2, 2**64 - 1)]:
        reason = "a basis code is out of range"
        yield rejected(f"f{q}-code-{code}", on(q, [code]), 1, reason, "bit mask")
    for name, q, basis in [
        ("zero-in-basis", 2, [0]),
        ("repeat-in-basis", 2, [1, 2, 4, 4]),
        ("sum-in-basis", 2, [3, 5, 6]),
        ("multiple-in-basis", 3, [4, 8]),
        ("basis-too-long", 2, [1, 2, 4, 8, 15]),
    ]:
        yield rejected(name, on(q, basis), 1, "the basis is dependent", "dependent basis")
