"""An audit as text, JSON and JUnit XML. Nothing here decides a verdict."""

import json
from dataclasses import asdict
from xml.etree import ElementTree

from mmcheck.audit import Audit
from mmcheck.core.errors import printable, shown
from mmcheck.core.theorems import Outcome


def seconds(outcome: Outcome) -> str:
    whole, thousandths = divmod(outcome.nanoseconds // 10**6, 1000)
    return f"{whole}.{thousandths:03}"


def outcome_line(outcome: Outcome) -> str:
    if outcome.status != "verified":
        return printable(f"{shown(outcome.path)}: {outcome.status}: {outcome.error}")
    details = f"{len(outcome.bounds)} bounds, {seconds(outcome)} s"
    return printable(f"{shown(outcome.path)}: verified: {outcome.theorem} ({details})")


def failure_lines(audit: Audit) -> list[str]:
    """What went wrong, other than in a certificate."""
    lines = [f"not proved: {wanted}" for wanted in audit.expectations if not audit.meets(wanted)]
    return [printable(line) for line in [*lines, audit.error] if line]


def summary_lines(audit: Audit) -> list[str]:
    theorems = [f"theorem: rank {theorem}" for theorem in audit.theorems()]
    return [*theorems, *failure_lines(audit), audit.status.upper()]


def as_json(audit: Audit) -> str:
    certificates = [
        {
            "path": str(outcome.path),
            "status": outcome.status,
            "sha256": outcome.sha256,
            "bytes": outcome.size,
            "seconds": json.loads(seconds(outcome)),
            "error": outcome.error,
            "bounds": [asdict(bound) for bound in outcome.bounds],
        }
        for outcome in audit.outcomes
    ]
    ranks = [(t, {"field": t.field, "lower": t.lower, "upper": t.upper}) for t in audit.theorems()]
    report = {
        "status": audit.status,
        "theorems": [{"shape": t.shape} | rank for t, rank in ranks if t.shape],
        "ranks": [{"tensor": t.tensor} | rank for t, rank in ranks],
        "certificates": certificates,
        "expectations": [{"claim": str(e), "met": audit.meets(e)} for e in audit.expectations],
        "error": audit.error,
    }
    return json.dumps(report)


def as_junit(audit: Audit) -> bytes:
    """A case for each certificate and expectation: rejected fails, and declined is an error."""
    suite = ElementTree.Element("testsuite", name="mmcheck")

    def add_case(group: str, name: str, status: str, message: str | None, time: str = "0") -> None:
        case = ElementTree.SubElement(suite, "testcase", classname=group, name=printable(name))
        case.set("time", time)
        if status != "verified":
            tag = "failure" if status == "rejected" else "error"
            ElementTree.SubElement(case, tag, message=printable(message or ""))

    for outcome in audit.outcomes:
        add_case("certificate", str(outcome.path), outcome.status, outcome.error, seconds(outcome))
    for wanted in audit.expectations:
        status = "verified" if audit.meets(wanted) else "rejected"
        add_case("expectation", str(wanted), status, "no verified theorem implies it")
    if audit.error:
        add_case("usage", "mmcheck", "declined", audit.error)
    suite.set("tests", str(len(suite)))
    suite.set("failures", str(len(suite.findall("*/failure"))))
    suite.set("errors", str(len(suite.findall("*/error"))))
    return ElementTree.tostring(suite, encoding="utf-8", xml_declaration=True)
