"""The short rules. Each returns the number that it gives."""

from itertools import product

from tests.reference import algebra
from tests.reference.algebra import Span, chunks, combine, count_points, flat, outer, rank
from tests.reference.notation import Pencil, check_pencil_sides, flattening, slices_along
from tests.reference.problems import units
from tests.reference.verdicts import limit, must


def transport(record, space, earlier):
    source = earlier.bound(record["source"])
    symmetries = space.problem.symmetries(record["symmetry"])
    must(len(symmetries) == 1, "there must be one symmetry")
    images = space.carried(symmetries[0], source.space)
    return source.lower + (set_aside(record["aside"], space, images) if "aside" in record else 0)


def set_aside(tables, space, images):
    problem, q = space.problem, space.q
    must(problem.version != 1, "format 1 sets nothing aside")
    second = problem.field_table(tables["second"], problem.nb)
    third = problem.field_table(tables["third"], problem.nc)

    def form(x, y, z):
        cells = product(range(space.d), range(problem.nb), range(problem.nc))
        return sum(x[s] * y[j] * z[k] * space.tensor[s][j][k] for s, j, k in cells) % q

    xs, ys, zs = (units(side) for side in (space.d, problem.nb, problem.nc))
    seconds = [[form(x, y, z) for x in xs for z in zs] for y in second]
    thirds = [[form(x, y, z) for x in xs for y in ys] for z in third]
    for matrices in (seconds, thirds):
        must(rank(matrices, q) == len(matrices), "the slices are dependent")
    for vectors in ((images, second, zs), (images, ys, third), (xs, second, third)):
        must(not any(form(*triple) for triple in product(*vectors)), "a value is not zero")
    return len(second) + len(third)


def pencil(record, space, earlier):
    q, family, weight = space.q, record["pencil"], record["weight"]
    m, n = family["rows"], family["columns"]
    check_pencil_sides(space.problem, m, n)
    matrices = space.problem.field_table(family["entries"], m * n)
    must(len(matrices) == space.d, "there must be exactly one pencil")
    must(weight >= 1, "the weight must be at least 1")
    if weight < min(m, n):
        basis = [matrices[index] for index in Span(matrices, q).kept]
        limit("number of points", count_points(len(basis), q))
        values = Pencil(q, m, n, flat(basis))
        for point in algebra.points(len(basis), q):
            must(values.rank_at(point) <= weight, "a value has a rank above the weight")
    return -(-rank(Pencil(q, m, n, family["entries"]).of(space.tensor), q) // weight)


def sliced(record, space):
    """The slices along the record's axis, and the size of the tensor that they make."""
    axis = record["axis"]
    must(axis <= 2, "the axis must be 0, 1 or 2")
    others = [length for index, length in enumerate(space.size) if index != axis]
    return slices_along(space.tensor, space.size, axis), (space.size[axis], *others)


def forced(record, space, earlier):
    q, k = space.q, record["forced"]
    slices, (count, height, width) = sliced(record, space)
    must(count >= 1, "there must be a slice")
    rows = space.problem.field_table(record["slices"], count)
    n = len(rows)
    must(k <= n <= count, "k ≤ n ≤ N must hold")
    limit("forced-product work", q ** (k * (n - k)) * n * height * width)
    matrices = [combine(row, map(flat, slices), height * width, q) for row in rows]
    must(rank(matrices[:k], q) == k, "the forced slices must be independent")
    choices = [
        [
            chunks(combine([*weights, 1], [*matrices[:k], matrix], height * width, q), width)
            for weights in algebra.vectors(k, q)
        ]
        for matrix in matrices[k:]
    ]
    for case in product(*choices):
        ranks = (rank(flattening(case, (n - k, height, width), axis), q) for axis in range(3))
        must(any(value >= record["lower"] - k for value in ranks), "a case falls short")
    return record["lower"]


def span(record, space, earlier):
    q, r = space.q, record["lower"] - 1
    slices, size = sliced(record, space)
    rows, columns = (Span(flattening(slices, size, axis), q).kept for axis in (1, 2))
    h, w = len(rows), len(columns)
    inner = Span(([matrix[i][j] for i in rows for j in columns] for matrix in slices), q)
    if r < len(inner):
        return len(inner)
    must(r < h * w, "r must be less than h·w")
    e, free = r - len(inner), [j for j in range(h * w) if j not in inner.pivots]
    check_span_limits(q, h, w, e, len(free), space.problem.n2)

    rank_ones = {}  # by their coset in K/V
    for left, right in product(algebra.points(h, q), algebra.points(w, q)):
        matrix = outer(left, right, q)
        rest = inner.remainder(matrix)
        rank_ones.setdefault(tuple(rest[j] for j in free), []).append(matrix)
    weights = algebra.vectors(e, q)
    for basis in algebra.subspaces(e, len(free), q):
        cosets = (tuple(combine(weight, basis, len(free), q)) for weight in weights)
        members = flat(rank_ones.get(coset, ()) for coset in cosets)
        must(len(members) < r or rank(members, q) < r, "a candidate is spanned by rank ones")
    return r + 1


def check_span_limits(q, h, w, e, quotient, n2):
    limit("number of vectors in a space", q**quotient)
    limit("number of points", count_points(h, q), count_points(w, q), count_points(e, q))
    limit("span table", count_points(h, q) * count_points(w, q) * (h * w) ** 2)
    chosen = sum(algebra.count_subspaces(k, w // n2, q) for k in range(1, min(w // n2, n2) + 1))
    through_one = algebra.count_subspaces(e - 1, quotient - 1, q) if e else 1
    candidates = count_points(h, q) * chosen * through_one
    limit("number of span candidates", candidates)
    limit("span work", candidates * count_points(e, q) * h * w * min(h, w))


def decomposition(record, problem):
    q, upper = problem.q, record["upper"]
    limit("number of terms", upper)
    first = problem.field_table(record["first"], problem.na)
    second = problem.field_table(record["second"], problem.nb)
    third = problem.field_table(record["third"], problem.nc)
    must(len(first) == len(second) == len(third) == upper, "each table must have `upper` rows")
    must(all(any(factor) for factor in first + second + third), "no factor may be zero")
    products = [outer(b, c, q) for b, c in zip(second, third, strict=True)]
    for s in range(problem.na):
        total = combine([a[s] for a in first], products, problem.nb * problem.nc, q)
        unit = [int(i == s) for i in range(problem.na)]
        must(total == flat(problem.slice_of(unit)), "the terms must sum to T")
    return upper
