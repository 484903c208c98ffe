"""Completion nodes and their candidates."""

from dataclasses import dataclass

from tests.reference import algebra
from tests.reference.algebra import Solver, Span, apply, chunks, multiply, outer, transposed
from tests.reference.notation import Subspace
from tests.reference.verdicts import limit, must


@dataclass
class Node:
    space: Subspace
    residual: list
    unassigned: dict  # the point of each known term that has no pair yet
    unknown: int

    @classmethod
    def root(cls, space, r, path):
        return cls(
            space, space.tensor, {t: space.points[p] for t, p in enumerate(path)}, r - len(path)
        )

    def child(self, t, b, c):
        q, a = self.space.q, self.unassigned[t]
        residual = [
            [
                [(entry - a[s] * b[x] * c[y]) % q for y, entry in enumerate(row)]
                for x, row in enumerate(matrix)
            ]
            for s, matrix in enumerate(self.residual)
        ]
        others = {term: point for term, point in self.unassigned.items() if term != t}
        return Node(self.space, residual, others, self.unknown)

    def is_fixed_by(self, u, v):
        q = self.space.q
        return all(multiply(multiply(u, z, q), transposed(v), q) == z for z in self.residual)

    def excess(self, pencil):
        known = sum(pencil.rank_at(point) for point in self.unassigned.values())
        most = known + min(pencil.m, pencil.n) * self.unknown
        return most - algebra.rank(pencil.of(self.residual), self.space.q)


class PencilTest:
    """Test 1, for a pencil with an excess of 0 or 1 and Φ(a) ≠ 0."""

    def __init__(self, node, pencil, a, excess):
        self.q, self.excess = node.space.q, excess
        value, matrix = pencil.at(a), pencil.of(node.residual)
        i, j = next((i, j) for i, row in enumerate(value) for j, x in enumerate(row) if x)
        self.alpha, self.u, self.v = value[i][j], transposed(value)[j], value[i]
        self.columns, self.rows = Solver(transposed(matrix), self.q), Span(matrix, self.q)

    def solve(self, b):
        """An x with M·x = y, or None if y is outside the column space."""
        return self.columns.weights(outer(self.u, b, self.q))

    def lift(self, c):
        """z, or None if it is outside the row space."""
        z = outer(self.v, c, self.q)
        return z if z in self.rows else None

    def passes(self, x, z):
        if self.excess == 1:
            return x is not None or z is not None
        return algebra.dot(z, x, self.q) == self.alpha


def survivors(vectors, tests, image_of):
    """The vectors that meet one side's conditions of excess 0, each with its image in each test."""
    for vector in vectors:
        images = []
        for test in tests:
            images.append(image_of(test, vector))
            if test.excess == 0 and images[-1] is None:
                break
        else:
            yield vector, images


def passes_maps(b, c, maps, q):
    for u, v in maps:
        moved = apply(u, b, q)
        scale = algebra.last_nonzero(moved)
        if scale == 0:
            return False
        pair = algebra.normalised(moved, q), algebra.scaled(apply(v, c, q), scale, q)
        if [algebra.code(x, q) for x in pair] < [algebra.code(x, q) for x in (b, c)]:
            return False
    return True


def candidates(node, t, pencils, maps):
    """The candidates in order, and the greater of the two numbers that the effort bounds."""
    q, (_, nb, nc), a = node.space.q, node.space.size, node.unassigned[t]
    excesses = [node.excess(pencil) for pencil in pencils]
    if any(excess < 0 for excess in excesses):
        return [], 0
    tests = [
        PencilTest(node, pencil, a, excess)
        for pencil, excess in zip(pencils, excesses, strict=True)
        if excess <= 1 and pencil.rank_at(a) > 0
    ]
    thirds = list(survivors(algebra.vectors(nc, q), tests, PencilTest.lift))
    if len(thirds) == 1:
        return [], 0
    zeros = min(nb, list(node.unassigned.values()).count(a) - 1)
    short = [head + [0] * zeros for head in algebra.vectors(nb - zeros, q)]
    seconds = list(survivors(short, tests, PencilTest.solve))
    pairs = [
        (b, c)
        for b, xs in seconds
        if algebra.last_nonzero(b) == 1 and passes_maps(b, [0] * nc, maps, q)
        for c, zs in thirds
        if all(map(PencilTest.passes, tests, xs, zs))
    ]
    found = [(b, c) for b, c in pairs if any(c) and passes_maps(b, c, maps, q)]
    return found, max(len(seconds), len(pairs))


def used_by_node(counts, uses, items):
    must(len(uses) == sum(counts), "the counts must use up the uses")
    must(all(use < len(items) for use in uses), "no such pencil or map")
    limit("number of pencils or maps at a node", *counts)
    remaining = iter(uses)
    return [[items[next(remaining)] for _ in range(count)] for count in counts]


def check_work(fields, space, r):
    d, nb, nc = space.size
    if fields["terms"]:
        limit("number of vectors in a space", space.q**nb, space.q**nc)
    limit("effort", *fields["efforts"])
    n, work = max(nb, nc), 0
    sigma = max((max(f["rows"], f["columns"]) for f in fields["pencils"]), default=0)
    columns = fields["efforts"], fields["pencil_counts"], fields["map_counts"]
    for e, pencils, maps in zip(*columns, strict=True):
        size = (pencils + 1) * (2**e * (n + 1) ** 2 + (sigma**2 + d) * ((n + 1) ** 2 + r))
        limit("size of a completion node", size)
        work += size + maps * (2**e + d * nb * nc) * n
    limit("completion work", work)


def check_completion(fields, space, r, paths):
    _, nb, nc = space.size
    count = len(paths) + sum(fields["children"])
    for name in ("terms", "children", "efforts", "pencil_counts", "map_counts"):
        must(len(fields[name]) == count, f"`{name}` must have an entry for each node")
    all_maps = [
        (chunks(row[: nb**2], nb), chunks(row[nb**2 :], nc))
        for row in space.problem.field_table(fields["maps"], nb**2 + nc**2)
    ]
    all_pencils = space.families(fields["pencils"])
    pencils = used_by_node(fields["pencil_counts"], fields["pencil_uses"], all_pencils)
    maps = used_by_node(fields["map_counts"], fields["map_uses"], all_maps)
    check_work(fields, space, r)

    nodes = [Node.root(space, r, path) for path in paths]
    for number, t in enumerate(fields["terms"]):
        must(number < len(nodes), "a node must come after its parent")
        node = nodes[number]
        must(t in node.unassigned, "the term must be known and not yet assigned")
        must(all(node.is_fixed_by(u, v) for u, v in maps[number]), "a map moves the residual")
        pairs, work = candidates(node, t, pencils[number], maps[number])
        must(work <= 2 ** fields["efforts"][number], "the effort is too small")
        must(len(pairs) == fields["children"][number], "one child for each candidate")
        nodes += [node.child(t, b, c) for b, c in pairs]
