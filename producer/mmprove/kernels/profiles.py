"""The search for profiles in a fixed order of points, logged as the steps of the tree rule.

A point that may occur m times has m consecutive *slots*, so a multiset is a set of slots, and a
set of slots is a bit mask. A span is the mask of the slots inside it, with its capacity.
"""

from typing import NamedTuple

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.bits import popcount, trailing_zeros
from mmprove.kernels.lanes import inlined, kernel, leaf
from mmprove.kernels.steps import ASSUME, CLOSE, COMPLETE, MIRROR, REFUTE

BEGIN, GO_ON, RETREAT = range(3)  # how to take up the top frame
DONE, PAUSE, PROFILE, JOB = range(4)  # why the search returned
NO_SPAN = -1
POOL_FACTOR = 4  # a frame's own spans are at most 3/4 of those below it


class Slots(NamedTuple):
    ends: Array  # for each slot, the first slot of the next point
    images: np.ndarray  # [slot, mirror]
    terms: int  # how many slots a profile has
    split_depth: int  # a frame this deep is left to a job
    frontier: int  # so is a frame with no open slot before this one


class Frames(NamedTuple):
    path: Array
    chosen: Array  # [frame, word]
    open: Array  # [frame, word]: the slots that may still be added
    tried: Array  # [frame, word]: the slots whose branch is done, here or in a frame below
    spans: Array  # [frame]: where its spans start and end in the pool
    reach: np.ndarray  # [frame, mirror]: how much of the path it maps among the chosen slots
    spare: Array


class Pool(NamedTuple):
    masks: Array  # [word, place]
    capacities: np.ndarray
    names: np.ndarray  # for each place, the span's position in the first list
    room: np.ndarray  # from here on, work space for the top frame's spans
    inside: np.ndarray
    buckets: np.ndarray


class Log(NamedTuple):
    entries: np.ndarray  # a row for each step: its kind; its slot, mirror or span; its level
    length: Array  # of the entries; then how many spans are marked
    saturating: np.ndarray  # a mark for each span that froze a slot


@inlined
def emit(log: Log, step: int, item: int, level: int) -> None:
    row = log.length[0]
    log.entries[row, 0], log.entries[row, 1], log.entries[row, 2] = step, item, level
    log.length[0] += 1


@inlined
def holds(masks: Array, frame: int, slot: int) -> bool:
    return masks[frame, slot >> 6] >> (slot & 63) & 1 != 0


@inlined
def count_open(frames: Frames, depth: int) -> int:
    total = 0
    for word in range(frames.open.shape[1]):
        total += popcount(frames.open[depth, word])
    return total


@inlined
def first_open(frames: Frames, depth: int) -> int:
    word = 0
    while frames.open[depth, word] == 0:
        word += 1
    return 64 * word + trailing_zeros(frames.open[depth, word])


@leaf
def measure(frames: Frames, depth: int, pool: Pool) -> None:
    """Sets each span's room, and how many open slots it has."""
    start, end = frames.spans[depth, 0], frames.spans[depth, 1]
    room, inside, capacities = pool.room, pool.inside, pool.capacities[start:end]
    for word in range(len(pool.masks)):
        masks, chosen, free = (
            pool.masks[word][start:end],
            frames.chosen[depth, word],
            frames.open[depth, word],
        )
        if word == 0:
            for n in range(len(masks)):
                room[n] = capacities[n] - popcount(masks[n] & chosen)
                inside[n] = popcount(masks[n] & free)
        elif chosen | free:
            for n in range(len(masks)):
                room[n] -= popcount(masks[n] & chosen)
                inside[n] += popcount(masks[n] & free)


@leaf
def saturate(frames: Frames, depth: int, pool: Pool, log: Log) -> None:
    measure(frames, depth, pool)
    start, end = frames.spans[depth, 0], frames.spans[depth, 1]
    for block in range(0, end - start, 64):
        room = pool.room[block : min(block + 64, end - start)]
        full = 0
        for n in range(len(room)):
            full |= int(room[n] == 0) << n
        while full:
            place = start + block + trailing_zeros(full)
            full &= full - 1
            for word in range(len(pool.masks)):
                if frames.open[depth, word] & pool.masks[word, place]:
                    frames.open[depth, word] &= ~pool.masks[word, place]
                    log.length[1] += not log.saturating[pool.names[place]]
                    log.saturating[pool.names[place]] = True


@leaf
def too_few(slots: Slots, frames: Frames, depth: int, pool: Pool, log: Log) -> bool:
    """Whether too few slots are open, counting those of one span only up to its room."""
    surplus = count_open(frames, depth) - (slots.terms - depth)
    if surplus < 0:
        emit(log, REFUTE, NO_SPAN, 0)
        return True
    measure(frames, depth, pool)
    start, end = frames.spans[depth, 0], frames.spans[depth, 1]
    room, inside = pool.room[: end - start], pool.inside
    found = False
    for n in range(len(room)):
        found |= inside[n] - room[n] > surplus
    for n in range(len(room) if found else 0):
        if inside[n] - room[n] > surplus:
            emit(log, REFUTE, pool.names[start + n], 0)
            return True
    return False


@leaf
def prune_spans(frames: Frames, depth: int, base: int, needed: int, pool: Pool) -> None:
    """Drops the spans that cannot be overfilled, and merges those with the same open slots."""
    start, end = frames.spans[depth, 0], frames.spans[depth, 1]
    room, inside, words = pool.room[: end - start], pool.inside, len(pool.masks)
    count = 0
    for n in range(len(room)):
        count += room[n] < min(inside[n], needed)
    if 4 * count > 3 * len(room):
        return
    is_own = start > 0 and (depth == base or start > frames.spans[depth - 1, 0])
    first = last = start if is_own else end
    size = 2
    while size < 2 * count:
        size *= 2
    for bucket in range(size):
        pool.buckets[bucket] = -1
    for block in range(0, len(room), 64):
        rooms, insides = room[block : block + 64], inside[block : block + 64]
        kept = 0
        for n in range(len(rooms)):
            kept |= int(rooms[n] < min(insides[n], needed)) << n
        while kept:
            n = block + trailing_zeros(kept)
            kept &= kept - 1
            key = 0
            for word in range(words):
                pool.masks[word, last] = mask = (
                    pool.masks[word, start + n] & frames.open[depth, word]
                )
                key = (key ^ mask ^ mask >> 29) * -7046029254386353131
            bucket = key >> 36 & size - 1
            twin = pool.buckets[bucket]
            is_twin = twin >= 0
            for word in range(words if is_twin else 0):
                is_twin &= pool.masks[word, twin] == pool.masks[word, last]
            if not is_twin:
                pool.buckets[bucket] = twin = last
                last += 1
            if not is_twin or room[n] < pool.capacities[twin]:
                pool.capacities[twin], pool.names[twin] = room[n], pool.names[start + n]
    frames.spans[depth, 0], frames.spans[depth, 1] = first, last


@inlined
def extend_reach(slots: Slots, frames: Frames, depth: int, mirror: int) -> bool:
    level = start = frames.reach[depth - 1, mirror]
    while level < depth and holds(frames.chosen, depth, slots.images[frames.path[level], mirror]):
        level += 1
    frames.reach[depth, mirror] = level
    return level > start


@inlined
def repeats_a_branch(slots: Slots, frames: Frames, depth: int, mirror: int, level: int) -> bool:
    """Whether the top frame still allows the image of a branch that is done."""
    for word in range(frames.tried.shape[1]):
        tried = frames.tried[level, word]
        while tried:
            image = slots.images[64 * word + trailing_zeros(tried), mirror]
            if holds(frames.open, depth, image) or holds(frames.chosen, depth, image):
                return True
            tried &= tried - 1
    return False


@leaf
def reflect(slots: Slots, frames: Frames, depth: int, mirror: int, level: int, log: Log) -> bool:
    """Excludes the images of what frame `level` excludes. Returns whether one is chosen."""
    images, words = frames.spare, len(frames.spare)
    for word in range(words):
        images[word] = 0
    for slot in range(len(slots.ends)):
        image = slots.images[slot, mirror]
        allowed = frames.chosen[level, slot >> 6] | frames.open[level, slot >> 6]
        images[image >> 6] |= (~allowed >> (slot & 63) & 1) << (image & 63)
    clash = 0
    for word in range(words):
        clash |= images[word] & frames.chosen[depth, word]
        frames.open[depth, word] &= ~images[word]
    emit(log, MIRROR, mirror, level)
    return clash != 0


@leaf
def assume(slots: Slots, frames: Frames, depth: int, pool: Pool, log: Log) -> bool:
    """Pushes frame `depth` for the next slot. Returns whether it stands, or was refuted."""
    slot = frames.path[depth - 1] = first_open(frames, depth - 1)
    emit(log, ASSUME, slot, 0)
    for word in range(frames.open.shape[1]):
        bit = np.int64(word == slot >> 6) << (slot & 63)
        frames.chosen[depth, word] = frames.chosen[depth - 1, word] | bit
        frames.open[depth, word] = frames.open[depth - 1, word] & ~bit
        frames.tried[depth, word] = frames.tried[depth - 1, word]
    for side in range(2):
        frames.spans[depth, side] = frames.spans[depth - 1, side]
    saturate(frames, depth, pool, log)
    if too_few(slots, frames, depth, pool, log):
        return False
    before = log.length[0]
    for mirror in range(slots.images.shape[1]):
        if extend_reach(slots, frames, depth, mirror):
            level = np.int64(frames.reach[depth, mirror])
            helps = repeats_a_branch(slots, frames, depth, mirror, level)
            if helps and reflect(slots, frames, depth, mirror, level, log):
                # The prefix is not the least of its orbit, and this one mirror shows it.
                log.length[0] = before
                emit(log, MIRROR, mirror, level)
                emit(log, CLOSE, 0, 0)
                return False
    return log.length[0] == before or not too_few(slots, frames, depth, pool, log)


@leaf
def exclude(slots: Slots, frames: Frames, depth: int, pool: Pool, log: Log) -> bool:
    """Excludes a slot whose branch is done, with its orbit. Returns whether the frame stands."""
    slot = frames.path[depth]
    frames.tried[depth, slot >> 6] |= 1 << (slot & 63)
    for later in range(slot, slots.ends[slot]):
        frames.open[depth, later >> 6] &= ~(1 << (later & 63))
    if too_few(slots, frames, depth, pool, log):
        return False
    before = log.length[0]
    for mirror in range(slots.images.shape[1]):
        fixes_path = frames.reach[depth, mirror] == depth
        if fixes_path and holds(frames.open, depth, slots.images[slot, mirror]):
            reflect(slots, frames, depth, mirror, depth, log)
    return log.length[0] == before or not too_few(slots, frames, depth, pool, log)


@kernel
def search(
    slots: Slots,
    frames: Frames,
    pool: Pool,
    log: Log,
    depth: int,
    base: int,
    action: int,
    most_nodes: int,
) -> tuple[int, int, int]:
    """Works until frame `base` is discharged, or there is something to report.

    Returns the reason, the depth of the top frame, and how many slots it assumed.
    """
    if action == BEGIN:
        for frame in range(1, depth + 1):
            for mirror in range(slots.images.shape[1]):
                extend_reach(slots, frames, frame, mirror)
        saturate(frames, depth, pool, log)
    stands = action != RETREAT and not too_few(slots, frames, depth, pool, log)
    nodes = 0
    while True:
        while not stands:
            if depth == base:
                return DONE, depth, nodes
            depth -= 1
            stands = exclude(slots, frames, depth, pool, log)
        if depth == slots.terms:
            emit(log, COMPLETE, 0, 0)
            return PROFILE, depth, nodes
        if depth == slots.split_depth or first_open(frames, depth) >= slots.frontier:
            return JOB, depth, nodes
        # Each mirror step closes a slot, which bounds the steps until this place is reached again.
        reserve = (slots.terms + 2) * (len(slots.ends) + 3)
        if nodes == most_nodes or log.length[0] + log.length[1] + reserve > len(log.entries):
            return PAUSE, depth, nodes
        prune_spans(frames, depth, base, slots.terms - depth, pool)
        nodes += 1
        depth += 1
        stands = assume(slots, frames, depth, pool, log)
