"""Checks what a command line names: files, folders, their manifests, and expectations."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from mmcheck.claims import Theorem, parse_claim
from mmcheck.errors import Declined
from mmcheck.verify import Outcome

MANIFEST = "manifest.txt"


@dataclass(frozen=True)
class Expectation:
    """A claim that the certificates at or below `scope` must imply; None stands for all."""

    claim: Theorem
    scope: Path | None = None

    def __str__(self) -> str:
        return f"{self.claim}" if self.scope is None else f"{self.claim} from {self.scope}"


@dataclass
class Audit:
    outcomes: list[Outcome] = field(default_factory=list)
    expectations: list[Expectation] = field(default_factory=list)
    error: str | None = None  # why nothing could be checked

    def theorems(self, scope: Path | None = None) -> list[Theorem]:
        """The best verified bounds on each field and shape."""
        best: dict[tuple[int, ...], Theorem] = {}
        for outcome in self.outcomes:
            theorem = outcome.theorem
            in_scope = scope is None or absolute(outcome.path).is_relative_to(absolute(scope))
            if theorem and in_scope:
                best[theorem.subject] = best.get(theorem.subject, theorem).joined(theorem)
        return [best[subject] for subject in sorted(best)]

    def meets(self, expectation: Expectation) -> bool:
        return any(t.implies(expectation.claim) for t in self.theorems(expectation.scope))

    @property
    def status(self) -> str:
        statuses = {outcome.status for outcome in self.outcomes}
        if "rejected" in statuses:
            return "rejected"
        if "declined" in statuses or not (self.outcomes or self.expectations):
            return "declined"
        return "verified" if all(map(self.meets, self.expectations)) else "rejected"


def run_audit(
    paths: Iterable[str], claims: Iterable[str], check: Callable[[Path], Outcome]
) -> Audit:
    try:
        expectations = [Expectation(read_claim(claim, "--expect")) for claim in claims]
        files: dict[Path, Path] = {}
        for path in paths:
            # An empty name, such as an unset variable leaves, must not mean the current folder.
            certificates, manifests = search(Path(path)) if path else ([], [])
            promised = [entry for manifest in manifests for entry in read_manifest(manifest)]
            if not certificates and not promised:
                raise Declined(f"{path}: nothing to check: found no .mmcert file")
            files |= {absolute(certificate): certificate for certificate in certificates}
            expectations += promised
    except Declined as failure:
        return Audit(error=str(failure))
    except OSError as error:
        return Audit(error=f"{error.filename}: cannot read it: {error.strerror}")
    smallest_first = sorted(files.values(), key=lambda file: (size_of(file), file))
    return Audit([check(file) for file in smallest_first], expectations)


def absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))


def size_of(path: Path) -> int:
    return os.path.getsize(path) if os.path.isfile(path) else 0


def search(path: Path) -> tuple[list[Path], list[Path]]:
    """The certificates and the manifests at or below a path."""
    if not path.is_dir():
        return [path], []
    certificates, manifests = [], []
    for entry in sorted(path.iterdir()):
        if entry.is_dir():
            # A link that leads back up would never end; any other linked folder is searched.
            if not any(entry.samefile(above) for above in absolute(entry).parents):
                deeper = search(entry)
                certificates += deeper[0]
                manifests += deeper[1]
        elif entry.suffix.lower() == ".mmcert":
            certificates.append(entry)
        elif entry.name.lower() == MANIFEST:
            manifests.append(entry)
    return certificates, manifests


def read_manifest(path: Path) -> list[Expectation]:
    """Each line is `CLAIM`, which the folder must prove, or `FILE: CLAIM`. # starts a comment."""
    if not path.is_file() or size_of(path) > 2**20:
        raise Declined(f"{path}: a manifest must be a regular file of at most 1 MiB")
    data = path.read_bytes()
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        raise Declined(f"{path}: cannot decode it: save it as UTF-8") from None
    expectations = []
    for number, line in enumerate(text.splitlines(), start=1):
        name, _, claim = line.partition("#")[0].rpartition(":")
        if name or claim.strip():
            theorem = read_claim(claim, f"{path}, line {number}")
            expectations.append(Expectation(theorem, path.parent / name.strip().replace("\\", "/")))
    if not expectations:
        raise Declined(f"{path}: the manifest lists no claim")
    return expectations


def read_claim(text: str, origin: str) -> Theorem:
    try:
        return parse_claim(text)
    except ValueError as error:
        raise Declined(f"{origin}: {error}") from None
