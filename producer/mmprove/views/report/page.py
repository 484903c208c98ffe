"""Fills the page's template. Whatever comes from a file is escaped, or set as text by script."""

import base64
import hashlib
from importlib.resources import files

import jinja2

from mmcheck.audit import Audit
from mmcheck.claims import Theorem
from mmcheck.report import printable
from mmprove.support.wording import counted
from mmprove.views.chain import links_of
from mmprove.views.outline import Outline, Rule, abridged
from mmprove.views.published import compared
from mmprove.views.report import charts
from mmprove.views.report.study import Study, duration
from mmprove.views.table.uppers import contradictions, restricted, upper_bounds

MOST_WALKS = 1000  # with more orbits than this, the flip graph would take minutes
LONGEST_WALKED = 16  # first input; a citation reaches arrays on which a short walk gains nothing


def studies_of(audit: Audit, steps: int) -> list[Study]:
    """Of the verified files, the largest first. Nothing is read from any other."""
    studies = []
    for link in reversed(links_of(audit.outcomes)):
        outline = link.outline
        if outline.bounds and outline.scheme and is_too_large_to_walk(outline):
            studies.append(Study(link, restricted(outline, outline.scheme), is_walked=False))
        else:
            studies.append(Study(link, upper_bounds(outline, steps) if outline.bounds else []))
    return studies


def is_too_large_to_walk(outline: Outline) -> bool:
    return len(outline.orbits) > MOST_WALKS or outline.problem.dimension > LONGEST_WALKED


def faults_of(studies: list[Study]) -> list[str]:
    return [
        f"{study.outcome.path}: {fault}"
        for study in studies
        if study.uppers
        for fault in contradictions(study.outline, study.uppers)
    ]


def render(audit: Audit, studies: list[Study], steps: int) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "assets"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {
        "shown": lambda value: printable(str(value)),
        "abridged": abridged,
        "grouped": "{:,}".format,
        "counted": counted,
        "duration": duration,
        "statement": statement,
    }
    environment.tests["met"] = audit.meets
    assets = files(__package__) / "assets"
    style, script = ((assets / name).read_text("utf-8") for name in ("page.css", "page.js"))
    return environment.get_template("page.html").render(
        audit=audit,
        comparisons=compared(audit.theorems()),
        studies=studies,
        anchors={study.outcome.path: f"proof-{n}" for n, study in enumerate(studies)},
        faults=faults_of(studies),
        steps=steps,
        rules=list(Rule),
        charts=charts,
        style=style,
        script=script,
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def statement(theorem: Theorem) -> str:
    lower, upper = theorem.lower, theorem.upper
    if lower is None or upper is None:
        return f"rank ≤ {upper}" if lower is None else f"rank ≥ {lower}"
    return f"rank = {lower}" if lower == upper else f"{lower} ≤ rank ≤ {upper}"
