"""Problems from a user's graph, sets or functions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import numpy as np

from dynsub import checks
from dynsub.checks import amount, choice, whole
from dynsub.errors import InputError
from dynsub.graph import MOST_ARCS, Graph, check_size, name_order
from dynsub.problems.costs.additive import Additive
from dynsub.problems.costs.named import COSTS, node_costs
from dynsub.problems.coverage.objective import Coverage
from dynsub.problems.coverage.weighted import WeightedCoverage
from dynsub.problems.functions import PythonFunction
from dynsub.problems.influence.objective import ESTIMATORS as NOISY_ESTIMATORS
from dynsub.problems.influence.objective import Influence
from dynsub.problems.influence.reverse import ReverseInfluence
from dynsub.problems.problem import Problem

if TYPE_CHECKING:
    from dynsub.formats.objects import GraphLike

ESTIMATORS, WEIGHTED = (*NOISY_ESTIMATORS, "reverse"), "weighted"
SetFunction = Callable[[frozenset[Any]], float]
Cost = str | Mapping[Any, float] | SetFunction
Covering: TypeAlias = "GraphLike | Mapping[Any, Iterable[Hashable]]"


def coverage(
    graph: Covering,
    cost: Cost = "cardinality",
    *,
    seed: int = 0,
    weights: Mapping[Any, float] | None = None,
) -> Problem:
    """Maximum coverage on a graph, where a node covers itself and its successors, or on sets.

    `graph` is a networkx graph, a file's path, a scipy sparse matrix or a pandas edge table; or
    else a mapping from each item to the elements that it covers. `weights` maps each element, or
    node, to what covering it is worth; without it, each is worth 1.
    `cost` is "cardinality", "outdegree" (on a graph), "random" (drawn from `seed`), a mapping from
    each item to its cost, or a function of a frozenset of items.
    """
    if is_mapping(graph):
        sets, elements = from_mapping(graph)
        arcs = without_arcs(tuple(graph.keys()))
        if isinstance(cost, str) and choice("cost", cost, COSTS) == "outdegree":
            raise InputError("the cost outdegree needs a graph; give a mapping of costs instead")
    else:
        arcs = as_graph(graph, with_probabilities=False)
        sets, elements = Coverage.from_graph(arcs), arcs.names
    objective = sets if weights is None else WeightedCoverage(sets, as_weights(weights, elements))
    return Problem("coverage", arcs.names, objective, as_cost(cost, arcs, seed))


def influence(
    graph: GraphLike,
    cost: Cost = "cardinality",
    *,
    probability: float | str | None = None,
    estimator: str = "fast",
    seed: int = 0,
    accuracy: float | None = None,
    memory: float | None = None,
) -> Problem:
    """Influence maximization under the independent cascade model.

    `graph` is a networkx graph, a file's path, a scipy sparse matrix or a pandas edge table.
    Each arc fires with `probability` or, if that is None, with its "probability" attribute (or
    else its "weight"). The probability "weighted" is 1 over the in-degree of the arc's target.
    `cost` is as for `coverage`.

    `estimator` is "fast" or "literal", which are noisy as in the paper, or "reverse", for networks
    of real size. That one draws samples from `seed`, once, until the spread of 50 strong nodes has
    the relative standard error `accuracy` (0.005), or the samples take `memory` MB (1000).
    """
    estimator = choice("estimator", estimator, ESTIMATORS)
    sampling = sampling_options(estimator, accuracy, memory)
    arcs = as_graph(graph, with_probabilities=probability is None)
    if probability is not None:
        chance = arc_probability("probability", probability)
        arcs = (
            arcs.with_weighted_cascade()
            if chance == WEIGHTED
            else replace(arcs, probabilities=np.full(len(arcs.targets), chance))
        )
    if arcs.probabilities is None:
        raise InputError(
            "the graph has no probabilities; add a probability column, or set one for all arcs "
            "with the option probability"
        )
    objective = spread_on(arcs, estimator, seed, **sampling)
    return Problem("influence", arcs.names, objective, as_cost(cost, arcs, seed))


def arc_probability(name: str, given: Any) -> float | str:
    if isinstance(given, str) and given.strip().isalpha():
        if given.strip().lower() == WEIGHTED:
            return WEIGHTED
        raise InputError(f"{name} must be a finite number or {WEIGHTED}, not {given!r}")
    return checks.probability(name, given)


def sampling_options(estimator: str, accuracy: Any, memory: Any) -> dict[str, Any]:
    given = {"accuracy": accuracy, "memory": memory}
    options = {name: amount(name, x) for name, x in given.items() if x is not None}
    for name in options if estimator != "reverse" else ():
        raise InputError(f"{name} applies to the estimator reverse only")
    if not 1e-6 <= options.get("accuracy", 0.5) < 1:
        raise InputError(f"accuracy is a share from 1e-6 to below 1, such as 0.01, not {accuracy}")
    return options


def spread_on(graph: Graph, estimator: str, seed: int = 0, **sampling: Any) -> Influence:
    assert graph.probabilities is not None
    if estimator == "reverse":
        arrays = graph.starts, graph.targets, graph.probabilities
        return ReverseInfluence(*arrays, seed=whole("seed", seed, least=0), **sampling)
    try:
        return Influence.from_graph(graph, estimator)
    except InputError as error:
        raise InputError(f"{error}; the estimator reverse takes larger graphs") from None


def problem(
    items: Iterable[Hashable],
    objective: SetFunction,
    cost: Cost = "cardinality",
    *,
    noisy: bool = False,
) -> Problem:
    """Maximize any function of a frozenset of `items`. Ties go to the earlier item.

    Set `noisy` if the objective can give two values for one set; otherwise known values are reused.
    `cost` is "cardinality", a mapping from each item to its cost, or a function of a frozenset.
    """
    names = tuple(sorted(items, key=name_order) if isinstance(items, set | frozenset) else items)
    no_arcs = without_arcs(names)
    if not callable(objective):
        raise InputError(f"the objective must be a function of a set, not {objective!r}")
    if isinstance(cost, str):
        choice("cost", cost, ["cardinality"])
    function = PythonFunction("objective", objective, names, bool(noisy))
    return Problem("custom", names, function, as_cost(cost, no_arcs, 0))


def as_problem(given: Problem | Covering) -> Problem:
    return given if isinstance(given, Problem) else coverage(given)


def is_mapping(given: Any) -> TypeGuard[Mapping[Any, Any]]:
    """A pandas Series counts as one."""
    return isinstance(given, Mapping) or (
        hasattr(given, "items") and getattr(given, "ndim", 0) == 1
    )


def as_graph(given: Any, with_probabilities: bool) -> Graph:
    if isinstance(given, Graph):
        return given
    from dynsub.formats import objects  # it loads networkx, pandas and scipy, which is slow

    return objects.as_graph(given, with_probabilities)


def without_arcs(names: tuple[Hashable, ...]) -> Graph:
    if not names or len(set(names)) < len(names):
        raise InputError("items must hold at least one item, and none twice")
    check_size(len(names), 0)
    return Graph(names, np.zeros(0, np.uint32), np.zeros(0, np.uint32))


def from_mapping(covers: Any) -> tuple[Coverage, tuple[Hashable, ...]]:
    """Elements are numbered by name, since a set of strings has another order in each process."""
    sets = []
    for item, covered in covers.items():
        try:
            if isinstance(covered, str | bytes):
                raise TypeError  # it would be taken letter by letter
            sets.append(set(covered))
        except TypeError:
            raise InputError(
                f"the item {item!r} must cover a list or set of elements, not {covered!r:.60}"
            ) from None
    if (pairs := sum(map(len, sets))) > MOST_ARCS:
        raise InputError(f"the items list {pairs:,} elements, but the limit is {MOST_ARCS:,}")
    names = tuple(sorted(set().union(*sets), key=lambda x: (name_order(x), repr(x))))
    number = {name: i for i, name in enumerate(names)}
    owners = np.repeat(np.arange(len(sets), dtype=np.uint32), [len(x) for x in sets])
    elements = np.array([i for x in sets for i in sorted(map(number.__getitem__, x))], np.uint32)
    return Coverage(len(sets), len(names), owners, elements), names


def amounts_of(role: str, given: Any, names: tuple[Hashable, ...]) -> list[float]:
    for name in names:
        if name not in given:
            raise InputError(f"the {role} of {name!r} is missing")
    return [amount(f"the {role} of {name!r}", given[name]) for name in names]


def as_weights(weights: Any, elements: tuple[Hashable, ...]) -> Additive:
    if not hasattr(weights, "keys"):
        raise InputError(f"weights must map elements to numbers, not be a {type(weights).__name__}")
    amounts = amounts_of("weight", weights, elements)
    try:
        return Additive.from_amounts(amounts or [0])
    except InputError as error:
        raise InputError(str(error).replace("the costs", "the weights")) from None


def as_cost(cost: Cost, graph: Graph, seed: int) -> Additive | PythonFunction:
    if isinstance(cost, str):
        return node_costs(graph, choice("cost", cost, COSTS), whole("seed", seed, least=0))
    if callable(cost):
        function = PythonFunction("cost", cost, graph.names)
        if function([]) != 0:
            raise InputError(f"the empty set must cost 0, not {function([]):g}")
        return function
    if not hasattr(cost, "keys"):
        raise InputError(f"cost must be a name, a mapping or a function, not {type(cost).__name__}")
    return Additive.from_amounts(amounts_of("cost", cost, graph.names))
