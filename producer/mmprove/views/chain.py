"""Which verified file meets each citation of another, down to the files that cite nothing."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from mmcheck.core.theorems import Outcome, Theorem
from mmprove.certificate.citations import meets
from mmprove.certificate.reading import read_records, verify_with_cited
from mmprove.support.errors import UserError
from mmprove.views.outline import Outline, outline_of


@dataclass(eq=False)
class Link:
    """A verified file, and for each of its `cited` records the file that meets the premise."""

    outcome: Outcome
    outline: Outline
    sources: dict[int, "Link"] = field(default_factory=dict, repr=False)

    def citations(self) -> Iterator[tuple["Link", Theorem, "Link"]]:
        """Each file that cites, its premise and the file that meets it, from this one down."""
        pending, seen = [self], {self}
        while pending:
            citing = pending.pop()
            for record, source in citing.sources.items():
                yield citing, citing.outline.premises[record], source
                if source not in seen:
                    seen.add(source)
                    pending.append(source)


def links_of(outcomes: list[Outcome]) -> list[Link]:
    """For the verified files of one run. A source comes before its user, so no chain loops."""
    links = [Link(outcome, outline_of(outcome)) for outcome in outcomes if outcome.theorem]
    waiting = defaultdict(list)
    for link in links:
        for record, premise in link.outline.premises.items():
            waiting[premise.tensor].append((link, record, premise))
    complete = [link for link in links if not link.outline.premises]
    for source in complete:  # it grows
        theorem = source.outcome.theorem
        for link, record, premise in waiting[theorem.tensor] if theorem else []:
            if record not in link.sources and meets(theorem, premise):
                link.sources[record] = source
                if len(link.sources) == len(link.outline.premises):
                    complete.append(link)
    return links


@contextmanager
def opened(path: Path, jobs: int | None, trusted: bool, library: Path | None) -> Iterator[Link]:
    """A file that mmcheck verifies; or, with no sources, one that the user says it has verified."""
    if not trusted:
        yield links_of(verify_with_cited(path, jobs, library))[0]
        return
    try:
        yield Link(Outcome(path), Outline(read_records(path)))
    except (UserError, OSError):
        raise
    except Exception:
        verify_with_cited(path, jobs, library)  # if the trust was misplaced, this names the fault
        raise
