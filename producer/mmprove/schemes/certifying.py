"""Between schemes and certificates. In both directions mmcheck has the last word."""

from pathlib import Path
from tempfile import TemporaryDirectory

from mmcheck.verify import check_file
from mmprove.algebra.tensor import Problem, Scheme
from mmprove.errors import Refused, UserError
from mmprove.files import write_atomically
from mmprove.records.certificate import (
    decomposition_record,
    header_record,
    problem_of,
    scheme_of,
    write_certificate,
)
from mmprove.records.reading import read_verified
from mmprove.schemes.listing import Listing


def certify(problem: Problem, scheme: Scheme, out: Path) -> None:
    """Writes the upper bound's certificate; `out` is touched only once it has been verified."""
    records = [header_record(problem, None, len(scheme)), decomposition_record(scheme)]
    with TemporaryDirectory() as folder:
        trial = Path(folder) / "trial.mmcert"
        write_certificate(trial, records)
        outcome = check_file(trial, jobs=1)
        if outcome.status != "verified":
            failure = Refused if outcome.status == "rejected" else UserError
            raise failure(f"{out}: not written, since mmcheck {outcome.status} it: {outcome.error}")
        write_atomically(out, trial.read_bytes())


def certified_listing(certificate: Path) -> Listing:
    """The shortest decomposition in a certificate that mmcheck verifies."""
    header, *records = read_verified(certificate)
    schemes = [scheme_of(record) for record in records if record["type"] == "decomposition"]
    if not schemes:
        raise UserError(f"{certificate}: no scheme to export: it proves a lower bound only")
    return Listing(problem_of(header), min(schemes, key=len))
