"""Problems from a user's graph, sets or functions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from dynsub.base import checks
from dynsub.base.checks import amount, choice, whole
from dynsub.base.errors import InputError
from dynsub.base.graph import Graph, check_size, name_order
from dynsub.base.names import near_match
from dynsub.formats.text import composed
from dynsub.problems.costs.additive import Additive
from dynsub.problems.costs.named import COSTS, node_costs
from dynsub.problems.coverage.objective import Coverage
from dynsub.problems.coverage.weighted import WeightedCoverage
from dynsub.problems.functions import PythonFunction
from dynsub.problems.influence.objective import ESTIMATORS as NOISY_ESTIMATORS
from dynsub.problems.influence.objective import Influence
from dynsub.problems.problem import Problem

if TYPE_CHECKING:
    from dynsub.formats.objects import GraphLike
    from dynsub.formats.sets import Sets

ESTIMATORS, WEIGHTED = (*NOISY_ESTIMATORS, "reverse"), "weighted"
SetFunction = Callable[[frozenset[Any]], float]
Amounts = Mapping[Any, float] | Sequence[float]
Cost = str | Amounts | SetFunction
Covering: TypeAlias = "GraphLike | Mapping[Any, Iterable] | Sequence[Iterable] | np.ndarray | Sets"


def coverage(
    graph: Covering,
    cost: Cost = "cardinality",
    *,
    seed: int = 0,
    weights: Amounts | None = None,
    items: str | None = None,
    within: float | None = None,
) -> Problem:
    """Maximum coverage: choose items so that together they cover as many elements as possible.

    In a graph the nodes are both items and elements, and a node covers itself and its successors.
    In a family of sets they are different things, such as sites and the zones that they serve.

    Parameters
    ----------
    graph : graph or sets
        A graph is a networkx graph, a file's path, a square scipy sparse matrix, or a DataFrame
        with a row for each arc. Sets are a mapping from each item to its elements, a list of sets,
        or a matrix of zeros and ones with a row for each item. With `items`, any file, DataFrame
        or matrix is read as sets. A missing value is no element.
    cost : str, mapping or callable
        "cardinality" (each item costs 1), "random" (up to 1), or on a graph "outdegree" (1, and 1
        more for each successor beyond six). Or else each item's cost, in a mapping, a Series or a
        DataFrame of one column, or in a list if the items are numbered from 0. Or a function of a
        frozenset of items.
    seed : int
        The seed of the "random" costs.
    weights : mapping, optional
        What covering each element is worth, in the same forms as each item's cost. Without it,
        each is worth 1.
    items : str, optional
        Where the items are. In a table of zeros and ones, or of True and False, they are its
        "rows" or its "columns". A table with a row for each item and element that it covers needs
        "pairs", or the heading of the items' column.
    within : float, optional
        For a table with a row for each item, element and distance: an item covers the elements
        that are at most this far away. A missing distance is out of reach.

    Returns
    -------
    Problem
        To pass to `solve`, `Tracker` or `compare`.

    Examples
    --------
    >>> import dynsub
    >>> serves = {"North": ["a", "b", "c"], "South": ["c", "d"]}
    >>> town = dynsub.coverage(serves, {"North": 5, "South": 3})
    >>> dynsub.solve(town, [4, 8], "GGA")["value"].tolist()
    [2.0, 4.0]

    The same from a table in which a row is a zone, and a column is a site:

    >>> import pandas as pd
    >>> table = pd.DataFrame({"North": [1, 1, 1, 0], "South": [0, 0, 1, 1]}, index=list("abcd"))
    >>> dynsub.coverage(table, items="columns").items
    ('North', 'South')
    """
    family = None if isinstance(graph, Graph) else as_family(graph, items, within, cost, weights)
    if family is None:
        arcs = as_graph(graph, with_probabilities=False)
        sets, elements = Coverage.from_graph(arcs), arcs.names
    else:
        arcs, elements = without_arcs(family.items), family.elements
        sets = Coverage(arcs.size, len(elements), family.owners, family.members)
        if isinstance(cost, str) and choice("cost", cost, COSTS) == "outdegree":
            raise InputError("the cost outdegree needs a graph; give each item's cost instead")
    objective = (
        sets if weights is None else WeightedCoverage(sets, additive("weight", weights, elements))
    )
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
    """Influence maximization: choose the nodes from which a cascade reaches the most others.

    In the independent cascade model, a node that has just become active gets one chance to
    activate each of its successors. A set is worth the expected number of active nodes at the end.

    Parameters
    ----------
    graph : graph
        A networkx graph, a file's path, a scipy sparse matrix, or a DataFrame with a row for each
        arc.
    cost : str, mapping or callable
        As for `coverage`.
    probability : float or "weighted", optional
        The chance that an arc activates its target, for all arcs. "weighted" is 1 over the
        in-degree of the target. Without it, each arc needs an attribute or column that is named
        as a probability, or else a weight. Weights that are all 1 do not count.
    estimator : {"fast", "literal", "reverse"}
        How a set's worth is estimated. The first two are noisy, as in the paper. "reverse" is for
        networks of real size, and draws its samples once. See docs/influence.md.
    seed : int
        The seed of the "random" costs, and of the samples of "reverse".
    accuracy : float, optional
        For "reverse": it samples until the spread of 50 strong nodes has this relative standard
        error (0.005).
    memory : float, optional
        For "reverse": the most megabytes that its samples may take (1000).

    Returns
    -------
    Problem
        To pass to `solve`, `Tracker` or `compare`.

    Examples
    --------
    >>> import dynsub, networkx as nx
    >>> chain = nx.DiGraph([("Ann", "Bob"), ("Bob", "Cy")])
    >>> dynsub.solve(dynsub.influence(chain, probability=0.9), [1], "GGA")["nodes"][0]
    ('Ann',)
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
            "the graph has no probabilities, or only weights of 1; add a probability column, or "
            "give all arcs one with --probability (in Python, probability=0.1)"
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
    if options and estimator != "reverse":
        raise InputError(f"{min(options)} applies to the estimator reverse only")
    if not 1e-6 <= options.get("accuracy", 0.5) < 1:
        raise InputError(f"accuracy is a share from 1e-6 to below 1, such as 0.01, not {accuracy}")
    return options


def spread_on(graph: Graph, estimator: str, seed: int = 0, **sampling: Any) -> Influence:
    assert graph.probabilities is not None
    if estimator == "reverse":
        from dynsub.problems.influence.reverse import ReverseInfluence  # not the paper's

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
    """Maximize any Python function of a set.

    Parameters
    ----------
    items : iterable
        What can be chosen. Ties go to the earlier item.
    objective : callable
        Takes a frozenset of items, and returns what it is worth.
    cost : str, mapping or callable
        "cardinality" (each item costs 1), each item's cost as for `coverage`, or a function of a
        frozenset of items that is 0 for the empty set.
    noisy : bool
        Set it if the objective can give two values for one set. Otherwise known values are reused.

    Returns
    -------
    Problem
        To pass to `solve`, `Tracker` or `compare`.

    Examples
    --------
    >>> import dynsub
    >>> def letters(words):
    ...     return len(set("".join(words)))
    >>> fruit = dynsub.problem(["fig", "pear", "apple"], letters)
    >>> dynsub.solve(fruit, [2], "GGA")["nodes"][0]
    ('fig', 'pear')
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


def as_family(given: Any, items: str | None, within: Any, cost: Any, weights: Any) -> Sets | None:
    """None if `given` stands for a graph."""
    from dynsub.formats.sets import Sets

    if isinstance(given, Sets):
        return given
    from dynsub.formats import set_objects  # slow to load, and the command line does without

    return set_objects.as_sets(given, items, within, cost, weights)


def as_graph(given: Any, with_probabilities: bool) -> Graph:
    if isinstance(given, Graph):
        return given
    from dynsub.formats import objects  # it loads networkx, pandas and scipy, which is slow

    return objects.as_graph(given, with_probabilities)


def without_arcs(names: tuple[Hashable, ...]) -> Graph:
    if not names or len(set(names)) < len(names):
        raise InputError("items must hold at least one item, and none twice")
    check_size(len(names), 0, "item")
    return Graph(names, np.zeros(0, np.uint32), np.zeros(0, np.uint32))


def additive(role: str, given: Any, names: tuple[Hashable, ...]) -> Additive:
    """From a mapping, a Series or a table of one column, or else from a list by number."""
    if hasattr(given, "columns"):
        if given.shape[1] != 1:
            advice = f'pass one column, as in table.set_index("name")["{role}"]'
            raise InputError(f"the table of {role}s has {given.shape[1]} columns; {advice}")
        given = given.iloc[:, 0]
    elif isinstance(given, list | tuple | np.ndarray):
        if len(given) != len(names) or set(names) != set(range(len(names))):
            rule = f"a list will do only for the names 0 to n - 1, with n {role}s"
            raise InputError(f"{role}s must map names to numbers; {rule}")
        given = dict(enumerate(checks.only_column(f"the {role}s", np.asarray(given))))
    if not hasattr(given, "keys"):
        raise InputError(f"{role}s must map names to numbers, not be a {type(given).__name__}")
    amounts, spellings = [], None
    for name in names:
        key = name
        if key not in given:
            spellings = spellings or {composed(x): x for x in given.keys()}  # noqa: SIM118
            if (key := spellings.get(composed(name))) is None:
                hint = near_match(name, set(spellings.values()) - set(names))
                raise InputError(f"the {role} of {name!r} is missing{hint}")
        amounts.append(amount(f"the {role} of {name!r}", given[key]))
    return Additive.from_amounts(amounts, role)


def as_cost(cost: Cost, graph: Graph, seed: int) -> Additive | PythonFunction:
    if isinstance(cost, str):
        return node_costs(graph, choice("cost", cost, COSTS), whole("seed", seed, least=0))
    if callable(cost):
        function = PythonFunction("cost", cost, graph.names)
        if function([]) != 0:
            raise InputError(f"the empty set must cost 0, not {function([]):g}")
        return function
    return additive("cost", cost, graph.names)
