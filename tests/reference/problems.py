"""What a header fixes: the field, the tensor T, and how a symmetry is written."""

from dataclasses import dataclass

from tests.reference.algebra import chunks, combine, flat, multiply, rank, transposed
from tests.reference.names import name_of
from tests.reference.notation import slices_along
from tests.reference.verdicts import limit, must


def units(length):
    return [[int(i == j) for j in range(length)] for i in range(length)]


def table(entries, row_length):
    must(len(entries) % row_length == 0, "a table must have whole rows")
    return chunks(entries, row_length)


class Problem:
    version = 1
    set_aside = 0

    @property
    def whole(self):
        """The problem without its quotient, of which a decomposition speaks."""
        return self

    def field_table(self, entries, row_length):
        must(all(entry < self.q for entry in entries), "a field element must be below q")
        return table(entries, row_length)

    def symmetries(self, entries):
        """Each row of a table, as a function from A to A."""
        return [self.symmetry(row) for row in table(entries, self.symmetry_length)]


@dataclass(frozen=True)
class MatrixProblem(Problem):
    q: int
    n0: int
    n1: int
    n2: int

    @property
    def na(self):
        return self.n0 * self.n1

    @property
    def nb(self):
        return self.n1 * self.n2

    @property
    def nc(self):
        return self.n0 * self.n2

    @property
    def name(self):
        return f"{self.n0}x{self.n1}x{self.n2}"

    @property
    def symmetry_length(self):
        return 1 + self.n0**2 + self.n1**2

    def slice_of(self, matrix):
        """T(X), for a flattened matrix X."""
        n1, n2 = self.n1, self.n2
        result = [[0] * self.nc for _ in range(self.nb)]
        for i in range(self.n0):
            for j in range(n1):
                for k in range(n2):
                    result[n2 * j + k][n2 * i + k] = matrix[n1 * i + j]
        return result

    def symmetry(self, row):
        q, n0, n1, flag = self.q, self.n0, self.n1, row[0]
        left, right = (
            self.field_table(row[1 : 1 + n0**2], n0),
            self.field_table(row[1 + n0**2 :], n1),
        )
        must(flag == 0 or (flag == 1 and n0 == n1), "the flag is not allowed")
        must(rank(left, q) == n0 and rank(right, q) == n1, "P or Q is singular")

        def action(flattened):
            matrix = chunks(flattened, n1)
            return flat(
                multiply(multiply(left, transposed(matrix) if flag else matrix, q), right, q)
            )

        return action


class ArrayProblem(Problem):
    n2 = 1

    def __init__(self, header):
        self.header, self.version, self.q = header, header["version"], header["field"]
        sides, entries, axis = header["sides"], header["entries"], header["axis"]
        must(len(sides) == 3 and min(sides) >= 1, "the sides must be three positive numbers")
        limit("side of an array", *sides)
        must(len(entries) == sides[0] * sides[1] * sides[2], "the entries must fill the sides")
        must(axis <= 2, "the axis must be 0, 1 or 2")
        array = chunks(self.field_table(entries, sides[2]), sides[1])
        self.name = name_of(self.q, sides, entries)
        must(header["name"] == self.name[:64], "the name is not that of the array")
        if "quotient" in header:
            array = self.quotient(array, sides, header["quotient"])
            sides = [len(array), len(array[0]), len(array[0][0])]
        self.slices = slices_along(array, sides, axis)
        self.na = sides[axis]
        self.nb, self.nc = (side for index, side in enumerate(sides) if index != axis)
        self.symmetry_length = header["word_length"]
        must(self.symmetry_length >= 1, "there is no empty word")
        limit("length of a word", self.symmetry_length)
        letters = self.field_table(header["symmetries"], 1 + sum(side**2 for side in sides))
        limit("number of symmetries", len(letters))
        self.letters = [self.letter(row) for row in letters]

    @property
    def whole(self):
        if "quotient" not in self.header:
            return self
        rest = {name: value for name, value in self.header.items() if name != "quotient"}
        return ArrayProblem(rest | {"symmetries": []})

    def quotient(self, array, sides, tables):
        q, (e0, e1, e2) = self.q, sides
        first, second, outputs = (
            self.field_table(tables[name], side)
            for name, side in zip(("first", "second", "outputs"), sides, strict=True)
        )
        must(len(first) < e0 and len(second) < e1, "no input is left")
        must(1 <= len(outputs) <= e2, "the outputs are too few or too many")

        def value(x, y):
            return combine(x, [combine(y, rows, e2, q) for rows in array], e2, q)

        def kept(vector):
            return [sum(n * z for n, z in zip(row, vector, strict=True)) % q for row in outputs]

        firsts = [[value(x, y) for y in units(e1)] for x in first]
        seconds = [[value(x, y) for x in units(e0)] for y in second]
        for matrices in (firsts, seconds):
            must(rank(list(map(flat, matrices)), q) == len(matrices), "the slices are dependent")
            must(not any(any(kept(row)) for row in flat(matrices)), "an output sees an input")
        must(not any(any(value(x, y)) for x in first for y in second), "a product is not zero")
        self.set_aside = len(first) + len(second)
        return [list(map(kept, rows[: e1 - len(second)])) for rows in array[: e0 - len(first)]]

    def slice_of(self, vector):
        """T(X)."""
        return chunks(combine(vector, map(flat, self.slices), self.nb * self.nc, self.q), self.nc)

    def letter(self, row):
        """Checks a letter, and returns its G."""
        q, flag, entries = self.q, row[0], iter(row[1:])
        g, u, v = (
            [[next(entries) for _ in range(n)] for _ in range(n)]
            for n in (self.na, self.nb, self.nc)
        )
        must(flag == 0 or (flag == 1 and self.nb == self.nc), "the flag is not allowed")
        must(rank(g, q) == self.na, "G is singular")
        for wanted, image in zip(self.slices, g, strict=True):
            middle = transposed(self.slice_of(image)) if flag else self.slice_of(image)
            must(multiply(multiply(u, middle, q), transposed(v), q) == wanted, "no symmetry")
        return g

    def symmetry(self, word):
        must(all(letter < len(self.letters) for letter in word), "no such letter")

        def action(vector):
            for letter in word:
                vector = combine(vector, self.letters[letter], self.na, self.q)
            return vector

        return action


def read_problem(header):
    q = header["field"]
    limit("field", q)
    must(q >= 2 and all(q % factor for factor in range(2, q)), "the field must be prime")
    if header["version"] != 1:
        return ArrayProblem(header)
    shape = header["shape"]
    must(len(shape) == 3 and min(shape) >= 1, "the shape must be three positive numbers")
    limit("side of the shape", *shape)
    return MatrixProblem(q, *shape)
