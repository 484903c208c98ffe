"""Tries to complete a list of first factors to a decomposition, or refutes it.

It branches on the term with the fewest candidates. Where that is not quick, it estimates the search
for each choice of the first few terms, and takes the cheapest to check. Its symmetries are random
automorphisms of the residual, found by linear algebra.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np

from mmprove.algebra.linear import Array, null_space, projective_points
from mmprove.algebra.tensor import Scheme
from mmprove.kernels import completion as kernel
from mmprove.kernels.lanes import lane_width, pack, unpack
from mmprove.kernels.pencils import (
    LARGEST_MATRIX,
    LONGEST_PENCIL,
    SECOND,
    THIRD,
    Conditions,
    Pencils,
    State,
)
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.numbering import numbers_of_dimension, padded_bases
from mmprove.search.annealing import Annealer, MatrixPencil

MOST_NODES = 2**20  # for one profile
ENOUGH_FOUND = 64  # of excess 1 or less: a longer walk would add little
MOST_PENCILS = MOST_MATRIX_PENCILS = 200  # for one profile: those of least excess
MOST_LONG_EXCESS = 2  # a longer pencil with more excess at the root seldom comes into play
ACTIVITY_ENTRIES = 2**24
EASY_WORK, PROBE_WORK = 30_000, 300_000
PROBE_WIDTHS = (6, 3, 2)
PLANNED_LEVELS = 5
LEAST_ANNEALING, MOST_ANNEALING = 2**17, 2**25  # work, for one walk

Found = Mapping[MatrixPencil, int]  # each with its excess on a full profile
NONE_FOUND: Found = {}


@dataclass
class Refutation:
    """Completion nodes in depth-first order, for one root or for several."""

    nodes: np.ndarray  # the columns of `kernels.completion`
    pencil_uses: np.ndarray  # indices into the completer's pencils
    maps: Array  # packed columns of U, then of V

    @property
    def checking_cost(self) -> int:
        efforts = self.nodes[:, kernel.EFFORT].astype(np.int64)
        return int((60 + (4 << efforts) + 45 * self.nodes[:, kernel.MAP_COUNT]).sum())

    @staticmethod
    def joined(parts: list["Refutation"]) -> "Refutation":
        names = [field.name for field in fields(Refutation)]
        return Refutation(*(np.concatenate([getattr(p, name) for p in parts]) for name in names))


class Completer:
    """For decompositions of an orbit's representative into `terms` terms, its least possible."""

    def __init__(
        self, atlas: Atlas, orbit: int, terms: int, lowers: Array, longest: int = LONGEST_PENCIL
    ) -> None:
        self.q, self.lanes, self.terms, self.longest = atlas.q, atlas.lanes, terms, longest
        self.tensor = atlas.problem.tensor(atlas.bases[orbit])
        self.dimension, *sides = self.tensor.shape
        self.sides = np.array(sides)
        self.points = projective_points(self.q, self.dimension)
        self.work = 0  # about a tenth of a microsecond each, summed over all calls
        self.is_usable = (max(sides) + 1) * lane_width(self.q) <= 62
        if not self.is_usable:
            return
        self.residual = np.zeros((2, self.dimension, max(sides)), dtype=np.int64)
        self.residual[SECOND, :, : sides[0]] = pack(self.tensor, self.q)
        self.residual[THIRD, :, : sides[1]] = pack(self.tensor.swapaxes(1, 2), self.q)
        self.pencils, self.ranks = self.promising_pencils(atlas, orbit, lowers)
        self.annealer = Annealer(self.tensor, atlas.problem.copies, self.q)
        self.matrix_pencils: dict[MatrixPencil, int] = {}  # numbered on from the others
        vectors = unpack(self.pencils.vectors, self.q, self.dimension).astype(np.float32)
        values = (vectors @ self.points.T.astype(np.float32)).astype(np.int16)
        self.activity = np.ascontiguousarray((values % self.q).any(axis=1).T, dtype=np.int8)
        self.algebra = self.endomorphisms()
        self.allocate()

    def promising_pencils(self, atlas: Atlas, orbit: int, lowers: Array) -> tuple[Pencils, Array]:
        """Every slice, and the longer pencils whose subspace's bound lets them be nearly tight."""
        q, d = self.q, self.dimension
        dimensions = range(1, min(d, self.longest) + 1)
        numbers = np.concatenate([numbers_of_dimension(q, d, k) for k in dimensions])
        bounds = lowers[atlas.orbits_of(atlas.inside(orbit, numbers))]
        kept = np.flatnonzero(bounds <= self.sides.max() + 1)
        longer = kept[kept >= len(self.points)]
        chosen = np.concatenate([np.arange(len(self.points)), longer, longer])
        long_side = np.full(len(chosen), THIRD)
        long_side[len(chosen) - len(longer) :] = SECOND
        vectors = pack(padded_bases(q, d, numbers[chosen])[:, :LONGEST_PENCIL], q)
        lengths, breadths = (vectors != 0).sum(axis=1), np.ones_like(long_side)
        pencils = Pencils(np.ascontiguousarray(vectors), lengths, breadths, long_side)
        ranks = kernel.pencil_ranks(self.lanes, pencils, self.residual)
        useful = np.flatnonzero((pencils.lengths == 1) | (bounds[chosen] <= ranks + 1))
        useful = useful[np.lexsort((ranks[useful], pencils.lengths[useful] > 1))]
        useful = useful[: max(ACTIVITY_ENTRIES // len(self.points), self.dimension)]
        return Pencils(*(array[useful] for array in pencils)), ranks[useful]

    def endomorphisms(self) -> Array:
        """A basis of the pairs (U, W) with U·Z = Z·W for every slice Z, packed for the kernel."""
        second, third = self.sides
        on_u = np.einsum("xu,svy->sxyvu", np.eye(second, dtype=int), self.tensor)
        on_w = np.einsum("sxv,yw->sxyvw", self.tensor, np.eye(third, dtype=int))
        equations = np.hstack([on_u.reshape(-1, second**2), -on_w.reshape(-1, third**2)])
        basis = null_space(equations, self.q)
        columns = basis[:, : second**2].reshape(-1, second, second)
        rows = basis[:, second**2 :].reshape(-1, third, third)
        return np.hstack([pack(columns, self.q), pack(rows, self.q)])

    def allocate(self) -> None:
        def space(*shape: int, dtype: type = np.int64) -> np.ndarray:
            return np.empty(shape, dtype=dtype)

        levels, side, count = self.terms + 2, int(self.sides.max()), MOST_PENCILS
        count += MOST_MATRIX_PENCILS if self.annealer.shapes else 0
        length = max([LONGEST_PENCIL, *(rows for rows, _ in self.annealer.shapes)])
        short = max([side, *(columns * self.sides[THIRD] for _, columns in self.annealer.shapes)])
        self.state = State(
            sides=self.sides,
            factors=space(self.terms),
            unknown=0,
            assigned=space(self.terms, dtype=bool),
            residuals=space(levels, *self.residual.shape),
            values=space(count, self.terms),
            covalues=space(count, self.terms),
            weights=space(count, self.terms),
            excess=space(levels, count),
            source=space(levels, count),
            pivot_rows=space(levels, count, short, 1 + length),
            kernel_rows=space(levels, count, side * length, length),
            null_vectors=space(levels, count, short),
            counts=space(levels, count, 2),
            row=space(length),
        )
        self.given = Conditions(
            systems=space(2, side),
            pencils=space(count + 1),
            counts=space(4),
            forms=space(count, side),
            lists=space(count + 1, 2, side + 1),
            useful=space(count + 1, 2, dtype=bool),
            basis=space(side),
            system=space(side + 1),
            digits=space(side),
        )
        self.search = kernel.Search(
            pairs=space(2**18, 2),
            cursors=space(levels, 3),
            terms=space(levels),
            killers=space(levels),
            estimates=space(self.terms),
            seconds=space(2**17, 2),
            algebras=space(levels, *self.algebra.shape),
            algebra_sizes=space(levels),
            work=space(side),
            seed=space(1),
            nodes=space(MOST_NODES, 6, dtype=np.int32),
            pencil_uses=space(8 * MOST_NODES, dtype=np.int16),
            maps=space(2**15, int(self.sides.sum())),
            lengths=space(4),
            preferred=space(levels),
            widths=space(levels),
            weights=np.ones(levels),
            cost=np.zeros(1),
        )
        self.state.residuals[0] = self.residual
        self.search.algebras[0], self.search.algebra_sizes[0] = self.algebra, len(self.algebra)

    def settle(self, profile: Array, most_work: int) -> Refutation | Scheme | None:
        """As `attempt`; but where that is not quick, it looks for more pencils, and for a plan."""
        can_probe = most_work > PROBE_WORK
        result = self.attempt(profile, EASY_WORK if can_probe else most_work)
        if result is not None or not can_probe or not self.is_usable:
            return result
        found, cost, walk = NONE_FOUND, self.probe(profile, []), LEAST_ANNEALING
        while self.annealer.shapes and walk <= min(4 * cost, most_work, MOST_ANNEALING):
            found = self.annealer.find(self.points[profile], walk)
            self.work, walk = self.work + walk, 4 * walk
            cost = self.probe(profile, [], found)
            if sum(excess <= 1 for excess in found.values()) >= ENOUGH_FOUND:
                break
        plan, cost = self.planned(profile, found, cost, most_work)
        if found and cost >= 4 * most_work:  # with more pencils, a node is sooner too large
            found = NONE_FOUND
            plan, cost = self.planned(profile, found, self.probe(profile, []), most_work)
        if cost >= 4 * most_work:
            return None
        # A search that stops early has met a node that the format does not allow.
        end = self.work + most_work
        for start in [plan, *([term] for term in free_terms(profile, plan[:1]))]:
            result = self.attempt(profile, end - self.work, start, (), found)
            if result is not None or self.work >= end:
                break
        return result

    def planned(
        self, profile: Array, found: Found, cost: float, most_work: int
    ) -> tuple[list[int], float]:
        """The first terms to branch on, and the cost with them.

        The term with the fewest candidates can lead the search far from the contradiction, and
        a better start often shrinks it a hundredfold.
        """
        plan: list[int] = []
        started, levels = self.work, min(PLANNED_LEVELS, len(profile))
        while len(plan) < levels and self.work - started < min(cost, most_work) / 2:
            options = free_terms(profile, plan)
            cost, term = min((self.probe(profile, [*plan, t], found), t) for t in options)
            plan.append(term)
        return plan, cost

    def probe(self, profile: Array, plan: list[int], found: Found = NONE_FOUND) -> float:
        """An estimate of the microseconds that the refutation would take to check."""
        widths = [*PROBE_WIDTHS, *[1] * self.terms][: len(self.search.widths)]
        finished = self.attempt(profile, PROBE_WORK, plan, widths, found)
        return self.search.cost[0] if isinstance(finished, Refutation) else np.inf

    def choose_pencils(self, profile: Array, found: Found) -> tuple[Array, Pencils, Array]:
        """Those of least excess, which come first: their numbers, they, and their excesses."""
        unknown = self.terms - len(profile)
        excess = self.activity[profile].sum(axis=0, dtype=np.int16) + unknown - self.ranks
        chosen = np.flatnonzero((self.pencils.lengths == 1) | (excess <= MOST_LONG_EXCESS))
        chosen = chosen[np.argsort(excess[chosen], kind="stable")[:MOST_PENCILS]]
        pencils = Pencils(*(array[chosen] for array in self.pencils))
        if not found:
            return chosen, pencils, excess[chosen]
        best = sorted(found, key=found.__getitem__)[:MOST_MATRIX_PENCILS]
        numbered = self.matrix_pencils
        numbers = [numbered.setdefault(each, len(self.ranks) + len(numbered)) for each in best]
        excess = np.append(excess[chosen], [found[each] for each in best])
        order = np.argsort(excess, kind="stable")
        joined = Pencils(*(array[order] for array in with_matrix_pencils(pencils, best)))
        return np.append(chosen, numbers)[order], joined, excess[order]

    def attempt(
        self,
        profile: Array,
        most_work: int,
        plan: Sequence[int] = (),
        widths: Sequence[int] = (),
        found: Found = NONE_FOUND,
    ) -> Refutation | Scheme | None:
        """A refutation of these points, a decomposition that has them, or None for neither.

        With fewer points than terms, the other terms are unknown.
        """
        if not self.is_usable or len(profile) == 0:
            return None
        unknown = self.terms - len(profile)
        chosen, pencils, excess = self.choose_pencils(profile, found)
        if excess[0] < 0:
            nodes = np.array([[0, 0, 0, 0, 1, 0]], dtype=np.int32)
            self.search.cost[0] = 0
            return Refutation(nodes, chosen[:1].astype(np.int32), self.search.maps[:0].copy())
        state = self.state._replace(
            factors=pack(self.points[profile], self.q),
            unknown=unknown,
            values=self.state.values[: len(chosen)],
        )
        search = self.search
        state.excess[0, : len(chosen)], state.source[0], state.assigned[:] = excess, -1, False
        search.lengths[:], search.killers[:], search.seed[0] = 0, 0, 1
        search.preferred[:], search.widths[:], search.cost[0] = -1, kernel.MANY, 0
        search.preferred[: len(plan)], search.widths[: len(widths)] = plan, widths
        verdict = kernel.complete(self.lanes, pencils, state, self.given, search, most_work)
        self.chosen = chosen.astype(np.int32)
        self.work += int(search.lengths[3]) + 300
        if verdict == kernel.REFUTED:
            return self.logged_refutation()
        if verdict == kernel.GAVE_UP or unknown:
            return None
        pairs = search.pairs[search.cursors[: self.terms, 1] - 1]
        first = self.points[profile[search.terms[: self.terms]]]
        second, third = (
            unpack(pairs[:, side], self.q, self.sides[side]) for side in (SECOND, THIRD)
        )
        scheme = Scheme(first, second, third)
        return scheme if np.array_equal(scheme.total(self.q), self.tensor) else None

    def logged_refutation(self) -> Refutation:
        """The nodes of the last search. They are a refutation if it ran to its end."""
        search = self.search
        nodes, uses, maps, _ = search.lengths
        pencil_uses = self.chosen[search.pencil_uses[:uses]]
        return Refutation(search.nodes[:nodes].copy(), pencil_uses, search.maps[:maps].copy())


def with_matrix_pencils(pencils: Pencils, more: list[MatrixPencil]) -> Pencils:
    count = len(pencils.lengths)
    vectors = np.zeros((count + len(more), LARGEST_MATRIX**2), dtype=np.int64)
    vectors[:count, : pencils.vectors.shape[1]] = pencils.vectors
    for row, pencil in zip(vectors[count:], more, strict=True):
        row[: len(pencil.entries)] = pencil.entries
    return Pencils(
        vectors,
        np.append(pencils.lengths, [pencil.rows for pencil in more]),
        np.append(pencils.breadths, [pencil.columns for pencil in more]),
        np.append(pencils.long_side, [SECOND] * len(more)),
    )


def free_terms(profile: Array, taken: list[int]) -> list[int]:
    """The first term at each point, of those that are not taken."""
    free = {int(profile[t]): t for t in reversed(range(len(profile))) if t not in taken}
    return sorted(free.values())
