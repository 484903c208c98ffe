"""Linear algebra over the field of q elements. A vector is a list, and a matrix a list of rows."""

from itertools import combinations, product
from operator import mul


def code(vector, q):
    return sum(entry * q**i for i, entry in enumerate(vector))


def decode(number, length, q):
    return [number // q**i % q for i in range(length)]


def vectors(length, q):
    """All of F^length, by increasing code."""
    return [list(reversed(digits)) for digits in product(range(q), repeat=length)]


def last_nonzero(vector):
    return next((entry for entry in reversed(vector) if entry), 0)


def points(length, q):
    """The normalised vectors of F^length, by increasing code."""
    return [
        [*head, 1] + [0] * (length - last - 1)
        for last in range(length)
        for head in vectors(last, q)
    ]


def count_points(length, q):
    return (q**length - 1) // (q - 1)


def scaled(vector, factor, q):
    return [entry * factor % q for entry in vector]


def normalised(vector, q):
    return scaled(vector, pow(last_nonzero(vector), -1, q), q)


def dot(left, right, q):
    return sum(map(mul, left, right)) % q


def outer(left, right, q):
    """left⊗right, flattened row by row."""
    return [x * y % q for x in left for y in right]


def combine(weights, rows, length, q):
    """Σ weights[i]·rows[i]."""
    total = [0] * length
    for weight, row in zip(weights, rows, strict=True):
        if weight:
            total = [(x + weight * y) % q for x, y in zip(total, row, strict=True)]
    return total


def chunks(entries, length):
    return [entries[start : start + length] for start in range(0, len(entries), length)]


def flat(matrix):
    return [entry for row in matrix for entry in row]


def transposed(matrix):
    return [list(column) for column in zip(*matrix, strict=True)]


def apply(matrix, vector, q):
    return [dot(row, vector, q) for row in matrix]


def multiply(left, right, q):
    columns = transposed(right)
    return [apply(columns, row, q) for row in left]


class Span:
    """The span of some vectors. `kept` holds the indices of the first basis among them."""

    def __init__(self, generators, q):
        self.q = q
        self.pivots = {}
        self.kept = [index for index, vector in enumerate(generators) if self.add(vector)]

    def __len__(self):
        return len(self.pivots)

    def __contains__(self, vector):
        return not any(self.remainder(vector))

    def remainder(self, vector):
        """The one vector of its coset that is zero at every pivot."""
        q = self.q
        for pivot, row in self.pivots.items():
            if factor := vector[pivot]:
                vector = [(x - factor * y) % q for x, y in zip(vector, row, strict=True)]
        return vector

    def add(self, vector):
        """Returns whether the span grew."""
        rest = self.remainder(vector)
        for pivot, entry in enumerate(rest):
            if entry:
                self.pivots[pivot] = scaled(rest, pow(entry, -1, self.q), self.q)
                return True
        return False


def rank(matrix, q):
    return len(Span(matrix, q))


class Solver:
    """Writes vectors as combinations of fixed generators."""

    def __init__(self, generators, q):
        self.q, self.count = q, len(generators)
        # Each generator drags a unit vector along, which records how it was used.
        tagged = [
            row + [int(i == j) for j in range(self.count)] for i, row in enumerate(generators)
        ]
        self.span = Span(tagged, q)

    def weights(self, vector):
        """Some weights that combine the generators into `vector`, or None."""
        rest = self.span.remainder(vector + [0] * self.count)
        return None if any(rest[: len(vector)]) else scaled(rest[len(vector) :], -1, self.q)


def count_subspaces(dimension, length, q):
    count = 1
    for i in range(dimension):
        count = count * (q ** (length - i) - 1) // (q ** (i + 1) - 1)
    return count


def subspaces(dimension, length, q):
    """The reduced echelon basis of each subspace of F^length of that dimension."""
    for pivots in combinations(range(length), dimension):
        choices = [
            [
                (1,) if j == pivot else (0,) if j > pivot or j in pivots else range(q)
                for j in range(length)
            ]
            for pivot in pivots
        ]
        yield from product(*(product(*row) for row in choices))
