"""The family engine's search: follow one plan, adding a key at each level. F2 only.

An occupied key is named by `family << bits | o`, where o holds its coordinates in a basis of the
family's image. X is the span of the keys chosen so far. The growth filter asks that the next key
lie in X + I_f for enough families f; such keys are found by intersecting subspaces, not by trial.
"""

from typing import NamedTuple

from mmprove.algebra.linear import Array
from mmprove.kernels.bits import trailing_zeros
from mmprove.kernels.scalar import compiled, count_bits, inlined

ANY_FAMILY = -1
NO_FAMILY = -2
FAMILY, ALSO, OUTSIDE, ASCENDING, SHARED_BY = range(5)  # the columns of `Task.steps`
LEVEL, OPERATIONS = range(2)  # the entries of `State.counters`
SIZE, UNDECIDED, SLACK, MISSED = range(4)  # the columns of `State.frames`
FINISHED, PAUSED, WITNESS = range(3)


class Images(NamedTuple):
    residues: Array  # [name, f]: the key modulo I_f, shifted by `bits`; column N is the key itself
    lifts: Array  # [name]: the rank-one matrix, modulo the rank-one slices
    dimensions: Array  # [f]
    bits: int


class Task(NamedTuple):
    steps: Array  # [level, column]
    caps: Array  # [f]: the most that dim(I_f ∩ W) can be in this case
    needed: int


class State(NamedTuple):
    chosen: Array  # [level]: a name
    reduced: Array  # [f, level]: that key modulo I_f and the keys before it
    meets: Array  # [level, f]: dim(I_f ∩ X) before that level's key is added
    options: Array  # [level, index]: the names still to try
    left: Array  # [level]: how many those are
    spaces: Array  # [depth, index]: a stack of subspaces of one image, top bits ascending
    frames: Array  # [depth, column]
    echelon: Array  # scratch
    spanned: Array  # scratch
    counters: Array


@inlined
def residue(images: Images, state: State, level: int, name: int, f: int) -> int:
    """The key modulo X + I_f."""
    value = images.residues[name, f]
    for earlier in range(level):
        value = min(value, value ^ state.reduced[f, earlier])
    return value


@inlined
def whole_image(images: Images, state: State, family: int) -> None:
    state.frames[0, SIZE] = images.dimensions[family]
    for index in range(images.dimensions[family]):
        state.spaces[0, index] = 1 << index


@inlined
def narrow(
    images: Images, state: State, level: int, family: int, f: int, source: int, target: int
) -> int:
    """Put at depth `target` the part of the space at depth `source` that lies in X + I_f."""
    rank = size = 0
    for index in range(state.frames[source, SIZE]):
        o = state.spaces[source, index]
        value = residue(images, state, level, family << images.bits | o, f) | o
        for row in range(rank):
            value = min(value, value ^ state.echelon[row])
        inside = value >> images.bits == 0
        state.spaces[target, size] = state.echelon[rank] = value
        size += inside
        rank += not inside
    state.counters[OPERATIONS] += rank + size
    state.frames[target, SIZE] = size
    return size


@inlined
def offer(images: Images, task: Task, state: State, level: int, family: int, depth: int) -> None:
    """List the keys of a space, one for each coset of X, but those that another frame lists."""
    # Basis vectors with the top bit of an element of X are dropped, which leaves a complement.
    inside = narrow(images, state, level, family, len(images.dimensions), depth, depth + 1)
    size = dropped = 0
    for index in range(state.frames[depth, SIZE]):
        o, known = state.spaces[depth, index], state.spaces[depth + 1, dropped]
        if dropped < inside and o ^ known < o & known:
            dropped += 1
        else:
            state.spaces[depth, size] = o
            size += 1
    floor = state.chosen[level - 1] if task.steps[level, ASCENDING] else 0
    outside = task.steps[level, OUTSIDE]
    name = family << images.bits
    for count in range(1, 1 << size):
        name ^= state.spaces[depth, trailing_zeros(count)]
        if name <= floor or (outside != NO_FAMILY and images.residues[name, outside] == 0):
            continue
        missed = state.frames[depth, MISSED]
        while missed and residue(images, state, level, name, trailing_zeros(missed)) != 0:
            missed &= missed - 1
        if missed == 0:
            state.options[level, state.left[level]] = name
            state.left[level] += 1
    state.counters[OPERATIONS] += 1 << size


@inlined
def offer_growing(images: Images, task: Task, state: State, level: int, family: int) -> None:
    """Offer the keys of the space at depth 0 that miss at most SLACK of the UNDECIDED families.

    For one family after another, a frame splits into the keys in X + I_f and those that miss it.
    """
    frames = state.frames
    depth = 0
    while depth >= 0:
        undecided = frames[depth, UNDECIDED]
        if frames[depth, SLACK] < 0 or frames[depth, SIZE] == state.meets[level, family]:
            depth -= 1
        elif count_bits(undecided) <= frames[depth, SLACK]:
            offer(images, task, state, level, family, depth)
            depth -= 1
        else:
            f = trailing_zeros(undecided)
            frames[depth, UNDECIDED] ^= 1 << f
            if narrow(images, state, level, family, f, depth, depth + 1) < frames[depth, SIZE]:
                for column in range(UNDECIDED, MISSED + 1):
                    frames[depth + 1, column] = frames[depth, column]
                frames[depth, SLACK] -= 1
                frames[depth, MISSED] |= 1 << f
                depth += 1


@inlined
def list_options(images: Images, task: Task, state: State, level: int) -> None:
    """Every key that the plan allows at this level, and that leaves Σ d_f ≥ n within reach."""
    state.left[level] = 0
    remaining = len(task.steps) - level
    slack = -task.needed
    pressed = 0  # the families whose bound falls unless this key lies in X + I_f
    for f in range(len(task.caps)):
        reach = state.meets[level, f] + remaining
        slack += min(reach, task.caps[f])
        pressed |= (reach <= task.caps[f]) << f
    source = task.steps[level, FAMILY]
    first, last = (0, len(task.caps) - 1) if source == ANY_FAMILY else (source, source)
    missed = 0  # any occupied key is listed under the first family that it enlarges
    for family in range(first, last + 1):
        if slack < 0:
            return
        if state.meets[level, family] < task.caps[family]:
            whole_image(images, state, family)
            also = task.steps[level, ALSO]
            state.frames[0, UNDECIDED] = pressed & ~(missed | also | 1 << family)
            state.frames[0, SLACK] = slack
            state.frames[0, MISSED] = missed
            while also:
                narrow(images, state, level, family, trailing_zeros(also), 0, 0)
                also &= also - 1
            offer_growing(images, task, state, level, family)
        missed |= 1 << family
        slack -= pressed >> family & 1


@inlined
def add_key(images: Images, task: Task, state: State, level: int, name: int) -> bool:
    """False if X then falls outside the case."""
    families = len(task.caps)
    sharing = over = 0
    state.chosen[level] = name
    state.reduced[families, level] = residue(images, state, level, name, families)
    for f in range(families):
        value = residue(images, state, level, name, f)
        meet = state.meets[level, f] + (value == 0)
        state.reduced[f, level] = value
        state.meets[level + 1, f] = meet
        over += meet > task.caps[f]
        sharing += meet >= min(level + 1, 2)
    state.counters[OPERATIONS] += families + 1
    return over == 0 and sharing >= task.steps[level, SHARED_BY]


@compiled
def is_witness(images: Images, task: Task, state: State) -> bool:
    """The exact test: the rank-one matrices with keys in X span `needed` further dimensions."""
    k, families = len(task.steps), len(task.caps)
    spare = -task.needed
    for f in range(families):
        spare += state.meets[k, f]
    rank = 0
    for f in range(families):
        whole_image(images, state, f)
        for index in range(narrow(images, state, k, f, families, 0, 0)):
            value = images.lifts[f << images.bits | state.spaces[0, index]]
            for row in range(rank):
                value = min(value, value ^ state.spanned[row])
            state.spanned[rank] = value
            rank += value != 0
            spare -= value == 0
        if spare < 0:
            return False
    return rank == task.needed


@compiled
def advance(images: Images, task: Task, state: State, pause_at: int) -> int:
    """Search on to a witness in `state.chosen`, the plan's end, or `pause_at` operations.

    A plan begins with LEVEL at 0 and `left[0]` at -1, which marks options not yet listed.
    """
    level = state.counters[LEVEL]
    status = FINISHED
    while level >= 0 and status == FINISHED:
        if state.left[level] == 0:
            level -= 1
        elif state.counters[OPERATIONS] >= pause_at:
            status = PAUSED
        elif state.left[level] < 0:
            list_options(images, task, state, level)
        else:
            state.left[level] -= 1
            if not add_key(images, task, state, level, state.options[level, state.left[level]]):
                continue
            if level + 1 < len(task.steps):
                level += 1
                state.left[level] = -1
            elif is_witness(images, task, state):
                status = WITNESS
    state.counters[LEVEL] = level
    return status
