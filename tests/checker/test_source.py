"""What an auditor is promised about the checker's source."""

import ast
import sys
import tomllib

import pytest

from tests.builders import ROOT

SOURCES = sorted((ROOT / "checker" / "mmcheck").rglob("*.py"))
CORE = sorted((ROOT / "checker" / "mmcheck" / "core").rglob("*.py"))
DEPENDENCIES = {"jsonschema", "msgpack", "numpy", "typer"}
INEXACT = {"float", "float16", "float32", "float64", "complex", "linalg", "sqrt", "divide", "mean"}
DYNAMIC = {"eval", "exec", "__import__", "import_module", "ctypes", "random", "__debug__"}
FLOAT_BY_DEFAULT = {"np.zeros", "np.ones", "np.empty", "np.eye", "np.identity"}

each_source = pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.name)


def nodes(path, kind):
    return [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, kind)]


def test_the_checker_imports_its_four_dependencies_and_nothing_else():
    modules = [alias.name for path in SOURCES for n in nodes(path, ast.Import) for alias in n.names]
    modules += [node.module for path in SOURCES for node in nodes(path, ast.ImportFrom)]
    packages = {module.partition(".")[0] for module in modules}
    assert packages - sys.stdlib_module_names == DEPENDENCIES | {"mmcheck"}
    project = tomllib.loads((ROOT / "checker" / "pyproject.toml").read_text())["project"]
    assert {line.partition(">")[0] for line in project["dependencies"]} == DEPENDENCIES


@each_source
def test_no_assert_float_or_hidden_code(path):
    assert not nodes(path, ast.Assert)
    assert not [n.value for n in nodes(path, ast.Constant) if isinstance(n.value, float | complex)]
    names = {n.id for n in nodes(path, ast.Name)} | {n.attr for n in nodes(path, ast.Attribute)}
    assert not names & (INEXACT | DYNAMIC)
    for call in nodes(path, ast.Call):
        if ast.unparse(call.func) in FLOAT_BY_DEFAULT:
            assert "dtype" in [keyword.arg for keyword in call.keywords], ast.unparse(call)


def test_a_slash_only_joins_paths():
    divisions = [
        ast.unparse(node)
        for path in SOURCES
        for node in nodes(path, ast.BinOp | ast.AugAssign)
        if isinstance(node.op, ast.Div)
    ]
    assert all(text.startswith(("path.parent /", "folder /", "files(")) for text in divisions)


def test_the_checker_stays_small():
    lines = {path: len(path.read_bytes().splitlines()) for path in SOURCES}
    assert sum(lines[path] for path in CORE) <= 2000 and sum(lines.values()) <= 2500


def test_the_core_imports_no_shell_no_typer_and_no_processes():
    modules = {alias.name for path in CORE for n in nodes(path, ast.Import) for alias in n.names}
    modules |= {node.module for path in CORE for node in nodes(path, ast.ImportFrom)}
    packages = {module.partition(".")[0] for module in modules}
    assert not packages & {"typer", "subprocess", "multiprocessing", "concurrent", "threading"}
    assert all(name.startswith("mmcheck.core") for name in modules if name.startswith("mmcheck"))


def test_the_core_loads_only_a_version_from_outside_its_folder():
    statements = ast.parse((ROOT / "checker" / "mmcheck" / "__init__.py").read_bytes()).body
    assert all(isinstance(statement.value, ast.Constant) for statement in statements)
