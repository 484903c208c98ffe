"""Writes a chain of steps as records, in few files.

A file holds a quotient in its header, then transports that all restrict one axis, and last a
citation with any maps. Where the next step fits none of those, it cites a file that goes on.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mmprove.algebra.linear import Array, encode, independent, solution
from mmprove.algebra.tensor import Scheme
from mmprove.certificate.arrays import Record, pack_array
from mmprove.certificate.header import CITING_FORMAT, QUOTIENT_TABLES, header_record
from mmprove.certificate.records import certificate_name, decomposition_record
from mmprove.families.naming import recognised
from mmprove.families.problem import Problem
from mmprove.library.cases import longest_restricted
from mmprove.library.steps import AXES, Step, along, identity, others


@dataclass
class Page:
    """What one file proves."""

    tensor: Array  # with the quotient taken, and the axes as the header's array has them
    axis: int
    view: Step  # from `tensor` to the array that the file has reached
    quotient: Step | None = None
    transports: list[Step] = field(default_factory=list)
    taken: int = 0  # steps of the chain

    @property
    def subspaces(self) -> list[Array]:
        whole = identity(self.tensor.shape[self.axis])
        return [whole, *(step.maps[self.axis] for step in self.transports)]

    def take(self, steps: Sequence[Step]) -> "Page":
        for step in steps[self.taken :]:
            lifted = self.view.then(step)
            if step.gain:
                if lifted.axis != self.axis or not lifted.holds_in(self.tensor, self.subspaces[-1]):
                    break
                self.transports.append(lifted)
            self.view, self.taken = lifted, self.taken + 1
        return self


@dataclass(frozen=True)
class Link:
    """One file of a chain."""

    problem: Problem
    lower: int
    page: Page
    cites: bool  # or else it ends with a flattening

    @property
    def name(self) -> str:
        return certificate_name(self.problem, self.lower)

    def records(self, scheme: Scheme) -> Iterator[Record]:
        page = self.page
        yield self.header(len(scheme))
        yield from self.bounds()
        yield decomposition_record(scheme.moved(page.axis, 0))

    def header(self, upper: int) -> Record:
        page = self.page
        is_plain = not (self.cites or page.quotient or page.transports or page.axis)
        header = header_record(self.problem, self.lower, upper, sets_aside=not is_plain)
        if header["version"] > 1:
            header["axis"] = page.axis
        if self.cites:
            header["version"] = CITING_FORMAT
        if page.transports:
            sides = np.moveaxis(page.tensor, page.axis, 0).shape
            header["symmetries"] = pack_array(
                np.concatenate([[0], *(identity(n).ravel() for n in sides)])
            )
        if page.quotient:
            tables = map(pack_array, [*page.quotient.aside[:2], page.quotient.maps[2]])
            header["quotient"] = dict(zip(QUOTIENT_TABLES, tables, strict=True))
        return header

    def bounds(self) -> Iterator[Record]:
        page, q = self.page, self.problem.q
        lower = self.lower - sum(
            step.gain for step in filter(None, [page.quotient, *page.transports])
        )
        bases = [encode(subspace, q).tolist() for subspace in reversed(page.subspaces)]
        last = self.citation() if self.cites else self.flattening()
        yield {"type": "bound", "basis": bases[0], "lower": lower, **last}
        for source, step in enumerate(reversed(page.transports), start=1):
            lower += step.gain
            second, third = (pack_array(step.aside[axis]) for axis in others(page.axis))
            yield {
                "type": "bound",
                "basis": bases[source],
                "lower": lower,
                "rule": "transport",
                "source": source,
                "symmetry": pack_array([0]),
                "aside": {"second": second, "third": third},
            }

    def citation(self) -> Record:
        page, maps = self.page, list(self.page.view.maps)
        coordinates = solution(page.subspaces[-1].T, maps[page.axis].T, self.problem.q)
        assert coordinates is not None
        maps[page.axis] = coordinates.T
        places = [page.axis, *others(page.axis)]
        tables = (pack_array(maps[axis]) for axis in page.view.order)
        return {
            "rule": "cited",
            "axes": [places.index(axis) for axis in page.view.order],
            **dict(zip(("first", "second", "third"), tables, strict=True)),
        }

    def flattening(self) -> Record:
        slices = pack_array(identity(len(self.page.subspaces[-1])))
        return {"rule": "forced", "axis": 0, "slices": slices, "forced": 0}


def links_of(problem: Problem, steps: Sequence[Step], lower: int, cites: bool) -> list[Link]:
    """The first is about `problem`, and each cites the next."""
    q, left, links = problem.q, [part for step in steps for part in writable(step)], []
    while True:
        page = max(pages(problem.array, q, left), key=lambda page: page.taken)
        if left and not page.taken:
            raise RuntimeError(f"no file about {problem} can hold the next step")
        gain, left = sum(step.gain for step in left[: page.taken]), left[page.taken :]
        links.append(Link(problem, lower, page, cites or bool(left)))
        if not left:
            return links
        problem, lower = recognised(q, page.view.image(page.tensor)), lower - gain


def pages(array: Array, q: int, steps: Sequence[Step]) -> Iterator[Page]:
    """Every way to start a file, each with as many steps as it can then take."""
    starts = [Page(array, 0, Step.turning(q, array.shape))]
    view = starts[0].view
    for taken, step in enumerate(steps, start=1):
        view = view.then(step)
        if fits_header(view) and view.holds_in(array, identity(array.shape[2])):
            a, b = (array.shape[i] - len(view.aside[i]) for i in (0, 1))
            maps = [view.maps[0][:, :a], view.maps[1][:, :b], identity(len(view.maps[2]))]
            quotient = along(array[:a, :b], 2, view.maps[2], q)
            starts.append(Page(quotient, 0, Step.of(q, maps, view.order), view, taken=taken))
        if step.gain:
            break
    for start in starts:
        for axis in AXES:
            if start.tensor.shape[axis] <= longest_restricted(q):
                yield replace(start, axis=axis, transports=[]).take(steps)


def fits_header(step: Step) -> bool:
    """A quotient restricts the outputs, and keeps the leading inputs."""
    dropped = (step.maps[i][:, step.maps[i].shape[1] - len(step.aside[i]) :] for i in (0, 1))
    return step.axis == 2 and not any(columns.any() for columns in dropped)


def writable(step: Step) -> list[Step]:
    """A step on an axis that is too long for a transport comes after a change of basis, which
    makes it fit a header."""
    q, order = step.q, (*others(step.axis), step.axis)
    is_short = step.maps[step.axis].shape[1] <= longest_restricted(q)
    if not step.gain or is_short or fits_header(step):
        return [step]
    bases = [identity(matrix.shape[1]) for matrix in step.maps]
    for axis in order[:2]:
        rows = np.vstack([step.maps[axis], bases[axis]])
        bases[axis] = rows[independent(rows, q)]
    change = Step.of(q, bases, order)
    return [change, change.undone().then(step)]
