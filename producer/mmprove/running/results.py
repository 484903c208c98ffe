"""What tasks return, and the form in which a checkpoint holds it.

A saved result is checked far enough that the run can write it out. mmcheck judges the proof.
"""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from mmcheck.errors import CheckFailure
from mmcheck.records import validate
from mmprove.algebra.linear import Array, decode
from mmprove.algebra.tensor import Scheme
from mmprove.bounds.table import KEYS_PER_ORBIT, Proof, key_of
from mmprove.certificate.arrays import Record, unpack_array
from mmprove.certificate.records import decomposition_record, scheme_of
from mmprove.families.problem import Problem
from mmprove.orbits.atlas import Atlas
from mmprove.orbits.choosing import atlas_of
from mmprove.search.tree.arena import Goal

MALFORMED = (ValueError, TypeError, LookupError, AttributeError, CheckFailure, zlib.error)


class Result(Protocol):
    def saved(self) -> Record: ...


@dataclass(frozen=True)
class Decomposed:
    scheme: Scheme

    def saved(self) -> Record:
        return decomposition_record(self.scheme)


@dataclass(frozen=True)
class Proved:
    proof: Proof | None

    def saved(self) -> Record:
        return {"records": self.proof.records if self.proof else []}


@dataclass(frozen=True)
class Grown:
    """A stretch of a tree. It has no records if it met a profile that it could not refute."""

    work: int
    cost: int = 0  # microseconds of checking
    records: list[Record] = field(default_factory=list)
    scheme: Scheme | None = None  # which completes that profile
    left: list[Record] = field(default_factory=list)  # the jobs that follow it

    def saved(self) -> Record:
        return vars(self) | {"scheme": self.scheme and decomposition_record(self.scheme)}


@dataclass(frozen=True)
class Surveyed(Grown):
    """It has records only if the tree ended. Otherwise `cost` is an estimate, as is `size`."""

    size: int = 0  # the work of the whole tree; 0 if it could not be sampled
    wanted_outlay: int | None = None  # for the smallest tree; None if there can be no tree
    blamed: list[int] = field(default_factory=list)  # the orbits that would shrink it most


def checked_scheme(record: Record, tensor: Array, q: int) -> Scheme:
    scheme = scheme_of(record)
    factors = (scheme.first, scheme.second, scheme.third)
    is_plain = all(factor.any(axis=1).all() and (factor < q).all() for factor in factors)
    if not is_plain or not np.array_equal(scheme.total(q), tensor):
        raise ValueError("the scheme is wrong")
    return scheme


def restriction(problem: Problem, basis: Iterable[int]) -> Array:
    return problem.tensor(decode(basis, problem.q, problem.dimension))


def checked_proof(records: list[Record], atlas: Atlas, orbit: int) -> Proof:
    (record,) = records
    validate(record)
    proof = Proof(int(key_of(orbit, record["lower"])), records)
    if record["basis"] != atlas.codes(orbit) or proof.lower >= KEYS_PER_ORBIT or proof.cited():
        raise ValueError("the proof is about something else")
    return proof


def checked_stretch(saved: Record, goal: Goal) -> Record:
    """The fields of a `Grown`."""
    for record in saved["records"]:
        require_piece(record, goal)
    if any(record["type"] != "part" for record in saved["records"][:-1]):
        raise ValueError("the tree ends too soon")
    if min(saved["work"], saved["cost"]) < 0:
        raise ValueError("the work is negative")
    tensor = goal.problem.tensor(atlas_of(goal.problem).bases[goal.orbit])
    scheme = saved["scheme"] and checked_scheme(saved["scheme"], tensor, goal.problem.q)
    return saved | {"scheme": scheme}


def require_piece(record: Record, goal: Goal) -> None:
    validate(record)
    atlas = atlas_of(goal.problem)
    orbits, lowers = np.divmod(unpack_array(record["sources"]), KEYS_PER_ORBIT)
    stated = record["basis"], record.get("lower", record.get("goal")), record["previous"]
    wanted = atlas.codes(goal.orbit), goal.terms + 1, key_of(goal.orbit, goal.terms)
    are_smaller = atlas.dimensions[orbits] < atlas.dimensions[goal.orbit]
    if stated != wanted or not (are_smaller & (np.asarray(goal.lowers)[orbits] == lowers)).all():
        raise ValueError("the tree is about something else")
