"""A run that may cite: the library's chain is its floor, and smaller cases are more posings.

The file of the best posing joins the library, and the best chain is what gets written. A tensor
that no table can hold takes this way too, with a library that starts empty.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from mmcheck.verify import Outcome
from mmprove.certificate.citations import entry_of
from mmprove.certificate.header import CITING_FORMAT
from mmprove.certificate.publishing import Unverified
from mmprove.families.variants import best_order, reordered
from mmprove.library.arrays import guise_of
from mmprove.library.consulting import Library
from mmprove.library.stock import UNREADABLE, whole_problem
from mmprove.orbits.choosing import most_dimension
from mmprove.proving import tuning
from mmprove.proving.descent import Descent
from mmprove.proving.posings import Posing
from mmprove.proving.request import Request
from mmprove.support.errors import Fault, UserError
from mmprove.support.progress import Progress


def only_cited(path: Path, request: Request) -> bool:
    """Whether a `--from` file is about this tensor, but cannot start the table of a plain run."""
    try:
        entry = entry_of(path)
        stated = whole_problem(entry)
    except UNREADABLE:
        return False
    guises = [guise_of(problem) for problem in (stated, request.problem)]
    if len({guise and (guise.case.q, guise.case.key) for guise in guises}) > 1:
        return False
    if entry.header["version"] >= CITING_FORMAT:
        return True
    names = request.problem.name, reordered(request.problem, most_dimension(stated.q)).name
    return not request.through and stated.name not in names


class Citing:
    def __init__(self, request: Request, progress: Progress) -> None:
        self.request, self.progress = request, progress
        self.library = Library(request.problem, request.jobs, progress.say)
        folder = request.library
        if folder and not folder.is_dir() and folder.resolve() != request.out.resolve():
            raise UserError(f"{folder}: {'not a' if folder.exists() else 'no such'} folder")
        if folder:
            self.library.add_folder(folder)
        for path in request.earlier:
            progress.stage(f"checking {path}")
            self.library.add_file(path)

    def floor(self, whole: Descent) -> int:
        """Also gives the descent the library's scheme, and spares it a search already made."""
        library, guise = self.library, self.library.guise
        self.progress.stage("checking what it cites")
        whole.take(guise.back.carried(library.scheme(guise.case)))
        whole.is_searched = library.has_scheme_for(guise.case)
        return library.chain().lower

    def turned_tables(self) -> Iterator[Posing]:
        """A `--from` table can be carried on only as it stands, so with the axes that it has."""
        entries = [
            entry_of(path) for path in self.request.earlier if only_cited(path, self.request)
        ]
        tables = [
            e for e in entries if e.header["version"] < CITING_FORMAT and "quotient" not in e.header
        ]
        for problem in map(whole_problem, tables[:1]):
            paths = tuple(e.path for e in tables if whole_problem(e).name == problem.name)
            posing = Posing(problem, Descent(problem, self.request), problem)
            posing.admit(replace(self.request, earlier=paths))
            yield posing

    def lemmas(self, floor: int) -> Iterator[Posing]:
        for route in self.library.lemmas(floor)[: tuning.MOST_LEMMAS]:
            problem = best_order(route.case.problem)
            descent = Descent(route.case.problem, self.request)
            descent.take(self.library.scheme(route.case))
            yield Posing(problem, descent, problem, route.gain)

    def write(self, searched: Outcome | None, whole: Descent) -> Outcome:
        library, guise = self.library, self.library.guise
        if searched:
            library.add_file(searched.path, searched)
        scheme = min(library.scheme(guise.case), guise.forth.carried(whole.scheme), key=len)
        chain = library.chain()
        self.progress.say(f"{self.request.problem} >= {chain.lower}: {chain}")
        self.progress.stage("checking with mmcheck")
        try:
            return library.write(chain, scheme, self.request.out)
        except Unverified as refusal:
            raise Fault(str(refusal)) from None
