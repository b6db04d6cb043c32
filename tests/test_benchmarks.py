"""The benchmarks are not run here, so a name that moves in the package would break them unseen."""

import ast
from importlib import import_module
from pathlib import Path

import pytest

SCRIPTS = [*Path(__file__).parent.parent.glob("benchmarks/*.py"), *Path(__file__).parent.parent.glob("docs/**/*.py")]


def exists(module, name):
    package = import_module(module)
    return hasattr(package, name) or import_module(f"{module}.{name}") is not None


@pytest.mark.parametrize("script", sorted(SCRIPTS), ids=lambda script: script.name)
def test_what_a_script_imports_from_the_package_exists(script):
    for node in ast.walk(ast.parse(script.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("platecli"):
            assert all(exists(node.module, alias.name) for alias in node.names)
