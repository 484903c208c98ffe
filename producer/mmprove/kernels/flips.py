"""A random walk on the flip graph of a tensor's decompositions.

Term t is scale[t] times a product of three factors, each with leading entry 1, so that factors are
proportional only if they are equal. A factor is packed into words, one lane of bits to an entry.
Over an odd field the top bit of a lane is spare, and all lanes of a word are added at once.
"""

from typing import NamedTuple

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.kernels.bits import trailing_zeros
from mmprove.kernels.lanes import inlined, leaf
from mmprove.kernels.scalar import compiled

TERMS, PAIRS, RANDOM = range(3)
PATIENCE = 10_000
MARGIN = 2


class Lanes(NamedTuple):
    q: int
    bits: int
    ones: int  # the word with 1 in every lane


class Walk(NamedTuple):
    words: Array  # [axis, term, word]
    scale: Array  # [term]
    keys: Array  # [axis, term]: the factor's one word or a hash of several; 0 past the last term
    pairs: Array  # every two terms that share a factor, packed by `pair_code`
    place: Array  # [axis, term, later term]: where that pair stands in `pairs`
    counters: Array  # indexed by TERMS, PAIRS and RANDOM


@inlined
def draw(walk: Walk, bound: int) -> int:
    """A random number below `bound`, from the high bits of a linear congruential generator."""
    state = walk.counters[RANDOM] * 6364136223846793005 + 1442695040888963407
    walk.counters[RANDOM] = state
    return ((state >> 33) & 0x7FFFFFFF) * bound >> 31


@inlined
def plus(x: int, y: int, lanes: Lanes) -> int:
    top = lanes.bits - 1
    overflow = (x + y + lanes.ones * ((1 << top) - lanes.q)) >> top & lanes.ones
    return x + y - overflow * lanes.q


@inlined
def times(word: int, scalar: int, lanes: Lanes) -> int:
    product = word if scalar & 1 else 0
    while scalar > 1:
        scalar >>= 1
        word = plus(word, word, lanes)
        product = plus(product, word if scalar & 1 else 0, lanes)
    return product


@inlined
def reciprocal(x: int, q: int) -> int:
    if x == 1 or x == q - 1:
        return x
    result = 1
    while x > 1:
        result = result * (q - q // x) % q
        x = q % x
    return result


@inlined
def key_of(walk: Walk, axis: int, term: int) -> int:
    key = walk.words[axis, term, 0]
    for w in range(1, walk.words.shape[2]):
        key = (key ^ key >> 29) * 0x2545F4914F6CDD1D + walk.words[axis, term, w]
    return key


@inlined
def pair_code(axis: int, s: int, t: int) -> int:
    return axis << 32 | min(s, t) << 16 | max(s, t)


@inlined
def pair_of(code: int) -> tuple[int, int, int]:
    return code >> 32 & 3, code >> 16 & 0xFFFF, code & 0xFFFF


@inlined
def link(walk: Walk, code: int) -> None:
    walk.place[pair_of(code)] = walk.counters[PAIRS]
    walk.pairs[walk.counters[PAIRS]] = code
    walk.counters[PAIRS] += 1


@inlined
def unlink(walk: Walk, code: int) -> None:
    walk.counters[PAIRS] -= 1
    last = walk.pairs[walk.counters[PAIRS]]
    gap = walk.place[pair_of(code)]
    walk.pairs[gap] = last
    walk.place[pair_of(last)] = gap


@inlined
def rekey(walk: Walk, axis: int, term: int) -> bool:
    """Update the pairs after a factor has changed. True if it now equals another term's."""
    old, new = walk.keys[axis, term], key_of(walk, axis, term)
    met = False
    for start in range(0, walk.counters[TERMS], 32):
        parted, joined = 0, 0
        for bit in range(32):  # no branch, so that it compiles to vector comparisons
            key = walk.keys[axis, np.uint64(start + bit)]
            parted |= (key == old) << bit
            joined |= (key == new) << bit
        if start <= term < start + 32:  # a store to its key would hold up the loads above
            parted &= ~(1 << term - start)
            joined &= ~(1 << term - start)
        met |= joined != 0
        while parted:
            unlink(walk, pair_code(axis, term, start + trailing_zeros(parted)))
            parted &= parted - 1
        while joined:
            link(walk, pair_code(axis, term, start + trailing_zeros(joined)))
            joined &= joined - 1
    walk.keys[axis, term] = new
    return met


@inlined
def add_multiple(walk: Walk, axis: int, term: int, source: int, scalar: int, lanes: Lanes) -> None:
    """Add a multiple of one term's factor to another's. A term that vanishes gets scale 0."""
    words = walk.words
    lead = 0
    if lanes.q == 2:
        for w in range(words.shape[2]):
            words[axis, term, w] ^= words[axis, source, w]
            lead |= words[axis, term, w] != 0
        walk.scale[term] &= lead
        return
    divisor = 1
    for w in range(words.shape[2]):
        word = plus(words[axis, term, w], times(words[axis, source, w], scalar, lanes), lanes)
        if lead == 0 and word != 0:
            lowest = trailing_zeros(word)
            lead = word >> (lowest - lowest % lanes.bits) & (1 << lanes.bits) - 1
            divisor = reciprocal(lead, lanes.q)
        words[axis, term, w] = times(word, divisor, lanes)
    walk.scale[term] = walk.scale[term] * lead % lanes.q


@inlined
def support(word: int, lanes: Lanes) -> int:
    """The word with 1 in place of each nonzero entry."""
    top = lanes.bits - 1
    return (word + lanes.ones * ((1 << top) - 1)) >> top & lanes.ones


@inlined
def piles_up(walk: Walk, axis: int, term: int, source: int, scalar: int, lanes: Lanes) -> bool:
    """Whether `add_multiple` would add two nonzero entries that do not cancel."""
    piled = 0
    for w in range(walk.words.shape[2]):
        old, added = walk.words[axis, term, w], walk.words[axis, source, w]
        new = plus(old, times(added, scalar, lanes), lanes)
        piled |= support(old, lanes) & support(added, lanes) & support(new, lanes)
    return piled != 0


@inlined
def opposite(walk: Walk, s: int, t: int, scalar: int, q: int) -> int:
    """The multiple that makes up for `scalar` in the other half of a flip."""
    if q == 2:
        return 1
    return (q - scalar) * walk.scale[s] % q * reciprocal(walk.scale[t], q) % q


@inlined
def flip_piles_up(walk: Walk, u: int, v: int, s: int, t: int, scalar: int, lanes: Lanes) -> bool:
    back = opposite(walk, s, t, scalar, lanes.q)
    return piles_up(walk, u, s, t, scalar, lanes) or piles_up(walk, v, t, s, back, lanes)


@inlined
def flip(walk: Walk, u: int, v: int, s: int, t: int, scalar: int, lanes: Lanes) -> None:
    """a⊗b⊗c + a⊗b'⊗c' = a⊗(b + λb')⊗c + a⊗b'⊗(c' − λc), with b on axis u and c on axis v."""
    back = opposite(walk, s, t, scalar, lanes.q)
    add_multiple(walk, u, s, t, scalar, lanes)
    add_multiple(walk, v, t, s, back, lanes)


@inlined
def copy_term(walk: Walk, target: int, source: int) -> None:
    walk.scale[target] = walk.scale[source]
    for axis in range(3):
        for w in range(walk.words.shape[2]):
            walk.words[axis, target, w] = walk.words[axis, source, w]


@inlined
def shares_two(walk: Walk, code: int) -> bool:
    axis, s, t = pair_of(code)
    following = (axis + 1) % 3
    return walk.keys[following, s] == walk.keys[following, t]


@leaf
def tidy(walk: Walk, lanes: Lanes) -> None:
    """Drop the terms that vanished, merge those that share two factors, and list the pairs."""
    while True:
        for term in range(walk.counters[TERMS] - 1, -1, -1):
            if walk.scale[term] == 0:
                walk.counters[TERMS] -= 1
                copy_term(walk, term, walk.counters[TERMS])
        walk.counters[PAIRS] = 0
        for axis in range(3):
            for term in range(walk.keys.shape[1]):
                walk.keys[axis, term] = 0
            for term in range(walk.counters[TERMS]):
                walk.keys[axis, term] = key_of(walk, axis, term)
                for other in range(term):
                    if walk.keys[axis, other] == walk.keys[axis, term]:
                        link(walk, pair_code(axis, other, term))
        for index in range(walk.counters[PAIRS]):
            if shares_two(walk, walk.pairs[index]):
                axis, s, t = pair_of(walk.pairs[index])
                flip(walk, (axis + 1) % 3, (axis + 2) % 3, s, t, lanes.q - 1, lanes)
                break
        else:
            return


@inlined
def has_twin(walk: Walk, axis: int, term: int) -> bool:
    """Whether another term shares this factor and a second one."""
    keys = walk.keys
    u, v = (axis + 1) % 3, (axis + 2) % 3
    a, b, c = keys[axis, term], keys[u, term], keys[v, term]
    twins = 0
    for other in range(walk.counters[TERMS]):
        twins += (keys[axis, other] == a) & ((keys[u, other] == b) | (keys[v, other] == c))
    return twins > 1


@inlined
def random_flip(walk: Walk, lanes: Lanes, strict: bool) -> bool:
    """True if the flip has made a reduction possible."""
    choice = draw(walk, 8 * walk.counters[PAIRS])
    axis, s, t = pair_of(walk.pairs[choice >> 3])
    u = (axis + 1 + (choice & 1)) % 3
    v = 3 - axis - u
    if choice & 2:
        s, t = t, s
    scalar = 1 if choice & 4 else lanes.q - 1
    if strict and flip_piles_up(walk, u, v, s, t, scalar, lanes):
        return False
    flip(walk, u, v, s, t, scalar, lanes)
    if walk.scale[s] == 0 or walk.scale[t] == 0:
        return True
    first_met, second_met = rekey(walk, u, s), rekey(walk, v, t)
    return (first_met and has_twin(walk, u, s)) or (second_met and has_twin(walk, v, t))


@leaf
def plus_transition(walk: Walk, lanes: Lanes, strict: bool) -> None:
    """Split a term so that one part shares a factor with another term, and flip those two."""
    part = walk.counters[TERMS]
    s = draw(walk, part)
    t = (s + 1 + draw(walk, part - 1)) % part
    axis = draw(walk, 3)
    u = (axis + 1 + draw(walk, 2)) % 3
    v = 3 - axis - u
    minus = lanes.q - 1
    if strict and (
        piles_up(walk, axis, s, t, minus, lanes) or flip_piles_up(walk, u, v, s, t, minus, lanes)
    ):
        return
    copy_term(walk, part, s)
    for w in range(walk.words.shape[2]):
        walk.words[axis, part, w] = walk.words[axis, t, w]
    walk.counters[TERMS] += 1
    add_multiple(walk, axis, s, t, minus, lanes)
    flip(walk, u, v, part, t, minus, lanes)


@compiled
def descend(walk: Walk, lanes: Lanes, steps: int, record: int, strict: bool) -> int:
    """Walk until there are fewer than `record` terms, and return how many steps are left.

    A plus transition is made every PATIENCE steps, up to MARGIN terms above the record, and
    whenever no flip is possible; the walk stops if that would overrun its arrays. A strict walk
    makes no move that piles up entries.
    """
    tidy(walk, lanes)
    wait = PATIENCE
    while steps > 0 and walk.counters[TERMS] >= record:
        steps -= 1
        wait -= 1
        if walk.counters[PAIRS] == 0 or (wait < 0 and walk.counters[TERMS] < record + MARGIN):
            if walk.counters[TERMS] == len(walk.scale):
                break
            plus_transition(walk, lanes, strict)
            wait = PATIENCE
        elif not random_flip(walk, lanes, strict):
            continue
        tidy(walk, lanes)
    return steps
