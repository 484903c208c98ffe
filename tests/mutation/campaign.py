"""Judges mutants by mmcheck, the reference checker and brute force.

A mutant that cites is checked beside the lemmas of its seed, and true ones on the arrays that it
cites now. So an edit of a cited record gets past its premise whenever that is easy to prove.
"""

import hashlib
import random
import signal
import time
from collections import Counter
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

import numpy as np

from tests import oracle
from tests.agreement import mmcheck_verdict, reference_verdict
from tests.mutation.mutants import mutant, unpack_records
from tests.mutation.seeds import plain
from tests.soundness.libraries import library_for

# Seconds of CPU time.
HANG = 30
REFERENCE_PATIENCE = 2


class Overtime(BaseException):
    """No `except Exception` in a checker can swallow it."""


class Fault(Exception):
    """A mutant shows a checker to be wrong."""


@contextmanager
def cpu_allowance(seconds):
    def interrupt(*_):
        raise Overtime

    previous = signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def subject_of(data):
    """The tensor of a file that mmcheck accepts, as the oracle takes it."""
    header = plain(unpack_records(data)[0])
    if header["version"] == 1:
        return tuple(header["shape"])
    array = np.reshape(header["entries"], header["sides"])
    return oracle.subject_of(np.moveaxis(array, header["axis"], 0))


def check_bound(q, subject, basis, lower):
    if oracle.has_decomposition(q, subject, basis, lower - 1):
        raise Fault(f"accepted the false bound {lower} for the basis {basis}")


def check_upper(q, subject, upper):
    units = [q**i for i in range(oracle.first_side(subject))]
    if not oracle.has_decomposition(q, subject, units, upper):
        raise Fault(f"accepted the false upper bound {upper}")


def check_part(q, subject, part):
    basis = tuple(part.space.codes)
    check_bound(q, subject, basis, part.r)
    if not oracle.has_decomposition(q, subject, basis, part.r):
        return
    counts = oracle.shortest_counts(q, subject, basis)
    for level, high in enumerate(part.highs):
        low = [part.path[:level].count(p) for p in range(len(high))]
        if (counts[(counts >= low).all(axis=1)] > high).any():
            raise Fault(f"accepted a part whose frame {level} excludes a decomposition")


@dataclass
class Campaign:
    seeds: list
    tally: Counter = field(default_factory=Counter)
    edits: Counter = field(default_factory=Counter)
    faults: list = field(default_factory=list)  # a description and the bytes of each
    slowest: float = 0

    def run(self, count, seed, progress=lambda done: None):
        """Judges `count` mutants, which differ from each other and from the seeds."""
        rng = random.Random(seed)
        seen = {hashlib.sha256(each.data).digest() for each in self.seeds}
        while self.tally["mutants"] < count:
            (origin,) = rng.choices(self.seeds, [each.weight for each in self.seeds])
            data, edits = mutant(rng, origin)
            if (digest := hashlib.sha256(data).digest()) in seen:
                continue
            seen.add(digest)
            self.tally["mutants"] += 1
            self.tally[f"mutants of format {origin.version}"] += 1
            self.edits.update(edits)
            try:
                self.judge(data, origin.cites)
            except Fault as fault:
                self.faults.append((f"{origin.name} after {', '.join(edits)}: {fault}", data))
            progress(self.tally["mutants"])

    def judge(self, data, cites):
        with suppress(Overtime), cpu_allowance(REFERENCE_PATIENCE):
            cites = (*cites, *library_for(data))
        ours = self.ask_mmcheck(data, cites)
        self.tally[ours.status] += 1
        try:
            with cpu_allowance(REFERENCE_PATIENCE):
                theirs = reference_verdict(data, *cites)
        except Overtime:
            theirs = None
        if ours.accepted:
            self.tally[f"verified in format {unpack_records(data)[0]['version']}"] += 1
            self.check_truth(subject_of(data), ours, theirs.parts if theirs == ours else [])
        if theirs is None:
            self.tally["too slow for the reference"] += 1
        elif ours == theirs:
            self.tally["agreed with the reference"] += 1
        else:
            raise Fault(f"mmcheck says {ours}, the reference {theirs}")

    def ask_mmcheck(self, data, cites):
        start = time.process_time()
        try:
            with cpu_allowance(HANG):
                return mmcheck_verdict(data, *cites)
        except Overtime:
            raise Fault(f"mmcheck ran for {HANG} s") from None
        except Exception as error:
            raise Fault(f"mmcheck raised {error!r}") from None
        finally:
            self.slowest = max(self.slowest, time.process_time() - start)

    def check_truth(self, subject, verdict, parts):
        q, _, _, upper = verdict.theorem
        for basis, lower in verdict.bounds:
            self.confirm("bounds", check_bound, q, subject, basis, lower)
        for part in parts:
            self.confirm("parts", check_part, q, subject, part)
        if upper is not None:
            self.confirm("upper bounds", check_upper, q, subject, upper)

    def confirm(self, kind, check, *arguments):
        try:
            check(*arguments)
            self.tally[f"{kind} confirmed by brute force"] += 1
        except oracle.OutOfReach:
            self.tally[f"{kind} out of reach of brute force"] += 1
