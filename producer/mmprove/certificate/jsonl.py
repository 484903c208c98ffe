"""Certificates as JSON Lines: one record a line, with each packed array as a plain list."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mmcheck.errors import CheckFailure, located
from mmcheck.limits import LIMITS
from mmcheck.reader import Reader, check_format
from mmcheck.records import unpack, validate
from mmprove.certificate.arrays import Record, is_array, pack_array
from mmprove.certificate.reading import failure
from mmprove.support.errors import UserError
from mmprove.support.text import plain_symbols, quoted, read_text

LARGEST_TEXT = 2**31
PLAIN_LISTS = ("axes", "basis", "shape", "sides", "pencils")  # every other list is an array
FILLER = re.compile(r"(?:[\s,]+|(?:#|//|```).*)*")  # what may stand between records


def empty_lists(names: str) -> Record:
    return {name: [] for name in names.split()}


EMPTY_TREE = empty_lists("sources carriers pencils mirrors steps points mirror_uses levels") | {
    "combinations": empty_lists("sizes gaps multipliers floors"),
    "completion": empty_lists(
        "terms children efforts pencils pencil_counts pencil_uses maps map_counts map_uses"
    ),
}


def dumped(path: Path) -> Iterator[bytes]:
    """A line for each record but the end. The proof need not hold, but the file must be whole."""
    if not path.is_file():
        raise UserError(f"{path}: {'not a regular file' if path.exists() else 'no such file'}")
    try:
        with path.open("rb") as stream:
            for _ in Reader(stream):  # so that a damaged file prints nothing
                pass
            for index, record in enumerate(Reader(stream)):
                with located(f"record {index}"):
                    validate(record)
                    yield json.dumps(unpacked(record), separators=(",", ":")).encode() + b"\n"
    except CheckFailure as error:
        raise failure(path, error.status, str(error)) from None


def unpacked(value: Any) -> Any:
    if isinstance(value, list):
        return [unpacked(item) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        name: unpack(value, name).tolist() if is_array(item) else unpacked(item)
        for name, item in value.items()
    }


@dataclass(frozen=True)
class Line:
    number: int
    record: Record


def read_lines(path: Path) -> list[Line]:
    """The header and the proof records, packed and valid under the schema."""
    lines: list[Line] = []
    ended = False
    for number, value in json_values(plain_symbols(read_text(path, LARGEST_TEXT)), path):
        try:
            if not isinstance(value, dict):
                raise ValueError("a record must be a JSON object")
            if ended or (lines and value.get("type") == "header"):
                raise ValueError("this starts a second certificate, or follows the end record")
            if not lines:
                check_format(value)
            ended = value.get("type") == "end"  # it is made anew
            if not ended:
                lines.append(Line(number, packed_record(value)))
        except (ValueError, CheckFailure) as error:
            raise UserError(f"{path}, line {number}: {error}") from None
    if not lines:
        raise UserError(f"{path}: the file holds no record")
    return lines


def json_values(text: str, path: Path) -> Iterator[tuple[int, Any]]:
    """Each value with its first line. One may span lines, and a JSON list may hold them all."""
    decoder = json.JSONDecoder(object_pairs_hook=without_repeats)
    position, end = skip_filler(text, 0), len(text.rstrip())
    if text.startswith("[", position) and text.endswith("]", 0, end):
        position, end = position + 1, end - 1
    line, counted_to = 1, 0
    while (position := skip_filler(text, position)) < end:
        line, counted_to = line + text.count("\n", counted_to, position), position
        try:
            value, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            raise UserError(f"{path}, {syntax_error(error, line)}") from None
        except RecursionError:
            raise UserError(f"{path}, line {line}: the record is nested too deeply") from None
        except ValueError as error:
            raise UserError(f"{path}, line {line}: {error}") from None
        yield line, value


def skip_filler(text: str, position: int) -> int:
    match = FILLER.match(text, position)
    return match.end() if match else position


def syntax_error(error: json.JSONDecodeError, first_line: int) -> str:
    found = error.doc[error.pos : error.pos + 50].partition("\n")[0]
    if not found.strip():
        return f"line {first_line}: the record is cut short"
    start = f" in the record from line {first_line}" if error.lineno != first_line else ""
    problem = f"{error.msg.removesuffix(' at')} at {quoted(found)}"
    return f"line {error.lineno}, column {error.colno}: not JSON{start}: {problem}"


def without_repeats(pairs: Iterable[tuple[str, Any]]) -> Record:
    record: Record = {}
    for name, value in pairs:
        if name in record:
            raise ValueError(f"the key {quoted(name)} is repeated")
        record[name] = value
    return record


def packed_record(plain: Record) -> Record:
    if plain.get("type") == "part" or plain.get("rule") == "tree":
        plain = filled(plain, EMPTY_TREE)
    record = {name: packed(value, name, f"$.{name}") for name, value in plain.items()}
    validate(record)
    return record


def filled(given: Any, empty: Any) -> Any:
    """Fields that are left out become empty. The others keep their order, and so their bytes."""
    if not (isinstance(given, dict) and isinstance(empty, dict)):
        return given
    return given | {name: filled(given.get(name, none), none) for name, none in empty.items()}


def packed(value: Any, name: str, place: str, depth: int = 1) -> Any:
    if depth > LIMITS["nesting"]:
        raise ValueError("the record is nested too deeply")
    if isinstance(value, dict):
        return {key: packed(item, key, f"{place}.{key}", depth + 1) for key, item in value.items()}
    if isinstance(value, list) and name in PLAIN_LISTS:
        return [packed(item, name, f"{place}[{i}]", depth + 1) for i, item in enumerate(value)]
    if isinstance(value, list):
        require_naturals(value, 32, place + "[{}]")
        return pack_array(value)
    if not (value is None or isinstance(value, str)):
        require_naturals([value], 64, place)
    return value


def require_naturals(values: list[Any], bits: int, place: str) -> None:
    for index, value in enumerate(values):
        if type(value) is not int or not 0 <= value < 1 << bits:
            shown, where = quoted(json.dumps(value)), place.replace("{}", str(index))
            raise ValueError(f"{where} is {shown}, and must be an integer from 0 to 2^{bits} - 1")
