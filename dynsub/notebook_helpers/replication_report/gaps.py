"""How far everyone is from the best sets known, which no choice of baseline can shift."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from dynsub.base.bundle import DATA
from dynsub.execution.runner import Runner
from dynsub.experiment.optima import IntegerProgram
from dynsub.experiment.protocol import Outcome
from dynsub.experiment.tables import offline_errors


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
            records = runner.results(
                [IntegerProgram(problem, x, False) for x in budgets], f"optima of {name}"
            )
            found, upper = np.array([record["values"] for record in records]).T
            columns = {
                "instance": name,
                "budget": budgets,
                "value": found,
                "proved": found == upper,
            }
            parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


def against(best: pd.DataFrame, outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The outcomes, with the best values in place of their baselines."""
    values = best.set_index(["instance", "budget"])["value"]
    return [
        replace(
            x,
            baselines={b: {"values": np.array([values[x.instance.name, b]])} for b in x.baselines},
        )
        for x in outcomes
        if x.instance.name in values
    ]


def gaps_in_words(best: pd.DataFrame, outcomes: Sequence[Outcome], runner: Runner) -> str:
    lines, usual = [], {outcome.instance.name: outcome for outcome in outcomes}
    for outcome in against(best, outcomes):
        name, problem, walk, _ = outcome.instance
        own, cell = best[best["instance"] == name].set_index("budget"), next(iter(outcome.records))
        short = np.mean(outcome.errors(*cell) - usual[name].errors(*cell))
        means = offline_errors([outcome]).groupby(["algorithm", "tau"])["error"].mean()
        text = (
            f"- **{name}:** the baseline is {short:.1f} short on average, and the nearest "
            f"algorithm is {means.idxmin()[0]} at τ = {means.idxmin()[1]}, with {means.min():.1f}. "
        )
        if own["proved"].all():
            text += f"The optimum is proved at all {len(own)} budgets."
        else:
            (bound,) = runner.results([IntegerProgram(problem, walk.start, True)], "upper bound")
            beaten = sum((outcome.errors(*key) < 0).sum() for key in outcome.records)
            text += (
                f"At budget {walk.start:g} the best known is {own['value'][walk.start]:g}, and no "
                f"set exceeds {bound['values'][1]:g}. Answers that beat the best known: {beaten}."
            )
        lines.append(text)
    return "\n".join(lines)
