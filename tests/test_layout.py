"""Imports go one way, and the library knows no algorithm by name."""

import ast
import re

import pytest
from support import ROOT

from dynsub.algorithms.lineup import NAMES

PACKAGE = ROOT / "dynsub"
LIBRARY = ["base", "compiled", "formats", "problems", "algorithms", "execution", "experiment"]
UPWARDS = [*LIBRARY, "paper", "api", "notebook_helpers", "reproduce", "cli", "__init__", "__main__"]


def nodes_of(part, but=None):
    paths = [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]
    paths = [path for path in paths if path.name != but]
    assert paths
    return [node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))]


def test_every_part_of_the_package_has_its_place():
    parts = {path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py")}
    assert {part.removesuffix(".py") for part in parts} == set(UPWARDS)


@pytest.mark.parametrize("part", UPWARDS)
def test_a_part_imports_nothing_above_it(part):
    imported = set()
    for node in nodes_of(part):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0
            imported |= {f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
    ours = {f"{x}.__init__".split(".")[1] for x in imported if re.match(r"dynsub\b", x)}
    if part == "cli":
        ours.discard("__version__")
    assert ours <= set(UPWARDS[: UPWARDS.index(part) + 1])


@pytest.mark.parametrize("part", ["problems", "execution", "experiment"])
def test_no_algorithm_is_asked_for_by_name(part):
    nodes = nodes_of(part, but="style.py")  # it gives each its colour
    assert not {x.value for x in nodes if isinstance(x, ast.Constant)} & set(NAMES)
