"""The header of each format, from a problem and back."""

from dataclasses import replace

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.algebra.symmetry import Sides
from mmprove.certificate.arrays import Record, pack_array, unpack_array
from mmprove.families.explicit import ExplicitArray
from mmprove.families.general import GeneralProblem
from mmprove.families.matrix import MatrixProduct
from mmprove.families.naming import recognised
from mmprove.families.problem import Problem
from mmprove.families.quotient import Quotient

CITING_FORMAT = 3
LONGEST_NAME = 64
QUOTIENT_TABLES = ("first", "second", "outputs")


def header_record(
    problem: Problem, lower: int | None, upper: int | None, sets_aside: bool = False
) -> Record:
    """In the lowest format that holds the proof. `with_words` fills in the symmetries."""
    if isinstance(problem, MatrixProduct) and not sets_aside:
        subject = {"version": 1, "field": problem.q, "shape": list(problem.shape)}
    else:
        subject = {
            "version": 2,
            "field": problem.q,
            "name": problem.name[:LONGEST_NAME],
            "sides": list(problem.array.shape),
            "entries": pack_array(problem.array),
            "axis": problem.axis,
            "symmetries": pack_array([]),
            "word_length": 1,
        }
    claim = {"lower": lower, "upper": upper}
    return {"type": "header", "format": "mmcert", **subject, "claim": claim}


def lifted_header(header: Record, quotient: Quotient, upper: int | None) -> Record:
    """The header of the whole array, from the finished header of its quotient."""
    lower = header["claim"]["lower"] + quotient.gain
    letters = {name: header[name] for name in ("symmetries", "word_length")}
    tables = {name: pack_array(getattr(quotient, name)) for name in QUOTIENT_TABLES}
    return header_record(quotient.whole, lower, upper) | letters | {"quotient": tables}


def problem_of(header: Record) -> Problem:
    """The one of which the bounds speak: the quotient, if there is one."""
    if header["version"] == 1:
        n0, n1, n2 = header["shape"]
        return MatrixProduct(header["field"], (n0, n1, n2))
    quotient = quotient_of(header)
    product = MatrixProduct.recognise(header["field"], array_of(header))
    if product and not quotient and header["axis"] == 0:
        return product
    given = unpack_array(header["symmetries"]).astype(np.uint8).tobytes()
    return replace(posed_by(header, quotient.array if quotient else array_of(header)), given=given)


def quotient_of(header: Record) -> Quotient | None:
    if "quotient" not in header:
        return None
    packed = zip(QUOTIENT_TABLES, header["sides"], strict=True)
    tables = (unpack_array(header["quotient"][name]).reshape(-1, side) for name, side in packed)
    return Quotient(posed_by(header, array_of(header)), *tables)


def sides_of(header: Record) -> Sides:
    """Of the array of which the letters speak."""
    if "quotient" not in header:
        return tuple(header["sides"])
    a, b, c = header["sides"]
    first, second, outputs = (header["quotient"][name]["count"] for name in QUOTIENT_TABLES)
    return a - first // a, b - second // b, outputs // c


def array_of(header: Record) -> Array:
    return unpack_array(header["entries"]).reshape(header["sides"])


def posed_by(header: Record, array: Array) -> GeneralProblem:
    problem = recognised(header["field"], array)
    if not isinstance(problem, GeneralProblem):
        problem = replace(ExplicitArray.of(problem.q, array), alias=problem.name)
    return replace(problem, axis=header["axis"])
