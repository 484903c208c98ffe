"""Constructs a scheme, and then searches for shorter ones in rounds of growing length."""

import math
from collections.abc import Sequence

import numpy as np

from mmprove.algebra.rings import Ring
from mmprove.algebra.tensor import Scheme
from mmprove.constructions.building import Builder, Refinement, unrefined
from mmprove.constructions.products import Products, completed, joined
from mmprove.constructions.symmetric import SymmetricSearch, candidate_count, within_reach
from mmprove.constructions.targets import FullProduct, LocalProduct, Target, least_terms
from mmprove.search.flips import flip_search

# The budgets of the first round. Each later round takes eight times as many steps.
WALKS = 32
WALKS_TIMES_CANDIDATES = 1 << 15  # a move visits every candidate
MOVES_IN_A_WALK = 400
FLIPS_FOR_A_TERM = 1 << 12

MOST_TERMS_TO_FLIP = 48  # longer schemes make each step slow
SMALL_PIECE = 128  # candidates: a piece with no more is searched before it is built on


def product_scheme(
    q: int,
    m: int,
    n: int,
    *,
    effort: int = 1,
    seed: int = 0,
    goal: int | None = None,
    known: Refinement = unrefined,
) -> Scheme:
    """For polynomials with m and n coefficients over F_q.

    Effort 0 only constructs. The search stops once the scheme has at most `goal` terms. `known`
    may put other products in the place of any piece.
    """
    require_prime(q)
    if min(m, n) < 1:
        raise ValueError("a polynomial needs at least one coefficient")
    target = FullProduct(q, m, n)
    (products,) = shortest([target], effort, seed, goal or 0, known)
    return completed(products, target.tensor, q)


def quotient_scheme(
    q: int,
    modulus: Sequence[int],
    *,
    effort: int = 1,
    seed: int = 0,
    goal: int | None = None,
    known: Refinement = unrefined,
) -> Scheme:
    """As `product_scheme`, modulo a monic polynomial: by rising degree, with its leading 1."""
    require_prime(q)
    ring = Ring(q, tuple(int(coefficient) % q for coefficient in modulus))
    if ring.degree < 1 or ring.modulus[-1] != 1:
        raise ValueError("the modulus must be monic, and of degree at least 1")
    factors = ring.local_factors()
    parts = shortest([LocalProduct(factor) for factor in factors], effort, seed, goal or 0, known)
    residues = [factor.monomials(ring.degree) for factor in factors]
    products = joined(
        part.after(residue, residue, q) for part, residue in zip(parts, residues, strict=True)
    )
    return completed(products, ring.table, q)


def require_prime(q: int) -> None:
    if q < 2 or any(q % divisor == 0 for divisor in range(2, math.isqrt(q) + 1)):
        raise ValueError(f"the field's size must be prime, and {q} is not")


def shortest(
    targets: list[Target], effort: int, seed: int, goal: int, known: Refinement
) -> list[Products]:
    """Products for each target. The goal is for all of them together."""
    q, random = targets[0].q, np.random.default_rng(seed)

    def refine(piece: Target, products: Products) -> Products:
        if piece in targets or candidate_count(piece) > SMALL_PIECE:
            return products
        return after_walks(piece, products, 0, 0, random)

    plain, refined = Builder(q, known), Builder(q, refine)
    parts = [plain.best(target) for target in targets]
    for level in range(effort):
        for index, target in enumerate(targets):
            part = parts[index]
            share = max(goal - sum(map(len, parts)) + len(part), least_terms(target))
            if len(part) > share:
                part = min(part, refined.best(target), key=len)
            part = after_walks(target, part, level, share, random)
            parts[index] = after_flips(target, part, level, share, random)
    return parts


def after_walks(
    target: Target, best: Products, level: int, goal: int, random: np.random.Generator
) -> Products:
    goal = max(goal, least_terms(target))
    if len(best) <= goal or not within_reach(target):
        return best
    search = SymmetricSearch(target)
    candidates = candidate_count(target)
    walks = min(WALKS, candidates // 2, WALKS_TIMES_CANDIDATES // candidates)
    for _ in range(4**level * walks):
        best = search.walk(len(best) - 1, 2**level * MOVES_IN_A_WALK, random) or best
        if len(best) <= goal:
            break
    return best


def after_flips(
    target: Target, best: Products, level: int, goal: int, random: np.random.Generator
) -> Products:
    if not goal < len(best) <= MOST_TERMS_TO_FLIP:
        return best
    tensor, q = target.tensor, target.q
    found = flip_search(
        tensor,
        q,
        steps=8**level * FLIPS_FOR_A_TERM * len(best),
        seed=int(random.integers(1 << 62)),
        goal=goal,
        start=completed(best, tensor, q),
    )
    return Products(found.first, found.second)
