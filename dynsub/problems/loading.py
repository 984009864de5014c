"""Problems from a user's files, as the command line and the notebooks describe them."""

from pathlib import Path
from typing import Any

from dynsub.base.errors import InputError
from dynsub.formats import read_graph_file
from dynsub.problems.builders import coverage, influence
from dynsub.problems.costs.named import COSTS
from dynsub.problems.problem import Problem


def cost_source(name: str, given: Any) -> str | Path:
    if str(given).lower() in COSTS:
        return str(given).lower()
    if not Path(str(given)).expanduser().is_file():
        raise InputError(f"{name} {str(given)!r} is neither a file nor one of {', '.join(COSTS)}")
    return Path(str(given)).expanduser()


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
    within: float | None = None,
    **how_to_read: Any,
) -> list[Problem]:
    """A problem on one file for each named cost or cost file.

    `kind` is "coverage" or "influence" on a graph, or "sets". `weights` is a file as well.
    """
    # The paper's own experiments do without these readers.
    from dynsub.formats.amounts import listed_in, read_amounts
    from dynsub.formats.pairs import Clues, Listed
    from dynsub.formats.sets import read_sets

    data: Any
    if kind == "sets":
        priced = listed_in(costs[0], "cost") if isinstance(costs[0], Path) else Listed()
        weighed = listed_in(weights, "weight") if weights else Listed()
        data = read_sets(path, Clues(items, within, priced, weighed))
        sides = {"cost": (data.items, "item", data.headings[0])}
        sides["weight"] = data.elements, "element", data.headings[1]
    else:
        with_weights = kind == "influence" and probability is None
        data = read_graph_file(path, weights=with_weights, **how_to_read)
        sides = dict.fromkeys(("cost", "weight"), (data.names, "node", ""))

    def by_name(what: str, source: Any) -> Any:
        if not isinstance(source, Path):
            return source
        names, owner, heading = sides[what]
        amounts = read_amounts(source, [str(name) for name in names], what, owner, heading)
        return dict(zip(names, amounts.tolist(), strict=True))

    if kind == "influence":
        options: dict[str, Any] = {"probability": probability, "estimator": estimator}
        options |= {"seed": seed, "accuracy": accuracy, "memory": memory}
        return [influence(data, by_name("cost", source), **options) for source in costs]
    worth = by_name("weight", weights)
    return [coverage(data, by_name("cost", source), seed=seed, weights=worth) for source in costs]
