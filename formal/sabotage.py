"""Shows that the proof guards the program, and that the audit guards the proof.

    python formal/sabotage.py [conditions] [premises] [plants]

conditions: each condition that a proof uses is made `True` in turn, and its module must then fail
to compile. premises: the same, for each way to lose a premise, weaken it or meet it wrongly.
plants: a gap is put in the proof, and `make verify-formal` must fail. All work on copies, and each
has a control. Run `make verify-formal` first.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

FORMAL = Path(__file__).resolve().parent
ROOT = FORMAL.parent

THEOREM = "/-- Whatever the checker accepts is true. -/"
PROOF = "  unfold check at accepted\n"
WORD = "a word that the proof must do without"
AXIOMS = "three standard axioms alone"
HUSH = "#guard_msgs (drop warning) in"
# What goes before the theorem, what starts its proof, and how the audit must answer. The last three
# use no forbidden word, so that the later guards are tried as well.
PLANTS = {
    "control": ("", "have _ := trivial", None),
    "sorry": ("", "have _ : False := sorry", WORD),
    "axiom": ("axiom planted : False", "have _ := planted", WORD),
    "sorry by another name": ("", "stop", "the proof does not build"),
    "the same, with no warning": (HUSH, "stop", AXIOMS),
    "axiom of Lean's library": (HUSH, "have _ := Lean.trustCompiler", AXIOMS),
}

PREMISE = "[⟨q, name, some lower, none⟩]"
MET = "(implies cited.val premise)"
# For each module: what goes wrong, the text that is replaced, and its replacement.
SHORTCUTS = {
    "Rules/Cited": [
        ("no premise", PREMISE, "[]"),
        ("a premise that is one too low", PREMISE, "[⟨q, name, some (lower - 1), none⟩]"),
        ("an upper bound as the premise", PREMISE, "[⟨q, name, none, some lower⟩]"),
        ("a premise over another field", PREMISE, "[⟨2, name, some lower, none⟩]"),
    ],
    "Given": [
        ("a record's premises are lost", "step.premises ++ given.premises", "[] ++ given.premises"),
        ("earlier premises are lost", "step.premises ++ given.premises", "step.premises ++ []"),
    ],
    "Premises": [
        ("the key alone meets a premise", MET, "True"),
        ("a bound that is too low meets it", MET, "(related cited.val premise)"),
        ("a file meets its own premise", MET, "(implies result premise)"),
        (
            "premises are passed over",
            "file.given.premises file",
            "(file.given.premises.take 1) file",
        ),
    ],
    "Joining": [
        ("the field is not compared", "result.field = other.field &&", "true &&"),
        ("the entries are not compared", "T.entry i j k = U.entry i j k", "i + j + k = i + j + k"),
    ],
}


def closing(text: str, opening: int) -> int:
    depth = 0
    for place in range(opening, len(text)):
        depth += {"(": 1, ")": -1}.get(text[place], 0)
        if depth == 0:
            return place
    raise ValueError("a bracket is not closed")


def without_each(word: str, text: str) -> Iterator[tuple[int, str, str]]:
    """For each `word (condition)`: its line, the condition, and the text with `True` for it."""
    for found in re.finditer(rf"(?<!def )\b{word}\s+\(", text):
        start, end = found.end(), closing(text, found.end() - 1)
        line = text.count("\n", 0, start) + 1
        yield line, " ".join(text[start:end].split()), f"{text[:start]}True{text[end:]}"


def first_error(text: str) -> str | None:
    """Compiles one module against the built ones."""
    command = ["lake", "env", "lean", "-DautoImplicit=false", "--stdin"]
    result = subprocess.run(command, input=text, cwd=FORMAL, capture_output=True, encoding="utf-8")
    if result.returncode == 0:
        return None
    error = re.search(r"^<stdin>:(\d+):\d+: error\S*: (.*)", result.stdout, re.MULTILINE)
    if not error:
        raise SystemExit(f"Lean failed without naming a line: {result.stdout}{result.stderr}")
    return f"line {error[1]}: {error[2]}"


def conditions() -> Iterator[tuple[bool, str]]:
    # No proof uses the condition of a `require`.
    _, condition, text = next(
        without_each("require", (FORMAL / "Mmcheck/Rules/Forced.lean").read_text("utf-8"))
    )
    error = first_error(text)
    yield error is None, f"control, without `{condition}`: {error or 'compiles'}"
    if error:
        return
    for path in sorted(FORMAL.glob("Mmcheck/**/*.lean")):
        for line, condition, text in without_each("establish", path.read_text("utf-8")):
            error = first_error(text)
            place = f"{path.relative_to(FORMAL)}:{line}"
            yield error is not None, f"{place}, without `{condition}`: {error or 'compiles'}"


def premises() -> Iterator[tuple[bool, str]]:
    for module, shortcuts in SHORTCUTS.items():
        text = (FORMAL / f"Mmcheck/{module}.lean").read_text("utf-8")
        error = first_error(text)
        yield error is None, f"control, {module} as it is: {error or 'compiles'}"
        for name, old, new in shortcuts:
            if text.count(old) != 1:
                raise SystemExit(f"{module}.lean has changed: it must hold `{old}` once")
            error = first_error(text.replace(old, new))
            yield error is not None, f"{module}, {name}: {error or 'compiles'}"


def plants() -> Iterator[tuple[bool, str]]:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        shutil.copytree(FORMAL, copy / "formal", ignore=shutil.ignore_patterns(".toolchain"))
        shutil.copytree(ROOT / "tests/frozen/format2", copy / "certs")
        shutil.copy(ROOT / "Makefile", copy)
        module = copy / "formal/Mmcheck/Verify.lean"
        original = module.read_text("utf-8")
        if (original.count(THEOREM), original.count(PROOF)) != (1, 1):
            raise SystemExit("Verify.lean has changed: say where the plants go")
        for name, (before, tactic, answer) in PLANTS.items():
            planted = original.replace(THEOREM, before).replace(PROOF, f"  {tactic}\n{PROOF}")
            module.write_text(planted, "utf-8")
            result = subprocess.run(
                ["make", "verify-formal"], cwd=copy, capture_output=True, encoding="utf-8"
            )
            said = re.findall(r"^(?:verify\.sh: .*|VERIFIED)$", result.stdout + result.stderr, re.M)
            as_wanted = (result.returncode == 0) == (answer is None)
            as_wanted &= len(said) == 1 and (answer or "VERIFIED") in said[0]
            yield as_wanted, f"{name}: exit {result.returncode}, {said}"


def main() -> int:
    trials = {"conditions": conditions, "premises": premises, "plants": plants}
    chosen = sys.argv[1:] or list(trials)
    os.environ["PATH"] = f"{FORMAL / '.toolchain/bin'}{os.pathsep}{os.environ['PATH']}"
    if not (set(chosen) <= set(trials) and shutil.which("lake") and (FORMAL / ".lake").is_dir()):
        print(__doc__, file=sys.stderr)
        return 2
    outcomes = []
    for name in chosen:
        for as_wanted, text in trials[name]():
            print("ok    " if as_wanted else "FAILED", text, flush=True)
            outcomes.append(as_wanted)
    print(f"{sum(outcomes)} of {len(outcomes)} trials went as they should")
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
