"""Small libraries, and the shortest way to cite them."""

import shutil

from mmcheck.verify import check_files
from mmprove.certificate.reading import read_records
from mmprove.certificate.records import write_certificate
from mmprove.families.naming import named, recognised
from mmprove.library.consulting import Library
from tests.support.proving import CERTS

SMALL = [
    *("f2-2x2x2-7", "f2-2x2x3-11", "f2-2x3x3-15", "f2-trunc6-14", "f2-cyclic7-13"),
    *("f3-2x2x2-7", "f3-ext5-11", "f3-trunc6-13", "f5-trunc6-12"),
]


def stocked(folder, *names):
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        shutil.copy(CERTS / f"{name}.mmcert", folder)
    return folder


def rewritten(source, path, **changes):
    """With another header, and a digest to match."""
    header, *body = read_records(source)
    write_certificate(path, [header | changes, *body])
    return path


def cite(tensor, q, shelf, out, say=lambda text: None, verdicts=None):
    """What the library gives with no search."""
    problem = named(tensor, q) if isinstance(tensor, str) else recognised(q, tensor % q)
    library = Library(problem, 1, say)
    library.verdicts = verdicts or library.verdicts
    library.add_folder(shelf)
    return library.write(library.chain(), library.scheme(library.guise.case), out)


def names_in(folder):
    return sorted(path.stem for path in folder.rglob("*.mmcert"))


def assert_verifies(folder):
    outcomes = check_files(folder.rglob("*.mmcert"))
    assert outcomes and [outcome.error for outcome in outcomes if not outcome.theorem] == []
