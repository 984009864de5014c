"""Problems from a user's files, as the command line and the notebooks describe them."""

from pathlib import Path
from typing import Any

from dynsub.base.checks import existing_file
from dynsub.base.errors import InputError
from dynsub.base.graph import Graph
from dynsub.formats import read_amounts, read_graph_file
from dynsub.formats.amounts import priced_names
from dynsub.formats.sets import Sets, read_sets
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
    weights: Path | None = None,
    items: str | None = None,
    **how_to_read: Any,
) -> list[Problem]:
    """A problem on one file for each named cost or cost file.

    `kind` is "coverage" or "influence" on a graph, or "sets". `weights` is a file as well.
    """
    data: Graph | Sets
    if kind == "sets":
        priced = [priced_names(source) for source in costs if isinstance(source, Path)]
        data = read_sets(path, items, set().union(*priced))
        sides = {"cost": (data.items, "item"), "weight": (data.elements, "element")}
    else:
        with_weights = kind == "influence" and probability is None
        data = read_graph_file(path, weights=with_weights, **how_to_read)
        sides = dict.fromkeys(("cost", "weight"), (data.names, "node"))

    def by_name(what: str, source: Any) -> Any:
        if not isinstance(source, Path):
            return source
        names, owner = sides[what]
        amounts = read_amounts(source, [str(name) for name in names], what, owner)
        return dict(zip(names, amounts.tolist(), strict=True))

    if kind == "influence":
        assert isinstance(data, Graph)
        options: dict[str, Any] = {"probability": probability, "estimator": estimator}
        options |= {"seed": seed, "accuracy": accuracy, "memory": memory}
        return [influence(data, by_name("cost", source), **options) for source in costs]
    worth = by_name("weight", weights)
    return [coverage(data, by_name("cost", source), seed=seed, weights=worth) for source in costs]
