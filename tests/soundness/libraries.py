"""Files that prove the true rank of small arrays, so that every true premise can be met."""

from functools import cache

import numpy as np

from tests import oracle
from tests.builders import certificate_bytes
from tests.corpus.case import bound
from tests.corpus.citing import flattened
from tests.corpus.tensors import Tensor
from tests.reference.certificate import check_records
from tests.reference.names import name_of
from tests.reference.verdicts import Refusal


def named(q, array, axis=0):
    return Tensor(q, array, name_of(q, array.shape, array.ravel().tolist()), axis)


def rank_of(q, array):
    return oracle.rank(q, oracle.subject_of(array), tuple(q**i for i in range(len(array))))


def lemma(tensor, lower):
    """The span rule is complete, so this is valid for any bound up to the rank."""
    longest = int(np.argmax(tensor.slices.shape))
    return tensor.proof(bound(tensor.whole, lower, "span", axis=longest))


@cache
def best_lemma(q, sides, entries):
    """Of the rank itself if the array is tiny, and else of its best flattening."""
    tensor = named(q, np.reshape(entries, sides))
    is_tiny = q ** sum(sorted(sides)[:2]) <= 3**5 and max(sides) <= 4
    records = lemma(tensor, rank_of(q, tensor.array)) if is_tiny else flattened(tensor)
    return certificate_bytes(records)


def library_for(data):
    """A lemma on each array that the reference checker takes these bytes to cite."""
    try:
        premises = check_records(data).premises if b"cited" in data else []
    except Refusal:
        return ()
    return tuple({best_lemma(p.q, tuple(p.sides), tuple(p.entries)): 0 for p in premises})
