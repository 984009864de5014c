"""How far everyone is from the best sets known, which no choice of baseline can shift."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dynsub.base.bundle import DATA
from dynsub.execution.runner import Runner
from dynsub.experiment.optima import IntegerProgram
from dynsub.experiment.protocol import Outcome
from dynsub.paper.long_baseline import against


def best_values(outcomes: Sequence[Outcome], runner: Runner, prove: bool) -> pd.DataFrame:
    """The rows of optima.csv: the best value known at each budget, and whether it is optimal.

    Instances without committed records are solved exactly or, unless we `prove`, left out.
    """
    known = pd.read_csv(DATA / "best_known.csv").drop(columns="nodes").assign(proved=False)
    parts = []
    for outcome in outcomes:
        name, problem, walk, _ = outcome.instance
        if (known["instance"] == name).any():
            parts.append(known[known["instance"] == name])
        elif prove:
            budgets = np.arange(walk.low, walk.high + walk.step / 2, walk.step).round(9).tolist()
            programs = [IntegerProgram(problem, budget, False) for budget in budgets]
            found, upper = np.array([x["values"] for x in runner.results(programs, name)]).T
            part = pd.DataFrame({"instance": name, "budget": budgets, "value": found})
            parts.append(part.assign(proved=found == upper))
    return pd.concat(parts, ignore_index=True)


def against_best(best: pd.DataFrame, outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The outcomes that have best values, with those in place of their baselines."""
    values = best.set_index(["instance", "budget"])["value"]
    return [against(values, outcome) for outcome in outcomes if outcome.instance.name in values]
