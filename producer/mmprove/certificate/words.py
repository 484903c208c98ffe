"""Format 2 writes a symmetry as a word in the header's table; the engine holds the element itself.

So a proof means the same in every process and every file, whatever table the file comes to have.

A word has a letter for each level of a stabiliser chain.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from mmprove.algebra.linear import Array, product
from mmprove.algebra.symmetry import row_length, row_of
from mmprove.certificate.arrays import Record, pack_array, unpack_array
from mmprove.certificate.header import sides_of
from mmprove.families.linear_group import LinearGroup
from mmprove.families.matrix import MatrixProduct
from mmprove.families.problem import Group, Problem

SYMMETRY_FIELDS = ("symmetry", "carriers", "mirrors")
LISTED_ORDER = 256  # a group up to this size is listed in full, so that a word is one byte


def translated(record: Record, translate: Callable[[Array], Array]) -> Record:
    present = [name for name in SYMMETRY_FIELDS if name in record]
    return record | {name: pack_array(translate(unpack_array(record[name]))) for name in present}


def with_elements(records: list[Record], group: Group) -> list[Record]:
    """The records of a file, header first, as the engine holds them."""
    header = records[0]
    if header["version"] == 1:
        return records
    sides = sides_of(header)
    n = sides[header["axis"]]
    table = unpack_array(header["symmetries"]).reshape(-1, row_length(sides))
    maps = table[:, 1 : 1 + n * n].reshape(-1, n, n)

    def multiplied(words: Array) -> Array:
        first, *others = words.reshape(-1, header["word_length"]).T
        matrices = maps[first]
        for letters in others:
            matrices = product(matrices, maps[letters], header["field"])
        return group.elements_of(matrices)

    return [translated(record, multiplied) for record in records]


def with_words(records: Iterable[Record], problem: Problem) -> Iterator[Record]:
    """The reverse. The table has the letters in use, and the generators for the file's readers."""
    body = iter(records)
    header = next(body)
    if header["version"] == 1:
        yield header
        yield from body
    elif isinstance(problem, MatrixProduct):
        shape = (-1, len(problem.group.identity))

        def matrices(elements: Array) -> Array:
            return problem.group.matrices(elements.reshape(shape))

        yield from spelt_in(problem.linear_group, header, (translated(r, matrices) for r in body))
    else:
        assert isinstance(problem.group, LinearGroup)
        yield from spelt_in(problem.group, header, body)


def spelt_in(group: LinearGroup, header: Record, body: Iterable[Record]) -> Iterator[Record]:
    chain = group.chain
    # The letters of a word come from the last level to the first.
    depths = [d for d, level in enumerate(chain.levels) if len(level.carriers) > 1][::-1] or [0]
    alphabets: list[np.ndarray] = [chain.levels[depth].carriers for depth in depths]
    sizes = [len(alphabet) for alphabet in alphabets]
    is_listed = chain.order <= LISTED_ORDER
    if is_listed:
        letters = alphabets[0]
        for alphabet in alphabets[1:]:
            letters = product(letters[:, None], alphabet, group.q).reshape(-1, *alphabet.shape[1:])
    else:
        letters = np.concatenate(alphabets)

    def spelt(elements: Array) -> Array:
        words = chain.words(elements.reshape(-1, group.n, group.n))[:, depths]
        if is_listed:
            return np.ravel_multi_index(tuple(words.T), sizes)
        return words + np.cumsum([0, *sizes[:-1]])

    body = [translated(record, spelt) for record in body]
    cited = (unpack_array(r[name]) for r in body for name in SYMMETRY_FIELDS if name in r)
    used = np.unique(np.concatenate([np.arange(0), *map(np.unique, cited)]))
    table = [row_of(symmetry, group.sides) for symmetry in (*letters[used], *chain.generators)]
    yield header | {"symmetries": pack_array(table), "word_length": 1 if is_listed else len(depths)}
    for record in body:
        yield translated(record, used.searchsorted)
