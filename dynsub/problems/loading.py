"""Problems from a user's files, as the command line and the notebooks describe them."""

from pathlib import Path
from typing import Any

from dynsub.checks import existing_file
from dynsub.errors import InputError
from dynsub.formats import read_amounts, read_graph_file
from dynsub.problems.builders import coverage, influence
from dynsub.problems.costs.named import COSTS
from dynsub.problems.problem import Problem


def cost_source(name: str, given: Any) -> str | Path:
    if str(given).lower() in COSTS:
        return str(given).lower()
    if not Path(str(given)).expanduser().is_file():
        raise InputError(f"{name} {str(given)!r} is neither a file nor one of {', '.join(COSTS)}")
    return existing_file(name, given)


def load_problems(
    kind: str,
    path: Path,
    costs: list[str | Path],
    *,
    probability: float | str | None = None,
    estimator: str = "fast",
    seed: int = 0,
    accuracy: float | None = None,
    memory: float | None = None,
    **how_to_read: Any,
) -> list[Problem]:
    """A coverage or influence problem on one graph file, for each named cost or cost file."""
    graph = read_graph_file(
        path, weights=kind == "influence" and probability is None, **how_to_read
    )
    problems = []
    for source in costs:
        cost: Any = source
        if isinstance(source, Path):
            amounts = read_amounts(source, [str(name) for name in graph.names])
            cost = dict(zip(graph.names, amounts.tolist(), strict=True))
        problems.append(
            coverage(graph, cost, seed=seed)
            if kind == "coverage"
            else influence(
                graph,
                cost,
                probability=probability,
                estimator=estimator,
                seed=seed,
                accuracy=accuracy,
                memory=memory,
            )
        )
    return problems
