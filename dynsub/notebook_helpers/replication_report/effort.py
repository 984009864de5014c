"""What the greedy algorithms spend on a change, so that they can be compared at equal effort."""

import heapq
import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dynsub.algorithms.lineup import load
from dynsub.experiment.figures import panels, title_of
from dynsub.experiment.protocol import Outcome, Rules
from dynsub.experiment.style import GREY, look
from dynsub.experiment.tables import offline_errors
from dynsub.problems.costs.additive import Additive
from dynsub.problems.coverage.exact import ticks_within
from dynsub.problems.coverage.objective import Coverage
from dynsub.problems.interface import measure
from dynsub.problems.problem import Problem


@cache
def costs_alone(problem: Problem) -> list[float]:
    """What each item costs by itself."""
    if isinstance(problem.cost, Additive):
        return problem.cost.amounts.tolist()
    evaluator = problem.evaluator()
    return [measure(evaluator, np.array([v], np.uint32))[1] for v in range(len(problem.items))]


def as_printed(problem: Problem, budgets: np.ndarray, sizes: np.ndarray | None) -> np.ndarray:
    """Each period's evaluations: GGA's or, given the `sizes` of its answers, AdGGA's.

    Every round evaluates all that is left, and takes one item out. Then every item that fits alone
    is evaluated. Removals are counted from the sizes, which assumes that no single item won.
    """
    n, alone = len(problem.items), costs_alone(problem)
    rounds = np.full(len(budgets), math.comb(n + 1, 2))
    if sizes is not None:
        change, before, now = np.diff(budgets), sizes[:-1], sizes[1:]
        adding = (n - before) * (n - before + 1) // 2
        removing = (before * (before + 1) - now * (now + 1)) // 2
        rounds[1:] = np.select([change > 0, change < 0], [adding, removing])
    return rounds + np.searchsorted(np.sort(alone), budgets, "right")


class LazyGreedy:
    """AdGGA on coverage with Minoux's lazy evaluation, which gives the same sets for less.

    A gain only falls as the set grows, and a loss only rises as it shrinks. So only the item at the
    top of a queue of old ratios is evaluated again. An item that does not fit is not evaluated.
    """

    def __init__(self, problem: Problem) -> None:
        self.cost, self.prices = problem.cost, problem.cost.ticks.tolist()
        self.covers: list[set[int]] = [set() for _ in problem.items]
        for item, element in zip(problem.objective.owners, problem.objective.elements, strict=True):
            self.covers[item].add(int(element))

    def union(self, items: set[int]) -> set[int]:
        return set().union(*(self.covers[item] for item in items))

    def change(self, chosen: set[int], budget: float, adding: bool) -> tuple[set[int], int]:
        """The next answer and its evaluations. The first pass tells the single items' values."""
        chosen, prices, limit = set(chosen), self.prices, ticks_within(self.cost, budget)
        room, covered, spent = limit - sum(prices[v] for v in chosen), self.union(chosen), 0
        queue = [(-math.inf, v, -1) for v in range(len(prices)) if (v in chosen) != adding]
        while queue and (adding or room < 0):
            _, item, size = heapq.heappop(queue)
            if adding and prices[item] > room:
                continue
            if size == len(chosen):  # its ratio is up to date
                chosen ^= {item}
                room, covered = room + prices[item] * (-1 if adding else 1), self.union(chosen)
                continue
            others = covered if adding else self.union(chosen - {item})
            ratio, spent = len(self.covers[item] - others) / prices[item], spent + 1
            heapq.heappush(queue, (-ratio if adding else ratio, item, len(chosen)))
        fitting = (v for v in range(len(prices)) if prices[v] <= limit)
        single = max(fitting, key=lambda v: len(self.covers[v]), default=None)
        if single is not None and len(self.covers[single]) > len(covered):
            return {single}, spent
        return chosen, spent

    def follow(self, budgets: Sequence[float], adaptive: bool) -> Iterator[tuple[set[int], int]]:
        if not adaptive:
            afresh = {budget: self.change(set(), budget, True) for budget in set(budgets)}
            yield from map(afresh.__getitem__, budgets)
            return
        chosen: set[int] = set()
        for old, new in pairwise([-1.0, *budgets]):
            chosen, spent = self.change(chosen, new, adding=new > old)
            yield chosen, spent


def efforts(outcomes: Sequence[Outcome], reading: Rules, sequences: int) -> pd.DataFrame:
    """The mean evaluations for each change, over the first `sequences`, beside the mean error."""
    rows = []
    for outcome in outcomes:
        name, problem, _, note = outcome.instance
        walks = outcome.budgets[:sequences]
        errors = offline_errors([outcome]).groupby(["algorithm", "tau"], sort=False)["error"]
        for (algorithm, tau), error in errors:
            warm_up = reading.algorithm(algorithm, outcome.instance).warm_up
            spent = {"": tau + warm_up / walks.shape[1]}
            if load(algorithm).greedy:
                if tau != min(outcome.records)[0]:
                    continue
                adaptive = algorithm == "AdGGA"
                held = [x["sizes"] if adaptive else None for x in outcome.records[tau, algorithm]]
                printed = [as_printed(problem, *pair) for pair in zip(walks, held, strict=False)]
                spent = {"as printed": np.mean(printed)}
                if isinstance(problem.objective, Coverage):
                    lazy = LazyGreedy(problem)
                    spent["lazy"] = np.mean([x for w in walks for _, x in lazy.follow(w, adaptive)])
            rows += [(name, note, algorithm, *x, error.mean(), error.std()) for x in spent.items()]
    return pd.DataFrame(
        rows, columns=["instance", "note", "algorithm", "form", "evaluations", "error", "std"]
    )


def error_against_effort(table: pd.DataFrame) -> Figure:
    groups = table.groupby(["instance", "note"], sort=False)
    figure, axes = panels(len(groups), height=2.2)
    legend = {}
    for axis, ((name, note), part) in zip(axes, groups, strict=False):
        for (algorithm, form), own in part.groupby(["algorithm", "form"], sort=False):
            style = look(algorithm) | ({"mfc": "white"} if form == "lazy" else {})
            legend[f"{algorithm} {form}"] = axis.errorbar(
                own["evaluations"], own["error"], own["std"].fillna(0), elinewidth=0.6, **style
            )
        axis.axhline(0, color=GREY, lw=0.6)
        axis.set(title=title_of(name, note), xscale="log", xlabel="evaluations for each change")
        axis.set_ylabel("error (mean ± s.d.)")
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=3)
    return figure
