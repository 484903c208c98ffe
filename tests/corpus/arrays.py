"""Packed arrays, tried in the `slices` of a forced record."""

import zlib

from tests.corpus.case import flat, proof, rejected, valid

IDENTITY = bytes([1, 0, 0, 1])
STREAM = zlib.compress(IDENTITY)


def holding(width, count, data, q=2):
    slices = {"width": width, "count": count, "data": data}
    return proof(q, (1, 2, 1), flat([1, q], 2, 2) | {"slices": slices})


def cases():
    for width in (1, 2, 4):
        planes = zlib.compress(IDENTITY + bytes(4 * (width - 1)))
        yield valid(f"width-{width}", holding(width, 4, planes), "valid proof refused")
    yield valid("stored-without-compression", holding(1, 4, zlib.compress(IDENTITY, 0)))
    for width in (0, 3, 8):
        records = holding(width, 4, zlib.compress((IDENTITY + bytes(28))[: 4 * width]))
        yield rejected(f"width-{width}", records, 1, "slices: the width must be 1, 2 or 4")
    for width, q in [(2, 2), (4, 251)]:
        planes = zlib.compress(IDENTITY + bytes(4 * width - 5) + b"\x80")
        reason = f"an entry is not an element of F{q}"
        records = holding(width, 4, planes, q)
        yield rejected(f"top-bit-of-width-{width}", records, 1, reason, "second encoding")

    length = "slices: the data does not have the stated length"
    whole = "slices: the data is not one whole zlib stream"
    for name, count, data, reason in [
        ("not-zlib", 4, IDENTITY, "slices: the data is not a zlib stream"),
        ("wrong-checksum", 4, STREAM[:-1] + b"\xff", "slices: the data is not a zlib stream"),
        ("too-short", 4, zlib.compress(IDENTITY[:3]), length),
        ("too-long", 4, zlib.compress(IDENTITY + b"\0"), length),
        ("no-stream", 0, b"", whole),
        ("cut-stream", 4, STREAM[:-1], whole),
        ("byte-after-the-stream", 4, STREAM + b"\0", whole),
        ("two-streams", 4, STREAM + zlib.compress(b""), whole),
        ("ragged-table", 3, zlib.compress(IDENTITY[:3]), "slices: it is not rows of 2 entries"),
    ]:
        yield rejected(name, holding(1, count, data), 1, reason)
    bomb = zlib.compress(bytes(2**22))
    yield rejected("bomb", holding(1, 4, bomb), 1, length, "trusted size")
    yield rejected("bomb-stated-as-empty", holding(1, 0, bomb), 1, length, "trusted size")
    yield rejected("count-without-data", holding(4, 2**25, STREAM), 1, length, "trusted size")
