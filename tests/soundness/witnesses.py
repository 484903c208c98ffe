"""Random witnesses for the short rules, as records with plain lists. Not all of them are valid."""

from itertools import combinations

from tests import oracle
from tests.builders import certificate_bytes
from tests.corpus.case import header
from tests.corpus.citing import cite
from tests.reference.algebra import chunks, code, combine, flat, rank
from tests.reference.notation import Subspace, flattening
from tests.reference.problems import MatrixProblem
from tests.soundness.random_arrays import Sides, random_problem


def subject_of(problem):
    """The tensor as the oracle takes it."""
    if isinstance(problem, MatrixProblem):
        return problem.n0, problem.n1, problem.n2
    return oracle.subject_of(problem.slices)


def true_rank(space):
    return oracle.rank(space.q, subject_of(space.problem), space.codes)


def bound(space, lower, rule, **fields):
    return {"type": "bound", "basis": list(space.codes), "lower": lower, "rule": rule, **fields}


def framed(problem, records, **changes):
    """A certificate: a header, the records, and a bound on all of A to meet the claim."""
    if isinstance(problem, MatrixProblem):
        first = header(problem.q, subject_of(problem), 0)
    else:
        first = problem.header | {"claim": {"lower": 0, "upper": None}}
    whole = Subspace(problem, [problem.q**i for i in range(problem.na)])
    return certificate_bytes([first | changes, *records, bound(whole, 0, "span", axis=0)])


def entries(rng, count, q):
    density = rng.choice((0.3, 0.6, 1))
    return [rng.randrange(q) if rng.random() < density else 0 for _ in range(count)]


def independent_rows(rng, count, length, q):
    while rank(rows := [entries(rng, length, q) for _ in range(count)], q) < count:
        pass
    return rows


def identity(n):
    return [[int(i == j) for j in range(n)] for i in range(n)]


def subspace_of(rng, space, dimension):
    q, problem = space.q, space.problem
    weights = independent_rows(rng, dimension, space.d, q)
    return Subspace(problem, [code(combine(w, space.matrices, problem.na, q), q) for w in weights])


def space_in(rng, problem, dimension):
    rows = independent_rows(rng, dimension, problem.na, problem.q)
    return Subspace(problem, [code(row, problem.q) for row in rows])


def random_space(rng, q, shape, dimension):
    problem = (
        random_problem(rng, q, shape) if isinstance(shape, Sides) else MatrixProblem(q, *shape)
    )
    return space_in(rng, problem, dimension)


def identity_symmetry(problem):
    if not isinstance(problem, MatrixProblem):
        return [0] * problem.symmetry_length
    return [0, *flat(identity(problem.n0)), *flat(identity(problem.n1))]


def random_symmetry(rng, problem):
    if not isinstance(problem, MatrixProblem):
        return rng.choices(range(len(problem.letters)), k=problem.symmetry_length)
    sides = (flat(independent_rows(rng, n, n, problem.q)) for n in (problem.n0, problem.n1))
    return [rng.randrange(2) if problem.n0 == problem.n1 else 0, *flat(sides)]


def moved(space, symmetry):
    action = space.problem.symmetry(symmetry)
    return Subspace(space.problem, [code(action(matrix), space.q) for matrix in space.matrices])


def symmetries_into(rng, source, space, tries):
    """Some symmetries that map `source` into `space`."""
    drawn = (random_symmetry(rng, space.problem) for _ in range(tries))
    return [
        symmetry
        for symmetry in drawn
        if all(space.solver.weights(x) is not None for x in moved(source, symmetry).matrices)
    ]


def family(m, n, matrices):
    return {"rows": m, "columns": n, "entries": flat(matrices)}


def koszul(d, q):
    """a ↦ a∧·, from F^d to its exterior square."""
    pairs = list(combinations(range(d), 2))
    matrices = [
        [((s, t) == (i, j)) + (q - 1) * ((s, t) == (j, i)) for i, j in pairs for t in range(d)]
        for s in range(d)
    ]
    return family(len(pairs), d, matrices)


def random_family(rng, space):
    """One pencil: a flattening, a split or Koszul flattening, or noise."""
    q, d, problem = space.q, space.d, space.problem
    kind = rng.choice(("row", "column", "split", "split", "koszul", "noise", "noise"))
    if kind == "row":
        return family(1, d, identity(d))
    if kind == "column":
        return family(d, 1, identity(d))
    if kind == "split" and isinstance(problem, MatrixProblem):
        return family(problem.n0, problem.n1, space.matrices)
    if kind == "koszul" and 2 <= d <= 3:
        return koszul(d, q)
    m, n = rng.randint(1, 3), rng.randint(1, 3)
    return family(m, n, chunks(entries(rng, d * m * n, q), m * n))


def exact_bound(space):
    """The span rule is complete, so it gives the true rank wherever it is cheap enough."""
    return bound(space, true_rank(space), "span", axis=1 if space.d < 4 else 0)


def flattening_bound(space):
    """The best plain flattening, for a tensor that the oracle cannot rank."""
    ranks = [rank(flattening(space.tensor, space.size, axis), space.q) for axis in range(3)]
    return bound(space, max(ranks), "span", axis=ranks.index(max(ranks)))


def transport(rng, space):
    most = min(space.d, 3)
    inner = subspace_of(rng, space, rng.choice((most, rng.randint(0, most))))
    source = moved(inner, random_symmetry(rng, space.problem))
    fitting = symmetries_into(rng, source, space, 30)
    symmetry = rng.choice(fitting) if fitting else identity_symmetry(space.problem)
    if rng.random() < 0.3:
        # A source of any rank, and P and Q that may crush it into the subspace, or any word.
        source = space_in(rng, space.problem, most)
        symmetry = [symmetry[0], *entries(rng, len(symmetry) - 1, space.q)]
    return [exact_bound(source), bound(space, 0, "transport", source=1, symmetry=symmetry)]


def pencil(rng, space):
    chosen = random_family(rng, space)
    weight = rng.randint(1, min(chosen["rows"], chosen["columns"]))
    return [bound(space, 0, "pencil", pencil=chosen, weight=weight)]


def forced(rng, space):
    axis = rng.randrange(3)
    count = space.size[axis]
    n = rng.choice((count, rng.randint(1, count)))
    cheap = [k for k in range(n + 1) if space.q ** (k * (n - k)) <= 81]
    rows = rng.choice(
        (
            rng.sample(identity(count), n),
            independent_rows(rng, n, count, space.q),
            chunks(entries(rng, n * count, space.q), count),
        )
    )
    return [bound(space, 0, "forced", axis=axis, slices=flat(rows), forced=rng.choice(cheap))]


def cited(rng, space):
    """Matrices that are often invertible, so that E' often has the whole rank."""
    q, axes = space.q, rng.sample(range(3), 3)
    tables = [
        flat(independent_rows(rng, side, side, q))
        if rng.random() < 0.75
        else entries(rng, rng.randint(1, 3) * side, q)
        for side in (space.size[axis] for axis in axes)
    ]
    return [cite(space.codes, 0, tables, axes)]


def decomposition(rng, space):
    """A term for each row of a slice of T, at times with an entry changed or a term lost."""
    q, problem = space.q, space.problem
    terms = [
        (a, b, list(c))
        for a in identity(problem.na)
        for b, c in zip(identity(problem.nb), problem.slice_of(a), strict=True)
        if any(c)
    ]
    if terms and rng.random() < 0.3:
        rng.choice(terms)[2][rng.randrange(problem.nc)] = rng.randrange(q)
    if terms and rng.random() < 0.3:
        terms.pop(rng.randrange(len(terms)))
    return terms


def span(rng, space):
    return [bound(space, 0, "span", axis=rng.randrange(3))]
