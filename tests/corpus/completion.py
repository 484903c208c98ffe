"""completion: forests grown by brute force, and the ways to spoil one."""

from dataclasses import replace

import numpy as np

from tests.builders import filled, worked_example
from tests.corpus import plain
from tests.corpus.case import bound, family, proof, rejected, sums, valid
from tests.corpus.decomposition import STRASSEN
from tests.corpus.growing import Grower, Node, candidates
from tests.corpus.span import F8
from tests.corpus.tree import ASSUME, COMPLETE, NO_ROOM, REFUTE


def flattenings(dimension):
    unit = plain.identity(dimension)
    return [family(1, dimension, unit), family(dimension, 1, unit)]


def exhaustive(grower, known):
    """A tree that completes every multiset of `known` points."""
    count = len(plain.points(grower.q, len(grower.basis)))
    steps, points, paths = [], [], []

    def branch(path):
        if len(path) == known:
            steps.append(COMPLETE)
            paths.append(path)
            return
        for point in range(max(path, default=0), count):
            steps.append(ASSUME)
            points.append(point)
            branch([*path, point])
        steps.append(REFUTE)

    branch([])
    completion, cut_off = grower.grow(paths)
    record = bound(grower.basis, grower.terms + 1, "tree", previous=1, steps=steps, points=points)
    combinations = sums(*[NO_ROOM] * steps.count(REFUTE))
    return record | {"combinations": combinations, "completion": completion}, cut_off


def denial(q, basis, terms, path, completion, previous=1):
    """A part which says that no decomposition has these first factors."""
    highs = [terms] * len(plain.points(q, len(basis))) * len(path)
    steps = {"steps": [ASSUME] * len(path) + [COMPLETE], "points": path, "completion": completion}
    stack = {"path": path[:-1], "highs": highs}
    head = {"type": "part", "basis": basis, "goal": terms + 1, "previous": previous}
    return filled(head | steps | {"stack": stack})


def after_span(grower, record):
    """Record 1 is the premise that r terms are needed."""
    premise = bound(grower.basis, grower.terms, "span", axis=0)
    return proof(grower.q, grower.shape, premise, record)


def refuting(grower, path, **changes):
    completion, _ = grower.grow([path])
    record = denial(grower.q, grower.basis, grower.terms, path, completion | changes)
    return after_span(grower, record)


def miscounted(node, found, listed):
    return f"completion: node {node}: {found} candidates, but {listed} children"


def field_maps(q, *matrices):
    """Multiplying b by an element of the field is undone by dividing c by it."""
    group = [np.array(entries).reshape(2, 2) for entries in np.ndindex(q, q, q, q)]
    pairs = ((np.array(m).reshape(2, 2).T, v) for m in matrices for v in group)
    return [(u, v) for u, v in pairs if np.array_equal(u @ v.T % q, np.eye(2))]


# These pencils are weak enough to leave the roots some children.
COORDINATES = [family(1, 1, [1, 0], [0, 1])]
# The fields of 4, 9 and 25 elements, and the dual numbers, all of rank 3.
F4 = Grower(2, (2, 2, 1), [9, 14], 2, COORDINATES)
F9 = Grower(3, (2, 2, 1), [28, 15], 2, COORDINATES)
F25 = Grower(5, (2, 2, 1), [126, 35], 2, COORDINATES)
DUAL = Grower(3, (2, 2, 1), [3, 28], 2, COORDINATES)
F4_MAPS = field_maps(2, [0, 1, 1, 1], [1, 1, 1, 0])
F9_MAPS = field_maps(3, [0, 2, 1, 0], [1, 2, 1, 1], [1, 1, 2, 1])


def cases():
    yield from proofs()
    yield from controls()
    yield from forests()
    yield from tables()


def proofs():
    general = [family(2, 3, [1, 2, 0, 0, 1, 1, 0, 1, 1, 2, 0, 0]), *COORDINATES]
    for name, grower in [
        ("f4", F4),
        ("f9", F9),
        ("f25", F25),
        ("f3-dual-numbers", DUAL),
        ("f4-maps", replace(F4, maps=F4_MAPS)),
        ("f9-maps", replace(F9, maps=F9_MAPS)),
        ("f9-last-term-first", replace(F9, choose_term=max)),
        ("f4-flattenings", replace(F4, families=flattenings(2))),
        ("f9-general-pencil", replace(F9, families=general)),
    ]:
        yield valid(name, after_span(grower, exhaustive(grower, 2)[0]))
    forms = [family(1, 1, *plain.points(3, 2))]
    grower = replace(F9, families=forms)
    yield valid("f9-unknown-term", after_span(grower, exhaustive(grower, 1)[0]))
    # With three terms the plane has decompositions, but none with a repeated point.
    for name, grower in [("f4", F4), ("f9", F9), ("f9-maps", replace(F9, maps=F9_MAPS))]:
        records = refuting(replace(grower, terms=3, families=flattenings(2)), [1, 0, 1])
        yield valid(f"{name}-repeated-point", records, "repeated first factor")
    records = refuting(replace(F9, terms=3, families=[]), [2, 2, 2])
    yield valid("more-repeats-than-entries", records, "repeated first factor")
    # b and c have different lengths, and a projection fixes the tensor.
    projection = (np.diag([1, 1, 0]), np.eye(2, dtype=int))
    grower = Grower(3, (2, 3, 1), [82, 33], 2, COORDINATES, [projection])
    yield valid("singular-map", after_span(grower, exhaustive(grower, 2)[0]), "valid proof refused")
    # The field of 8 elements has rank 6.
    basis, forms = [plain.code_of(matrix, 2) for matrix in F8], family(1, 1, *plain.points(2, 3))
    grower = Grower(2, (3, 3, 1), basis, 5, [forms])
    yield valid("f8-children-and-an-unknown-term", refuting(grower, [0, 1, 3, 6]))


def controls():
    """Each denies the first factors of a real decomposition, as honestly as it can."""
    for name, grower in [
        ("f4", F4),
        ("f4-maps", replace(F4, maps=F4_MAPS)),
        ("f9", F9),
        ("f9-maps", replace(F9, maps=F9_MAPS)),
    ]:
        grower = replace(grower, terms=3)
        node, found = min(grower.grow([[0, 1, 2]])[1].items())
        records, reason = refuting(grower, [0, 1, 2]), miscounted(node, found, 0)
        yield rejected(f"{name}-karatsuba", records, 2, reason, "cases do not cover")
    # A matrix of rank 2 needs two terms at its one point.
    grower = Grower(3, (2, 2, 1), [28], 2, flattenings(1))
    node, found = min(grower.grow([[0, 0]])[1].items())
    records, reason = refuting(grower, [0, 0]), miscounted(node, found, 0)
    yield rejected("point-that-must-repeat", records, 2, reason, "repeated first factor")

    factors = [[x % 2 for x in a] for a, _, _ in STRASSEN]
    families = [family(2, 2, plain.identity(4)), *flattenings(4)]
    root = Node(dict(enumerate(factors)), 0, plain.tensor(2, (2, 2, 2), [1, 2, 4, 8]))
    found, _ = candidates(2, root, 0, plain.pencils_of(families, 4), [])
    leaf = {"terms": [0], "children": [0], "efforts": [8], "map_counts": [0]}
    leaf |= {"pencils": families, "pencil_counts": [3], "pencil_uses": [0, 1, 2]}
    path = [plain.code_of(a, 2) - 1 for a in factors]
    records = [*worked_example(), denial(2, [1, 2, 4, 8], 7, path, leaf, previous=6)]
    yield rejected("strassen", records, 7, miscounted(0, len(found), 0), "cases do not cover")


# One root with children, each of which is a leaf.
SMALL, PATH = replace(F9, maps=F9_MAPS[:1]), [2, 3]


def spoilt(name, reason, fault=None, **changes):
    return rejected(name, refuting(SMALL, PATH, **changes), 2, f"completion: {reason}", fault)


def with_leaves(count):
    good, _ = SMALL.grow([PATH])
    rest = {"terms": 1, "efforts": 4, "pencil_counts": 2, "map_counts": 0}
    arrays = {name: good[name][:1] + [value] * count for name, value in rest.items()}
    return arrays | {"children": [count] + [0] * count, "pencil_uses": [0, 1] * (count + 1)}


def forests():
    good, _ = SMALL.grow([PATH])
    count, efforts = good["children"][0], good["efforts"]
    yield valid("small", refuting(SMALL, PATH, **with_leaves(count)))
    for name, listed in [("no-children", 0), ("child-lost", count - 1), ("spare-child", count + 1)]:
        records, reason = refuting(SMALL, PATH, **with_leaves(listed)), miscounted(0, count, listed)
        yield rejected(name, records, 2, reason, "cases do not cover")
    reason = "the nodes are not the roots and children"
    yield spoilt("no-nodes", reason, "empty justification", **{name: [] for name in good})
    yield spoilt("last-node-lost", reason, "truncated proof", children=good["children"][:-1])
    yield spoilt("spare-node", reason, children=good["children"] + [0])
    reason = "a node has no parent before it"
    yield spoilt("its-own-parent", reason, "wrong index", children=[0, count] + [0] * (count - 1))
    reason = "terms: an index is not below 2"
    yield spoilt("no-such-term", reason, "wrong index", terms=[2] + [1] * count)
    reason = "its term is not known, or is assigned already"
    yield spoilt("term-assigned-twice", f"node {count}: {reason}", terms=[0, *[1] * (count - 1), 0])
    grower = replace(F9, families=[family(1, 1, *plain.points(3, 2))])
    records = refuting(grower, [0], terms=[1])
    yield rejected("unknown-term", records, 2, f"completion: node 0: {reason}", "zero factor")
    reason = "node 0: it has more solutions to try than its effort allows"
    yield spoilt("effort-too-low", reason, "trusted size", efforts=[efforts[0] - 1, *efforts[1:]])
    yield valid("effort-to-spare", refuting(SMALL, PATH, efforts=[12] * (count + 1)))


def tables():
    good, _ = SMALL.grow([PATH])
    count = len(good["terms"])
    for name in ("terms", "efforts", "pencil_counts", "pencil_uses", "map_counts", "map_uses"):
        length = len(good[name])
        reason = f"{name}: it has {length + 1} entries, not {length}"
        yield spoilt(f"spare-{name.replace('_', '-')}", reason, **{name: [*good[name], 0]})
    reason = "pencil_uses: an index is not below 2"
    yield spoilt("no-such-pencil", reason, "wrong index", pencil_uses=[0, 2] * count)
    yield spoilt("no-such-map", "map_uses: an index is not below 1", "wrong index", map_uses=[1])
    yield spoilt("ragged-maps", "maps: it is not rows of 8 entries", maps=[*good["maps"], 0])
    reason = "an entry is not an element of F3"
    yield spoilt("unused-map-outside-the-field", reason, maps=good["maps"] + [3] * 8)
    pencils = [*good["pencils"], family(1, 1, [0, 3])]
    yield spoilt("unused-pencil-outside-the-field", reason, pencils=pencils)
    reason = "one of its maps does not fix the residual"
    yield spoilt("zero-map", f"node 0: {reason}", "singular symmetry", maps=[0] * 8)
    yield spoilt(
        "map-that-scales", f"node 0: {reason}", "lost scalar", maps=[2, 0, 0, 2, 1, 0, 0, 1]
    )
    shear = [1, 1, 0, 1, 1, 0, 2, 1]
    yield spoilt("map-that-fixes-one-slice", f"node 0: {reason}", maps=shear)
    inherited = {"map_counts": [1, 1] + [0] * (count - 2), "map_uses": [0, 0]}
    yield spoilt("map-of-the-parent", f"node 1: {reason}", "local fact escapes", **inherited)
