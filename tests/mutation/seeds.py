"""The valid certificates that mutants are made from. They are small, so that a mutant is cheap."""

import random
from dataclasses import dataclass
from functools import cached_property

from mmprove.certificate.arrays import is_array, unpack_array
from tests.agreement import mmcheck_verdict, reference_verdict
from tests.builders import ROOT, certificate_bytes, worked_example
from tests.corpus import all_cases
from tests.corpus.recast import recast
from tests.mutation.mutants import unpack_records
from tests.reference.problems import read_problem
from tests.soundness import witnesses
from tests.soundness.cases import ARRAY_CASES, CASES
from tests.soundness.libraries import library_for
from tests.soundness.random_tree import features, random_proof

REAL = ("f2-2x2x2-7", "f3-2x2x2-7", "f2-2x2x3-11")
SMALL_CASES = [(q, shape, d) for q, shape, d in CASES if d > 1 and q ** (shape[1] * shape[2]) <= 25]


@dataclass
class Seed:
    name: str
    data: bytes
    focus: int  # the record that most edits go to
    weight: float = 1
    cites: tuple = ()  # the bytes of the files that meet its premises

    @cached_property
    def version(self):
        return unpack_records(self.data)[0]["version"]

    def records(self):
        return [plain(record) for record in unpack_records(self.data)]

    def cost(self):
        """Roughly in proportion to the time that a check takes."""
        return sum(6 if "steps" in record else 1 for record in unpack_records(self.data))


def plain(value):
    if is_array(value):
        return unpack_array(value).tolist()
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list) else value


def cited(record):
    singles = [record[name] for name in ("source", "previous") if name in record]
    return singles + record.get("sources", [])


def excerpt(records, number):
    """One record and all that it rests on, numbered afresh from 1."""
    needed = {number}
    for earlier in range(number, 0, -1):
        if earlier in needed:
            needed.update(cited(records[earlier]))
    new = {old: index for index, old in enumerate(sorted(needed), 1)}
    kept = [dict(records[old]) for old in new]
    for record in kept:
        record.update(
            {name: new[record[name]] for name in ("source", "previous") if name in record}
        )
        if "sources" in record:
            record["sources"] = [new[source] for source in record["sources"]]
    return kept


def framed_seed(name, problem, records):
    return Seed(name, witnesses.framed(problem, records), len(records))


def whole_seed(name, data, cites=()):
    """Its focus is the last cited record, or else the last of all."""
    records = unpack_records(data)
    citations = [number for number, record in enumerate(records) if "axes" in record]
    return Seed(name, data, max(citations, default=len(records) - 1), cites=cites)


def real_certificate(name):
    return whole_seed(name, (ROOT / "certs" / f"{name}.mmcert").read_bytes())


def excerpts(whole, longest, wanted=lambda record: True):
    records = whole.records()
    problem = read_problem(records[0])
    for number in range(1, len(records)):
        if wanted(records[number]) and len(kept := excerpt(records, number)) <= longest:
            yield framed_seed(f"{whole.name}, record {number}", problem, kept)


def has_completion(record):
    return "complete" in features([record])


def corpus_examples(version):
    """But for those that are as long as a limit allows."""
    small = (case for case in all_cases() if not case.large and "limits/most" not in case.name)
    valid = (case for case in small if case.status == "verified")
    seeds = (
        whole_seed(f"corpus {case.name}", case.content(), case.cited_contents) for case in valid
    )
    return [seed for seed in seeds if seed.version == version]


def in_format_2(seeds):
    for seed in seeds:
        data = certificate_bytes(recast(seed.records()))
        if mmcheck_verdict(data).status != "declined":  # with n2 = 1 a span may ask too much
            yield Seed(f"{seed.name} in format 2", data, seed.focus)


def random_trees(count, cases):
    """Trees for the true rank, and parts on the way to one more. Each has a few kinds of step."""
    rng, found = random.Random(1), 0
    while found < count:
        space = witnesses.random_space(rng, *rng.choice(cases))
        goal = max(witnesses.true_rank(space) + (found % 3 == 2), 1)
        records = random_proof(rng, space, goal, steps=25)
        wanted = {"children", "map_counts"} if found % 2 else {"mirror"}
        if sum("steps" in record for record in records) <= 2 and wanted <= features(records):
            found += 1
            yield framed_seed(
                f"random tree {found} on {space.problem.name:.16}", space.problem, records
            )


def random_short_rules(count, cases):
    """Random witnesses that give the true rank."""
    rng = random.Random(2)
    for rule in (witnesses.transport, witnesses.pencil, witnesses.forced, witnesses.span):
        found = 0
        while found < count:
            space = witnesses.random_space(rng, *rng.choice(cases))
            records = rule(rng, space)
            records[-1]["lower"] = witnesses.true_rank(space)
            seed = framed_seed(
                f"random {rule.__name__} {found} on {space.problem.name:.16}",
                space.problem,
                records,
            )
            if reference_verdict(seed.data).accepted:
                found += 1
                yield seed


def random_citations(count, cases):
    """Cited records that give the true rank."""
    rng, found = random.Random(3), 0
    while found < count:
        space = witnesses.random_space(rng, *rng.choice(cases))
        (record,) = witnesses.cited(rng, space)
        record["lower"] = witnesses.true_rank(space)
        data = witnesses.framed(space.problem, [record], version=3)
        if reference_verdict(data, *(cites := library_for(data))).accepted:
            found += 1
            yield whole_seed(f"random cited {found} on {space.problem.name:.16}", data, cites)


def all_seeds(variety=40):
    """Each group has its share of the mutants, and within it the cheap seeds get more."""
    wholes = [whole_seed("example", certificate_bytes(worked_example()))]
    wholes += map(real_certificate, REAL)
    pieces = [seed for whole in wholes for seed in excerpts(whole, 8)]
    groups = [
        (1, wholes),
        (35.5, pieces),
        (0.5, excerpts(real_certificate("f2-2x3x3-15"), 12, has_completion)),
        (13, corpus_examples(1)),
        (35, random_trees(variety, SMALL_CASES)),
        (15, random_short_rules(variety // 4, SMALL_CASES)),
        (15, in_format_2(pieces[::3])),
        (25, corpus_examples(2)),
        (40, random_trees(variety, ARRAY_CASES)),
        (20, random_short_rules(variety // 4, ARRAY_CASES)),
        (15, corpus_examples(3)),
        (20, random_citations(variety // 2, ARRAY_CASES)),
    ]
    seeds = []
    for share, group in groups:
        members = list(group)
        total = sum(1 / seed.cost() for seed in members)
        for seed in members:
            seed.weight = share / seed.cost() / total
        seeds += members
    return seeds
