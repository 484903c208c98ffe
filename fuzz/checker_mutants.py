"""Mutation testing of the checker's rules and algebra, with mutmut's operators and a few more.

    python fuzz/checker_mutants.py [--again] [FUNCTION...]

Exits 1 unless the mutants that survive are exactly those in checker_mutants.toml. A mutant exists
only in the memory of a forked process, which runs the tests that reach it, likeliest killer first.
`--again` tries only the survivors of the last run that are not listed.
"""

import argparse
import difflib
import inspect
import os
import re
import resource
import signal
import sys
import time
import tomllib
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import Any

import libcst as cst
import libcst.matchers as m
import pytest
from _pytest.runner import runtestprotocol
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

from mmcheck.core import verify

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = Path(verify.__file__).parent
CONFIGURATION = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
UNLISTED = ROOT / "out" / "fuzz" / "surviving-mutants.txt"
OPPOSITES = {"all": "any", "any": "all", "min": "max", "max": "min", "minimum": "maximum"}


def weakenings(node: Any) -> Iterator[cst.CSTNode]:
    """What mutmut leaves out: a check, half a condition or a reduction that is simply missing."""
    if m.matches(node, m.Expr(m.Call()) | m.Raise() | m.Assign([m.AssignTarget(m.Subscript())])):
        yield cst.Pass()
    if m.matches(node, m.BooleanOperation() | m.BinaryOperation(operator=m.BitAnd() | m.BitOr())):
        yield from (node.left, node.right)
    if m.matches(node, m.ComparisonTarget(m.Equal())):
        yield node.with_changes(operator=cst.LessThanEqual())
        yield node.with_changes(operator=cst.GreaterThanEqual())
    if m.matches(node, m.Name()) and node.value in OPPOSITES:
        yield cst.Name(OPPOSITES[node.value])
    cleaning = m.Attribute(attr=m.Name("reduce") | m.Name("normalise") | m.Name("elements"))
    if m.matches(node, m.Call(cleaning, [m.Arg()])):
        yield node.args[0].value.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


@dataclass
class Mutant:
    function: FunctionType
    name: str  # the function and its changed line, so that it survives edits elsewhere
    source: str
    lines: range

    def install(self) -> None:
        module = compile(self.source, "mutant", "exec")
        self.function.__code__ = next(c for c in module.co_consts if isinstance(c, CodeType))


def mutants_of(path: Path, wanted: tuple[str, ...]) -> Iterator[Mutant]:
    module = import_module(".".join(path.relative_to(PACKAGE.parent.parent).with_suffix("").parts))
    wrapper = MetadataWrapper(cst.parse_module(path.read_bytes()))
    positions, render = wrapper.resolve(PositionProvider), wrapper.module.code_for_node
    for name, definition in functions(wrapper.module.body):
        prefix, original = f"{path.stem}.{name}: ", render(definition)
        if not any(prefix.startswith(text) or text.startswith(prefix) for text in wanted):
            continue
        function = inspect.unwrap(attrgetter(name)(module))
        function = getattr(function, "func", function)  # of a cached property
        # Subscripts in capitals mean the same to einsum.
        seen = {
            original.replace(text, text.upper()) for text in re.findall(r'"\S+->\w+"', original)
        }
        for node, statement in nodes(definition.body, definition):
            found = [op(node) for kind, _, op in mutation_operators if isinstance(node, kind)]
            for changed in (new for group in [*found, weakenings(node)] for new in group):
                source = render(definition.deep_replace(node, changed))
                if source not in seen:
                    seen.add(source)
                    lines = range(
                        positions[statement].start.line, positions[statement].end.line + 1
                    )
                    label = prefix + change(original, source)
                    yield Mutant(function, label, source, lines)


def functions(body: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for node in body:
        if isinstance(node, cst.FunctionDef):
            yield prefix + node.name.value, node
        elif isinstance(node, cst.ClassDef):
            yield from functions(node.body.body, f"{node.name.value}.")


def nodes(node: cst.CSTNode, statement: cst.CSTNode) -> Iterator[tuple[Any, cst.CSTNode]]:
    """Each node that runs, with the statement that it is in."""
    statement = node if isinstance(node, cst.BaseStatement) else statement
    if not isinstance(node, cst.Annotation | cst.BaseParenthesizableWhitespace):
        yield node, statement
        for child in node.children:
            yield from nodes(child, statement)


def change(original: str, mutated: str) -> str:
    lines = list(difflib.unified_diff(original.splitlines(), mutated.splitlines(), n=0))[3:]
    old, new = (
        " ".join(line[1:].partition("  #")[0].strip() for line in lines if line[0] == sign)
        for sign in "-+"
    )
    return f"without {old}" if new in ("", "pass") else new


class Runner:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, mutants: list[Mutant]) -> None:
        self.mutants, self.survivors = mutants, []
        self.reached: dict[tuple[str, int], set[int]] = defaultdict(set)
        self.verdicts: Counter[str] = Counter()
        self.answer: int | None = None  # in a mutant's process, the pipe to its parent

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        self.items = session.items
        remember_valid_records()
        for number in range(len(self.items)):
            self.trace(number)
        self.costs = [self.cost(item) for item in self.items]
        kills: dict[Any, Counter[int]] = defaultdict(Counter)
        for mutant in self.mutants:
            file, here = mutant.function.__code__.co_filename, kills[mutant.function]
            tests = set().union(*(self.reached[file, line] for line in mutant.lines))
            verdict = self.attempt(mutant, sorted(tests, key=lambda n: (-here[n], self.costs[n])))
            if verdict.isdigit():
                here[int(verdict)] += 1
            else:
                print(f"{verdict}: {mutant.name}", flush=True)
            if verdict == "survived":
                self.survivors.append(mutant.name)
            self.verdicts["failed a test" if verdict.isdigit() else verdict] += 1
        return True

    def trace(self, number: int) -> None:
        def on_line(frame: FrameType, *_: Any) -> Any:
            self.reached[frame.f_code.co_filename, frame.f_lineno].add(number)
            return on_line

        package = str(PACKAGE)
        sys.settrace(lambda f, *_: on_line if f.f_code.co_filename.startswith(package) else None)
        self.cost(self.items[number])
        sys.settrace(None)

    def cost(self, item: pytest.Item) -> float:
        started = time.process_time()
        if any(report.failed for report in runtestprotocol(item, log=False)):
            pytest.exit(f"{item.nodeid} fails without any mutant")
        return time.process_time() - started

    def attempt(self, mutant: Mutant, tests: list[int]) -> str:
        """The number of the test that kills the mutant, or what else became of it."""
        reading, writing = os.pipe()
        if (child := os.fork()) == 0:
            try:
                self.answer = writing
                resource.setrlimit(resource.RLIMIT_AS, (CONFIGURATION["mebibytes"] << 20,) * 2)
                warnings.simplefilter("ignore")
                mutant.install()
                for number in tests:
                    allowed = CONFIGURATION["seconds"] + 10 * self.costs[number]
                    signal.setitimer(signal.ITIMER_PROF, allowed)
                    runtestprotocol(self.items[number], log=False)
                os.write(writing, b"survived")
            except SyntaxError:
                os.write(writing, b"did not compile")
            except Exception:  # pytest catches what a test raises, so this one tested nothing
                os.write(writing, b"survived")
            finally:
                os._exit(0)
        os.close(writing)
        with open(reading) as pipe:
            verdict = pipe.read()
        os.waitpid(child, 0)
        return verdict or "ran out of time or crashed"

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: Any) -> None:
        # Leaves before pytest spends its time on a traceback.
        if self.answer and call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            os.write(self.answer, str(self.items.index(item)).encode())
            os._exit(0)


def remember_valid_records() -> None:
    """Validating against the schema is most of a small test's time, and no mutant touches it."""
    validate, valid = verify.validate, set()

    def validate_once(record: dict[str, Any]) -> None:
        if (text := repr(record)) not in valid:
            validate(record)
            valid.add(text)

    verify.validate = validate_once


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("functions", nargs="*", help="such as span, or tree.Stack.mirror")
    parser.add_argument("--again", action="store_true")
    options = parser.parse_args()
    wanted = tuple(
        UNLISTED.read_text().splitlines() if options.again else options.functions or [""]
    )
    paths = [path for pattern in CONFIGURATION["sources"] for path in sorted(PACKAGE.glob(pattern))]
    mutants = [x for path in paths for x in mutants_of(path, wanted) if x.name.startswith(wanted)]
    if not mutants:
        sys.exit("no mutant matches")
    runner = Runner(mutants)
    os.chdir(ROOT)
    if pytest.main(["-qq", "--assert=plain", "--capture=no", *CONFIGURATION["tests"]], [runner]):
        sys.exit(2)

    listed = [name for group in CONFIGURATION["equivalent"] for name in group["mutants"]]
    unlisted = [name for name in runner.survivors if name not in listed]
    stale = [name for name in listed if name.startswith(wanted) and name not in runner.survivors]
    UNLISTED.parent.mkdir(parents=True, exist_ok=True)
    UNLISTED.write_text("".join(f"{name}\n" for name in unlisted))
    print(*(f"not listed: {name}\n" for name in unlisted), sep="", end="")
    print(*(f"listed, but no survivor: {name}\n" for name in stale), sep="", end="")
    print(f"{len(mutants)} mutants:", ", ".join(f"{n} {v}" for v, n in runner.verdicts.items()))
    sys.exit(1 if unlisted or stale else 0)


if __name__ == "__main__":
    main()
