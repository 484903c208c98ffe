"""Turns a valid certificate into a changed one with a correct digest."""

import hashlib

import msgpack

from tests.mutation import operators
from tests.mutation.tree_edits import edit_tree

WEIGHTS = {
    operators.change_entry: 28,
    operators.rearrange_entries: 10,
    operators.change_number: 18,
    operators.raise_claim: 4,
    operators.change_fields: 8,
    operators.change_type: 5,
    operators.borrow_field: 4,
    operators.change_stream: 4,
    operators.change_records: 4,
}


def unpack_records(data):
    """All records but the end record, with their arrays still packed."""
    unpacker = msgpack.Unpacker(max_buffer_size=len(data))
    unpacker.feed(data)
    return list(unpacker)[:-1]


def end_record(body, count):
    return {"type": "end", "records": count, "sha256": hashlib.sha256(body).digest()}


def damaged(rng, body):
    i = rng.randrange(len(body))
    byte = bytes([rng.randrange(256)])
    return body[:i] + rng.choice((b"", byte, byte, byte + body[i : i + 1])) + body[i + 1 :]


def mutant(rng, seed):
    """The bytes of a mutant, and the names of the edits that made it."""
    records = unpack_records(seed.data)
    target = records[seed.focus] if rng.random() < 0.7 else rng.choice(records)
    header = records[0]
    if header["version"] != 1 and rng.random() < 0.3:
        target = header
    edits = rng.choices(list(WEIGHTS), list(WEIGHTS.values()), k=rng.choice((1, 1, 1, 2, 2, 3)))
    if "steps" in target and rng.random() < 0.25:
        edits[0] = edit_tree
    # Most seeds state the true rank, so only a raised bound can show that an edit got past a check.
    if rng.random() < 0.15:
        edits.append(operators.raise_claim)
    focus, name = records[seed.focus], header.get("name")
    for edit in edits:
        if records:
            on_focus = target is header and edit is operators.raise_claim and len(edits) > 1
            edit(rng, focus if on_focus else target, records)
    names = [edit.__name__ for edit in edits]
    if target is header and header.get("name") == name and rng.random() < 0.9:
        operators.rename(header)

    body = b"".join(map(msgpack.packb, records))
    if body and rng.random() < 0.02:
        body = damaged(rng, body)
        names.append("damage_bytes")
    end = end_record(body, len(records))
    if rng.random() < 0.02:
        rng.choice((operators.change_number, operators.change_fields, operators.change_type))(
            rng, end, [end]
        )
        names.append("change_end")
    return body + msgpack.packb(end), names
