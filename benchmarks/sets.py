"""The tracker on published set systems, beside GGA, the best known values and an integer program.

The folder holds a file NAME.json.gz for each instance, with the keys `costs` and `covers` (for each
item, its cost and its elements' numbers from 0), `weights` (for each element), `budget` and
`best_known`. docs/tracker.md says where the instances come from.
"""

import gzip
import json
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import dynsub
from benchmarks.shared import timed

EVALUATIONS, RUNS = 10**6, 5
PATIENCE = 20  # seconds for a second run of the integer program
COLUMNS = ["Instance", "Items", "Best known", "GGA", "Tracker, mean", "Tracker, best"]
COLUMNS += [
    "Runs at the best known",
    "Seconds a run",
    "`milp`",
    "Its seconds",
    f"`milp` in {PATIENCE} s",
]


def value_of(instance: dict[str, Any], items: Iterable[int]) -> int:
    """Counted from the file, so that no solver's own figure is trusted."""
    items = list(items)
    if sum(instance["costs"][item] for item in items) > instance["budget"]:
        raise RuntimeError(f"the answer {items} is over the budget")
    covered = {element for item in items for element in instance["covers"][item]}
    return sum(instance["weights"][element] for element in covered)


def integer_program(instance: dict[str, Any], seconds: float) -> tuple[float, list[int]]:
    """The time taken, and the best set found. An element counts only if a chosen item covers it."""
    covers, weights = instance["covers"], instance["weights"]
    size, universe = len(covers), len(weights)
    owners = np.repeat(np.arange(size), [len(elements) for elements in covers])
    owned = sparse.csr_array(
        (np.ones(len(owners)), (np.concatenate(covers), owners)), (universe, size)
    )
    constraints = [
        LinearConstraint(sparse.hstack([-owned, sparse.eye_array(universe)]), ub=0),
        LinearConstraint(np.r_[instance["costs"], np.zeros(universe)], ub=instance["budget"]),
    ]
    taken, result = timed(
        lambda: milp(
            -np.r_[np.zeros(size), weights],
            constraints=constraints,
            integrality=np.arange(size + universe) < size,
            bounds=Bounds(0, 1),
            options={"time_limit": seconds, "mip_rel_gap": 0},
        )
    )
    return taken, [] if result.x is None else np.flatnonzero(result.x[:size] > 0.5).tolist()


def row(path: Path) -> list[str]:
    instance = json.loads(gzip.decompress(path.read_bytes()))
    covers, costs, weights = (dict(enumerate(instance[x])) for x in ("covers", "costs", "weights"))
    unweighted = set(weights.values()) == {1}
    problem = dynsub.coverage(covers, costs, weights=None if unweighted else weights)

    def value_by(algorithm: str, **options: Any) -> int:
        answers = dynsub.solve(problem, [instance["budget"]], algorithm, **options)
        return value_of(instance, answers["nodes"][0])

    value_by("tracker", evaluations="auto")  # compiles
    runs = [
        timed(partial(value_by, "tracker", evaluations=EVALUATIONS, seed=k)) for k in range(RUNS)
    ]
    seconds, values = mean(run[0] for run in runs), [run[1] for run in runs]
    taken, items = integer_program(instance, seconds)
    later = items if taken >= PATIENCE else integer_program(instance, PATIENCE)[1]
    best_known = instance["best_known"]
    counts = len(covers), best_known, value_by("GGA"), round(mean(values), 1), max(values)
    return [
        path.name.removesuffix(".json.gz"),
        *(f"{count:,}" for count in counts),
        f"{sum(value >= best_known for value in values)} of {RUNS}",
        f"{seconds:.1f}",
        f"{value_of(instance, items):,}" if items else "none",
        f"{taken:.1f}",
        f"{value_of(instance, later):,}" if later else "none",
    ]


def main(folder: Path) -> None:
    paths = sorted(folder.glob("*.json.gz"))
    if not paths:
        raise SystemExit(f"{folder} holds no file NAME.json.gz; benchmarks/sets.py has the format")
    print("|", " | ".join(COLUMNS), "|\n" + "|---" * len(COLUMNS) + "|")
    for path in paths:
        print("|", " | ".join(row(path)), "|", flush=True)
