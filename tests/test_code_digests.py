"""A stored run or kernel must not outlive any code that made it."""

import ast

import networkx as nx
import numba
import plain
import pytest

import dynsub
from dynsub.algorithms.pomc import evolve
from dynsub.base import code_digests
from dynsub.base.code_digests import SOURCES, code_digest, imported_by


def test_the_search_for_imports_finds_what_a_parser_finds():
    for module, source in SOURCES.items():
        parsed = set()
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.ImportFrom):
                parsed |= {node.module, *(f"{node.module}.{x.name}" for x in node.names)}
            elif isinstance(node, ast.Import):
                parsed |= {x.name for x in node.names}
        assert set(imported_by(module)) == parsed & SOURCES.keys() - {"dynsub"}, module


def test_an_unknown_module_is_an_error_and_not_left_out():
    with pytest.raises(LookupError, match="moved"):
        code_digest("dynsub.algorithms.pomc", "dynsub.moved")


def test_a_module_outside_the_package_counts():
    assert code_digest("dynsub.base.graph", plain.__name__) != code_digest("dynsub.base.graph")


@pytest.mark.parametrize(
    ("module", "stale"),
    [
        ("problems.coverage.objective", True),
        ("problems.costs.additive", True),
        ("algorithms.variation", True),
        ("algorithms.eamc", False),
        ("experiment.style", False),
    ],
)
def test_a_kernel_is_compiled_again_once_any_of_its_steps_changes(monkeypatch, module, stale):
    signature = (numba.typeof(dynsub.coverage(nx.path_graph(3)).evaluator()),)
    codegen, name = evolve.targetctx.codegen(), f"dynsub.{module}"
    before = evolve._cache.locate(signature, codegen)
    with monkeypatch.context() as patch:
        patch.setitem(code_digests.SOURCES, name, SOURCES[name] + b"# later")
        code_digest.cache_clear()
        after = evolve._cache.locate(signature, codegen)
    code_digest.cache_clear()
    assert (before != after) == stale
