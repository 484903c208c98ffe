"""Checks what a command line names: files, folders, their manifests, and expectations."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from mmcheck.claims import parse_claim
from mmcheck.core.errors import Declined, declining, located, shown
from mmcheck.core.limits import Deadline, in_time
from mmcheck.core.theorems import Outcome, Theorem, meet_premises, status_of, theorems_of
from mmcheck.errors import MANIFEST


@dataclass(frozen=True)
class Expectation:
    """A claim that the certificates at or below `scope` must imply; None stands for all."""

    claim: Theorem
    scope: Path | None = None
    files: frozenset[Path] | None = None  # those certificates, as their outcomes name them

    def __str__(self) -> str:
        return f"{self.claim}" if self.scope is None else f"{self.claim} from {shown(self.scope)}"


@dataclass
class Audit:
    outcomes: list[Outcome] = field(default_factory=list)
    expectations: list[Expectation] = field(default_factory=list)
    error: str | None = None  # why nothing could be checked

    def __post_init__(self) -> None:
        self.by_path = {outcome.path: outcome for outcome in self.outcomes}

    def theorems(self, files: frozenset[Path] | None = None) -> list[Theorem]:
        return theorems_of(self.outcomes if files is None else [self.by_path[f] for f in files])

    def meets(self, expectation: Expectation) -> bool:
        return any(t.implies(expectation.claim) for t in self.theorems(expectation.files))

    @property
    def status(self) -> str:
        self.theorems()  # raises if two contradict each other, whether or not they get printed
        is_empty = not self.outcomes and not self.expectations
        if is_empty or any(outcome.status != "verified" for outcome in self.outcomes):
            return status_of(self.outcomes)
        return "verified" if all(map(self.meets, self.expectations)) else "rejected"


def run_audit(
    paths: list[str], claims: list[str], check: Callable[[Path], Outcome], deadline: Deadline = None
) -> Audit:
    try:
        with located("--expect"):
            expectations = [Expectation(parse_claim(claim)) for claim in claims]
        files: dict[Path, Path] = {}
        promises = []
        for path in paths:
            # An empty name, such as an unset variable leaves, must not mean the current folder.
            certificates, manifests = search(Path(path), deadline) if path else ([], [])
            if not certificates and not manifests:
                raise Declined(f"{shown(path)}: nothing to check: found no .mmcert file")
            files |= {identity(certificate): certificate for certificate in certificates}
            promises += [line for file in manifests for line in read_manifest(file, deadline)]
        for claim, scope in promises:
            below = files.keys() & map(identity, search(scope, deadline)[0])
            expectations.append(Expectation(claim, scope, frozenset(files[file] for file in below)))
    except Declined as failure:
        return Audit(error=str(failure))
    by_size = sorted((os.path.isfile(f) and os.path.getsize(f), f) for f in files.values())
    outcomes = [check(file) for _, file in by_size]
    meet_premises(outcomes)
    return Audit(outcomes, expectations)


def identity(path: Path) -> Path:
    """Two paths have one identity only if they open the same file."""
    return path.resolve() if os.path.exists(path) else path


def search(path: Path, deadline: Deadline) -> tuple[list[Path], list[Path]]:
    """The certificates and the manifests at or below a path."""
    if not os.path.isdir(path):
        return [path], []
    # Each folder is searched once, and a link that leads up from `path` is not followed.
    folders, seen, files = [path], {identity(path), *identity(path).parents}, []
    for folder in folders:
        in_time(deadline)
        with declining(f"{shown(folder)}: cannot read it"):
            # Unlike `Path.is_dir`, this one raises on an entry that it may not look at.
            entries = sorted((Path(entry), entry.is_dir()) for entry in os.scandir(folder))
        for entry, is_folder in entries:
            if not is_folder:
                files.append(entry)
            elif identity(entry) not in seen:
                seen.add(identity(entry))
                folders.append(entry)
    certificates = [file for file in files if file.suffix.lower() == ".mmcert"]
    return certificates, [file for file in files if file.name.lower() == MANIFEST]


def read_manifest(path: Path, deadline: Deadline) -> list[tuple[Theorem, Path]]:
    """Each line is `CLAIM`, which the folder must prove, or `FILE: CLAIM`. # starts a comment."""
    if not path.is_file() or os.path.getsize(path) > 2**20:
        raise Declined(f"{shown(path)}: a manifest must be a regular file of at most 1 MiB")
    with declining(f"{shown(path)}: cannot read it"):
        data = path.read_bytes()
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        raise Declined(f"{shown(path)}: cannot decode it: save it as UTF-8") from None
    promises = []
    for number, line in enumerate(text.splitlines(), start=1):
        in_time(deadline)
        # The colons of a pasted `theorem:` and of `tensor:<digest>` belong to the claim.
        *parts, claim = re.split(r"(?i)(?<!\btheorem):(?![0-9a-f]{64})", line.partition("#")[0])
        name = ":".join(parts).strip().replace("\\", "/")
        if name or claim.strip():
            with located(f"{shown(path)}, line {number}"):
                promises.append((parse_claim(claim), path.parent / name))
    if not promises:
        raise Declined(f"{shown(path)}: the manifest lists no claim")
    return promises
