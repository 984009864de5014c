"""`dynsub solve`: its options, and its answers as CSV."""

import argparse
import io
import os
import re
import sys
import warnings
from pathlib import Path
from typing import Any

from dynsub.base.checks import amount, choice, existing_file, parts, whole
from dynsub.base.errors import InputError
from dynsub.base.names import name_list, quoted

ONLY_FOR = {
    **dict.fromkeys(["probability", "estimator", "accuracy", "memory"], ("influence",)),
    **dict.fromkeys(["undirected", "format", "names"], ("coverage", "influence")),
    "weights": ("coverage", "sets"),
    **dict.fromkeys(["items", "within"], ("sets",)),
}


def add_options(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=solve)
    add = command.add_argument
    add(
        "graph",
        metavar="FILE",
        help="a graph (an edge list, a matrix, DIMACS, GraphML, GML, GEXF or Pajek), or with "
        "--problem sets, item,element rows or a table of zeros and ones",
    )
    add(
        "--problem",
        default="coverage",
        choices=["coverage", "influence", "sets"],
        help="coverage (default) or influence on a graph, or sets: coverage in which items and "
        "elements are different things, such as sites and zones",
    )
    add(
        "--cost",
        default="cardinality",
        help="cardinality (default), outdegree, random, or a file of name,cost rows",
    )
    add("--weights", metavar="FILE", help="for coverage and sets: a file of name,weight rows")
    add(
        "--items",
        metavar="WHERE",
        help="for sets: rows or columns of a table of zeros and ones, or the heading of the "
        "items among pairs",
    )
    add("--within", metavar="D", help="for sets with distances: keep the pairs at most D apart")
    add("--budgets", help="such as 500,480,520, or a file with one a line")
    add(
        "--algorithm",
        help="such as tracker, exact, gga, adgga, pomc, eamc, nsga2, or your own mine.py:search "
        "(default: tracker, or gga with --estimator reverse)",
    )
    add("--bound", action="store_true", help="add an upper bound on the optimum")
    add(
        "--evaluations",
        default="auto",
        metavar="N",
        help="for each budget (default: auto, which is 10000, or more if the tracker needs them)",
    )
    add("--seed", default=0, metavar="S", help="default: 0")
    add("--undirected", action="store_true", help="read each edge as two arcs")
    add(
        "--format",
        help="edges, counted, matrix, dimacs, mtx, graphml, gml, gexf or pajek, where in doubt",
    )
    add(
        "--names",
        metavar="ATTRIBUTE",
        help="name the nodes by this attribute, such as name or label",
    )
    add("--probability", metavar="P", help="for influence: on every arc; weighted is 1 / in-degree")
    add("--estimator", help="for influence: fast (default), literal, or reverse for real networks")
    add("--accuracy", metavar="SHARE", help="for reverse: the relative error (default: 0.005)")
    add("--memory", metavar="MB", help="for reverse: the cap on its samples (default: 1000)")
    for name in ("algorithm", "budgets", "evaluations", "weights"):
        # Such an abbreviation worked until a second flag came to start with its letter.
        add(f"--{name[0]}", dest=name, help=argparse.SUPPRESS)


def solve(options: argparse.Namespace) -> None:
    from dynsub.api import solving
    from dynsub.api.tracking import evaluations_or_auto
    from dynsub.problems.builders import ESTIMATORS, arc_probability, sampling_options
    from dynsub.problems.loading import cost_source, load_problems

    path, cost = existing_file("graph", options.graph), cost_source("cost", options.cost)
    if options.budgets is None:
        raise InputError("--budgets is required, such as --budgets 50 (see dynsub solve --help)")
    for name, problems in ONLY_FOR.items():
        if options.problem not in problems and getattr(options, name) not in (None, False):
            raise InputError(f"--{name} applies to --problem {' or '.join(problems)} only")
    weights = None if options.weights is None else existing_file("--weights", options.weights)
    estimator = choice("--estimator", options.estimator or "fast", ESTIMATORS)
    if options.bound and options.problem == "influence" and estimator != "reverse":
        raise InputError("--bound needs --problem coverage or sets, or else --estimator reverse")
    sampling = sampling_options(estimator, options.accuracy, options.memory)
    seed, chance = whole("seed", options.seed, least=0), options.probability
    chance = None if chance is None else arc_probability("probability", chance)
    usual = "gga" if estimator == "reverse" else "tracker"
    algorithm = solving.solver_from(usual if options.algorithm is None else options.algorithm)
    evaluations = evaluations_or_auto("--evaluations", options.evaluations)
    budgets = budgets_from(options.budgets)
    (problem,) = load_problems(
        options.problem,
        path,
        [cost],
        probability=chance,
        estimator=estimator,
        seed=seed,
        **sampling,
        weights=weights,
        items=options.items,
        within=None if options.within is None else amount("--within", options.within),
        undirected=options.undirected,
        format=options.format,
        names=options.names,
    )
    with warnings.catch_warnings(action="always", category=UserWarning):
        warnings.showwarning = show_warning
        answers = solving.rows(problem, budgets, algorithm, evaluations, seed, options.bound)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    print(*answers[0], sep=",")
    for row in answers:
        fields = (quoted(name_list(x)) if key == "nodes" else f"{x:.15g}" for key, x in row.items())
        print(*fields, sep=",")
    sys.stdout.flush()


def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print("dynsub: warning:", message, file=sys.stderr, flush=True)


def budgets_from(given: str) -> list[float]:
    from dynsub.formats.amounts import read_budgets

    try:
        numbers = [float(part) for part in given.split(",")]
    except ValueError:
        if not os.path.exists(given):
            raise InputError(
                f"--budgets {given!r} is neither a file nor numbers such as 5,4.5,6"
            ) from None
        return read_budgets(Path(given))
    parts("--budgets", given)  # refuses 10,000
    if re.fullmatch(r"[1-9],\d{3}(,\d{3})*", given):
        print(f"--budgets: took {given} as {len(numbers)} budgets, not as one", file=sys.stderr)
    return [amount("a budget", number) for number in numbers]
