"""Exports the corpus as a conformance suite: a file for each case, and index.json.

The cases cover each condition and limit of docs/format.md, and each rule over F2 and odd fields.
Among the controls are completions that deny Strassen's and Karatsuba's first factors, and span
records one above the true rank. An entry of the index has:

    file, status    the certificate, and the verdict that it must get
    cites           valid certificates that must be checked in the same run as the file
    theorem, rank   what a verified file proves, as in `theorems` and `ranks` of mmcheck's JSON
    record          the number of the record at fault, or null if it is the file as a whole
    reason          mmcheck's message; another checker may word it differently
    fault           the known kind of checker bug that the case would expose, if any

A file in limits/ may be wrong as well as too large, so rejecting it can also be right.
"""

import argparse
import io
import json
from pathlib import Path, PurePosixPath

import msgpack

from tests.corpus import all_cases


def statements(case):
    """What a valid case proves, as an entry of mmcheck's `theorems` and of its `ranks`."""
    if case.status != "verified":
        return {"theorem": None, "rank": None}
    header = next(msgpack.Unpacker(io.BytesIO(case.content())))
    name = case.tensor or header.get("name") or "x".join(map(str, header["shape"]))
    common = {"field": header["field"], **header["claim"]}
    theorem = common | {"shape": list(map(int, name.split("x")))} if name[0].isdigit() else None
    return {"theorem": theorem, "rank": common | {"tensor": name}}


def entry(case):
    path = PurePosixPath(f"{case.name}.mmcert")
    return {
        "file": str(path),
        "cites": list(map(str, case.cited_paths(path))),
        "status": case.status,
        **statements(case),
        "record": case.record,
        "reason": case.reason,
        "fault": case.fault,
    }


def export(folder, large=False):
    cases = [case for case in all_cases() if large or not case.large]
    for case in cases:
        path = folder / f"{case.name}.mmcert"
        path.parent.mkdir(parents=True, exist_ok=True)
        case.write_run(path)
    index = json.dumps([entry(case) for case in cases], indent=1)
    (folder / "index.json").write_text(index + "\n", encoding="utf-8")
    return len(cases)


def main():
    parser = argparse.ArgumentParser(
        prog="python -m tests.corpus",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--large", action="store_true", help="add the files of 10 MB to 4 GB")
    options = parser.parse_args()
    try:
        print(f"{export(options.folder, options.large)} cases in {options.folder}")
    except OSError as error:
        parser.error(f"{error.filename}: {error.strerror}")


if __name__ == "__main__":
    main()
