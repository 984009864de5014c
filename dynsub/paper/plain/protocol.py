"""How a row of a table is made: the walk, the warm-up, the periods, the baseline and the error."""

from collections.abc import Callable, Sequence
from functools import partial
from statistics import fmean
from typing import NamedTuple

from dynsub.paper.plain.eamc import EAMC
from dynsub.paper.plain.evolution import Draws
from dynsub.paper.plain.greedy import GGA, AdGGA
from dynsub.paper.plain.nsga2 import NSGA2
from dynsub.paper.plain.pomc import POMC
from dynsub.paper.plain.problems import Problem, without_drift


class Walk(NamedTuple):
    """The budget rises or falls by `step`; or with `any_size`, by a whole number up to `step`."""

    start: float
    low: float
    high: float
    step: float
    any_size: bool = False

    def budgets(self, periods: int, draws: Draws) -> list[float]:
        """One for each period. A change that would leave the range stops at its edge."""
        changes: Sequence[float] = [self.step, -self.step]
        if self.any_size:
            changes = range(-int(self.step), int(self.step) + 1)
        budgets = [self.start]
        while len(budgets) < periods:
            moved = without_drift(budgets[-1] + draws.pick(changes))
            budgets.append(min(max(moved, self.low), self.high))
        return budgets


WALKS = {
    "routing": Walk(10, 5, 30, 1),
    "cardinality": Walk(10, 5, 30, 1),
    "outdegree": Walk(500, 250, 750, 20, any_size=True),
    "random": Walk(1, 0, 3, 0.1),
}


class Column(NamedTuple):
    """An algorithm with its settings, and its evaluations before the first period."""

    start: Callable[[Problem, float, Draws], GGA | POMC | EAMC | NSGA2]
    warm_up: int = 0


GREEDY_COLUMNS = {
    "GGA": Column(lambda problem, budget, draws: GGA(problem, budget)),
    "AdGGA": Column(lambda problem, budget, draws: AdGGA(problem, budget)),
}


def influence_columns(warm_up: int = 10_000) -> dict[str, Column]:
    """Those of Table 1, all as the text has them. POMC gives the baseline."""
    return GREEDY_COLUMNS | {"POMC": Column(POMC), "POMCwp": Column(POMC, warm_up)}


def coverage_columns(step: float, warm_up: int = 10_000) -> dict[str, Column]:
    """Those of Tables 2 and 3, for a walk with this `step`. NSGA-II100 gives the baseline.

    We depart from the paper's text in four settings, which fit its tables better. In the text, POMC
    looks ahead by 1 and drops nothing, and neither EAMC nor NSGA-II20 has a warm-up.
    """
    return GREEDY_COLUMNS | {
        "POMCwp": Column(partial(POMC, look_ahead=step, drop=True), warm_up),
        "EAMC": Column(EAMC, warm_up),
        "NSGA-II20": Column(partial(NSGA2, population=20, look_ahead=step), warm_up),
        "NSGA-II100": Column(partial(NSGA2, population=100, look_ahead=step)),
    }


def follow(
    problem: Problem, column: Column, budgets: Sequence[float], tau: int, draws: Draws
) -> list[float]:
    """One run: the best value within budget at the end of each period of `tau` evaluations."""
    search = column.start(problem, budgets[0], draws)
    search.run(column.warm_up)
    values = []
    for period, budget in enumerate(budgets):
        if period > 0:
            search.change(budget)
        search.run(tau)
        values.append(search.best().value)
    return values


def experiment(
    problem: Problem,
    walk: Walk,
    columns: dict[str, Column],
    yardstick: Column,
    tau: int,
    runs: int = 30,
    changes: int = 200,
    baseline: int = 1_000_000,
    draws_for: Callable[[str], Draws] = Draws,
) -> dict[str, list[list[float]]]:
    """The error in every period, by column and run. All columns follow the same budgets.

    An error is the baseline minus the value held. A budget's baseline is the value that `yardstick`
    reaches on that budget alone, in `baseline` evaluations. The text has a million generations,
    which for NSGA-II100 would be a hundred million evaluations. `draws_for` turns the name of each
    random part into its own stream.
    """
    sequences = [walk.budgets(changes, draws_for(f"walk {run}")) for run in range(runs)]
    baselines = {
        budget: follow(problem, yardstick, [budget], baseline, draws_for(f"baseline {budget:g}"))[0]
        for budget in set().union(*sequences)
    }
    errors: dict[str, list[list[float]]] = {name: [] for name in columns}
    for run, budgets in enumerate(sequences):
        for name, column in columns.items():
            values = follow(problem, column, budgets, tau, draws_for(f"{name} {run}"))
            periods = zip(budgets, values, strict=True)
            errors[name].append([baselines[budget] - value for budget, value in periods])
    return errors


def offline_error(errors: Sequence[float]) -> float:
    """The mean error of some periods: all 200 in Tables 2 and 3, and each fifty in Table 1.

    A cell of a table gives the mean and the standard deviation of this over the runs.
    """
    return fmean(errors)
