from functools import cache

import numpy as np
import pytest

from mmcheck.core.rules.completion import Forest, Nodes, check_completions, find_candidates
from mmcheck.core.tensor import MatrixProblem, Subspace
from mmcheck.errors import Rejected
from tests.builders import packed
from tests.checker.harness import assert_case, each_case
from tests.corpus import growing, plain
from tests.corpus.case import family

# Field and shape; b has n1 entries and c has n0.
SETTINGS = [(2, (3, 3, 1)), (3, (2, 3, 1)), (2, (2, 4, 1)), (3, (3, 2, 1)), (5, (2, 2, 1))]
NODES, TERMS, SEEDS = 8, 4, range(25)


@each_case("completion")
def test_corpus(case):
    assert_case(case)


def random_node(rng, q, nb, nc):
    """The residual is nearly a sum of the node's terms, so excesses of 0 and 1 are common."""
    points = plain.points(q, 2)
    terms = rng.permutation(TERMS)[: rng.integers(1, TERMS)].tolist()
    known = {term: points[rng.integers(len(points))] for term in terms}
    firsts = [*known.values(), *rng.integers(q, size=(rng.choice([0, 0, 0, 1]), 2))]
    seconds, thirds = (rng.integers(q, size=(len(firsts), length)) for length in (nb, nc))
    residual = np.einsum("ts,tb,tc->sbc", firsts, seconds, thirds) % q
    return growing.Node(known, int(rng.choice([0, 0, 0, 1])), residual), terms[0]


@cache
def drawn(seed):
    """A batch of random nodes, their arrays, and their candidates by brute force."""
    rng, (q, (nc, nb, _)) = np.random.default_rng(seed), SETTINGS[seed % len(SETTINGS)]
    sides = [(1, 1), (2, 1), (1, 2), (2, 2), (2, 3)]
    families = [family(m, n, rng.integers(q, size=6 * m * n)) for m, n in sides]
    pencils = plain.pencils_of(families, 2)
    maps = [(rng.integers(q, size=(nb, nb)), rng.integers(q, size=(nc, nc))) for _ in range(3)]
    maps += [(np.eye(nb, dtype=int) * (q - 1), rng.integers(q, size=(nc, nc)))]
    arrays = {"children": [0] * NODES, "pencils": families}
    arrays["maps"] = [x for pair in maps for matrix in pair for x in matrix.ravel()]
    nodes, wanted, lists = [], [], []
    for number in range(NODES):
        node, term = random_node(rng, q, nb, nc)
        used = rng.integers(len(pencils), size=rng.integers(4)).tolist()
        mapped = rng.integers(len(maps), size=rng.choice([0, 0, 1, 2])).tolist()
        chosen = [pencils[i] for i in used], [maps[i] for i in mapped]
        pairs, tries = growing.candidates(q, node, term, *chosen)
        nodes.append(node)
        wanted += [(number, list(b), list(c)) for b, c in pairs]
        lists.append((term, max(tries - 1, 0).bit_length(), len(used), used, len(mapped), mapped))
    names = ("terms", "efforts", "pencil_counts", "pencil_uses", "map_counts", "map_uses")
    for name, column in zip(names, zip(*lists, strict=True), strict=True):
        arrays[name] = np.hstack(column).astype(int).tolist()
    return nodes, arrays, wanted


def candidates_found(seed, **changes):
    (q, shape), (nodes, arrays, _) = SETTINGS[seed % len(SETTINGS)], drawn(seed)
    forest = Forest(
        packed(arrays | changes), Subspace(MatrixProblem(q, shape), [1, q]), TERMS, NODES
    )
    elements = forest.field.dtype
    factors = elements([[node.known.get(t, [0, 0]) for t in range(TERMS)] for node in nodes])
    unknown, residuals = [node.unknown for node in nodes], [node.residual for node in nodes]
    batch = Nodes(np.arange(NODES), factors, np.array(unknown), elements(residuals))
    found = find_candidates(forest, batch, factors[batch.ids, arrays["terms"]])
    assert found[1].dtype == found[2].dtype == elements
    return list(zip(*(array.tolist() for array in found), strict=True))


@pytest.mark.parametrize("seed", SEEDS)
def test_candidates_are_those_of_brute_force(seed):
    assert candidates_found(seed) == drawn(seed)[2]


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_no_effort_can_be_lowered(seed):
    efforts = drawn(seed)[1]["efforts"]
    assert any(efforts)
    for node in np.flatnonzero(efforts):
        lowered = [effort - (i == node) for i, effort in enumerate(efforts)]
        with pytest.raises(Rejected, match=f"^node {node}: it has more solutions"):
            candidates_found(seed, efforts=lowered)


def test_a_map_is_checked_on_a_residual_with_fewer_entries_than_the_map():
    space = Subspace(MatrixProblem(2, (1, 4, 1)), [1])
    table = [*np.roll(np.eye(4, dtype=int), 1, axis=0).ravel(), 1]
    arrays = {"children": [0], "terms": [0], "efforts": [0], "maps": table}
    arrays |= {"pencil_counts": [0], "pencil_uses": [], "map_counts": [1], "map_uses": [0]}
    forest = Forest({"pencils": []} | {k: packed(v) for k, v in arrays.items()}, space, 1, 1)
    with pytest.raises(Rejected, match="does not fix the residual"):
        check_completions(forest, space, np.array([[0]]))
