"""Between schemes and certificates. In both directions mmcheck has the last word."""

from pathlib import Path
from tempfile import TemporaryDirectory

from mmcheck.verify import Outcome, check_file
from mmprove.algebra.tensor import Scheme
from mmprove.certificate.arrays import Record
from mmprove.certificate.header import header_record, problem_of, quotient_of
from mmprove.certificate.publishing import Manner, Say, Unverified, publish, unsaid
from mmprove.certificate.reading import failure, read_records
from mmprove.certificate.records import decomposition_record, scheme_of, write_certificate
from mmprove.families.matrix import MatrixProduct
from mmprove.families.naming import recognised
from mmprove.families.problem import Problem
from mmprove.schemes.listing import Listing
from mmprove.support.errors import UserError


def certify(problem: Problem, scheme: Scheme, out: Path, say: Say = unsaid) -> Outcome:
    """Writes the upper bound's certificate; `out` is touched only once it has been verified."""
    records = [header_record(problem, None, len(scheme)), decomposition_record(scheme)]
    try:
        return publish(out, records, 1, Manner.JOIN, say)
    except Unverified as refusal:
        raise refused(refusal.outcome, out) from None


def certified_listing(certificate: Path) -> Listing:
    """A certificate's shortest decomposition. Its lower bound, the slow part, is not replayed."""
    header, *records = read_records(certificate)
    decompositions = [record for record in records if record["type"] == "decomposition"]
    if not decompositions:
        raise UserError(f"{certificate}: no scheme to export: it holds no upper bound")
    shortest = min(decompositions, key=lambda each: each["upper"])
    claim = {"lower": None, "upper": shortest["upper"]}
    verify_alone(header | {"claim": claim}, shortest, certificate)
    quotient, scheme = quotient_of(header), scheme_of(shortest)
    problem = quotient.whole if quotient else problem_of(header)
    if isinstance(problem, MatrixProduct):
        return Listing(problem, scheme)
    # The certificate has moved one axis of the array to the front.
    return Listing(recognised(problem.q, problem.array), scheme.moved(0, problem.axis))


def verify_alone(header: Record, decomposition: Record, blamed: Path) -> None:
    with TemporaryDirectory() as folder:
        trial = Path(folder) / "trial.mmcert"
        write_certificate(trial, [header, decomposition])
        outcome = check_file(trial, jobs=1)
    if outcome.status != "verified":
        raise refused(outcome, blamed)


def refused(outcome: Outcome, blamed: Path) -> UserError:
    return failure(blamed, outcome.status, f"mmcheck {outcome.status} the scheme: {outcome.error}")
