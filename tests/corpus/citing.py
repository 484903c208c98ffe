"""Short ways to write a cited record, and a file that meets its premise."""

from dataclasses import replace

import numpy as np

from tests.corpus import plain
from tests.corpus.case import bound, flat, valid
from tests.corpus.tensors import Tensor, entries, eye

TABLES = ("first", "second", "third")
UNMET = "it needs {}, which no verified file of this run proves"


def cite(basis, lower, matrices, axes=(0, 1, 2)):
    tables = dict(zip(TABLES, map(entries, matrices), strict=True))
    return bound(basis, lower, "cited", axes=list(axes), **tables)


def cite_corner(tensor, lower, sides=None, axes=(0, 1, 2)):
    """Cites the first entries of T along each axis: as many as `sides` says, or else all."""
    turned = tensor.slices.transpose(axes).shape
    matrices = [eye(side)[:kept] for side, kept in zip(turned, sides or turned, strict=True)]
    return cite(tensor.whole, lower, matrices, axes)


def citing(tensor, *records, **changes):
    return tensor.proof(*records, version=3, **changes)


def cited_array(tensor, record):
    """E', under its digest."""
    turned = plain.tensor(tensor.q, tensor.slices, record["basis"]).transpose(record["axes"])
    matrices = (
        np.reshape(record[name], (-1, side))
        for name, side in zip(TABLES, turned.shape, strict=True)
    )
    return Tensor(tensor.q, np.einsum("ix,jy,kz,xyz->ijk", *matrices, turned) % tensor.q)


def flattened(tensor, lower=None):
    """A proof by the best flattening. It states `lower`, or else all that this gives."""
    tensor = replace(tensor, axis=int(np.argmin(tensor.array.shape)))
    turns = [np.moveaxis(tensor.slices, axis, 0) for axis in range(3)]
    ranks = [plain.rank(turn.reshape(len(turn), -1), tensor.q) for turn in turns]
    axis = int(np.argmax(ranks))
    stated = ranks[axis] if lower is None else lower
    return tensor.proof(flat(tensor.whole, stated, len(turns[axis]), axis))


def resting(name, records, *cites, fault=None, tensor=None):
    """A valid case, with the records of the files that meet its premises."""
    return replace(valid(name, records, fault, tensor), cites=cites)


def met(name, tensor, record, cited_name=None, fault=None):
    """A valid case of one cited record, whose premise a flattening proves."""
    lemma = flattened(replace(cited_array(tensor, record), name=cited_name))
    whole_name = tensor.name or tensor.digest
    return resting(name, citing(tensor, record), lemma, fault=fault, tensor=whole_name)
