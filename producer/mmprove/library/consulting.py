"""A library at work on one problem: all that the steering of a run needs to know of this layer."""

from collections.abc import Callable, Hashable
from pathlib import Path

from mmcheck.core.theorems import Outcome
from mmprove.algebra.tensor import Scheme
from mmprove.certificate.citations import Shelf, entry_of
from mmprove.certificate.reading import failure
from mmprove.certificate.records import certificate_name
from mmprove.families.naming import LONGEST_SIDE
from mmprove.families.problem import Problem
from mmprove.library.arrays import guise_of
from mmprove.library.cases import Case
from mmprove.library.chains import Chain, best_chain, routes_of
from mmprove.library.checking import Verdicts
from mmprove.library.delivering import OutputFolder
from mmprove.library.layout import links_of
from mmprove.library.lemmas import lemmas_among
from mmprove.library.routes import Route
from mmprove.library.stock import Stock, Unusable
from mmprove.library.uppers import Uppers
from mmprove.support.errors import UserError


class Library:
    def __init__(self, problem: Problem, jobs: int, say: Callable[[str], None]) -> None:
        if (side := max(problem.array.shape)) > LONGEST_SIDE:
            raise UserError(
                f"{problem}: its array has a side of {side}, and mmcheck takes a lower bound only "
                f"up to {LONGEST_SIDE}"
            )
        guise = guise_of(problem)
        assert guise is not None
        self.problem, self.guise, self.jobs, self.say = problem, guise, jobs, say
        self.stock, self.verdicts = Stock(problem.q, say), Verdicts(jobs)
        self.routes: dict[Hashable, Route] = {}
        self.uppers: Uppers | None = None

    def add_folder(self, folder: Path) -> None:
        self.stock.add_shelf(Shelf(folder))
        if not self.stock.facts:
            self.say(f"{folder} has no certificate over F{self.problem.q}")
        self.routes, self.uppers = {}, None

    def add_file(self, path: Path, outcome: Outcome | None = None) -> None:
        """It must verify, with the files beside it. `outcome` spares mmcheck that work."""
        if outcome:
            self.verdicts.note(outcome)
        shelf = Shelf(path.parent)
        first = self.verdicts.with_cited(path, shelf)[0]
        if first.status != "verified":
            raise failure(path, first.status, fault_of(first, shelf))
        if (entry := entry_of(path)).header["field"] != self.problem.q:
            raise UserError(f"{path}: it is over F{entry.header['field']}, not F{self.problem.q}")
        self.stock.add(entry, shelf)
        self.uppers = None

    def discard(self, unusable: Unusable) -> None:
        self.stock.discard(unusable)
        self.uppers = None

    def chain(self) -> Chain:
        """The best whose cited file mmcheck verifies."""
        self.routes = self.routes or routes_of(self.problem, self.stock)
        while fact := (chain := best_chain(self.problem, self.stock, self.routes)).fact:
            outcome = self.verdicts.with_cited(fact.path, fact.shelf)[0]
            if outcome.status == "verified":
                break
            self.discard(Unusable(fact, fault_of(outcome, fact.shelf)))
        return chain

    def scheme(self, case: Case) -> Scheme:
        while True:
            self.uppers = self.uppers or Uppers(self.stock, self.guise.case)
            try:
                return self.uppers.scheme(case)
            except Unusable as unusable:
                self.discard(unusable)

    def has_scheme_for(self, case: Case) -> bool:
        """Whether a file is about that very tensor, and not only one above or below it."""
        return any(f.entry.claim.upper and f.guise.case.key == case.key for f in self.stock.facts)

    def lemmas(self, lower: int) -> list[Route]:
        """To smaller cases that could raise the chain past `lower`."""
        below = (route for key, route in self.routes.items() if key != self.guise.case.key)
        return lemmas_among(below, lower, lambda case: len(self.scheme(case)))

    def write(self, chain: Chain, scheme: Scheme, out: Path) -> Outcome:
        """With all that it rests on, which is in place first. `scheme` is for `self.guise.case`."""
        folder, fact = OutputFolder(out, self.verdicts, self.say), chain.fact
        links = []
        if chain.route:
            links = links_of(self.problem, chain.steps(), chain.lower, cites=bool(fact))
        base = self.verdicts.with_cited(fact.path, fact.shelf) if fact else []
        theorems = [(link.problem, link.lower) for link in links] or [(self.problem, chain.lower)]
        for n, theorem in enumerate(theorems):
            if earlier := folder.proving(*theorem):  # that proof stays, since it may stand alone
                links, base = links[:n], earlier
                break
        scheme = self.guise.back.carried(scheme)
        if not links:
            return folder.restate(base, certificate_name(self.problem, chain.lower), scheme)
        for outcome in reversed(base):
            folder.copy(outcome)
        for link in reversed(links[1:]):
            guise = guise_of(link.problem)
            assert guise is not None
            folder.publish(link.name, link.records(guise.back.carried(self.scheme(guise.case))))
        return folder.publish(links[0].name, links[0].records(scheme))


def fault_of(outcome: Outcome, shelf: Shelf) -> str | None:
    if outcome.needs:
        return f"it needs {next(iter(outcome.needs))}, which no file in {shelf.folder} proves"
    return outcome.error
