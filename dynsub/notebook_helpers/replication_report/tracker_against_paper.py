"""Our own algorithm beside the paper's, on the same sequences and against the same baselines."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from dynsub.algorithms.later.tracker.schedule import TrackerSearch
from dynsub.base.graph import counted
from dynsub.execution.runner import Runner
from dynsub.execution.runs import Run
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import Outcome
from dynsub.paper.profiles import Settings
from dynsub.paper.readings import is_influence

# Tracker's evaluations take far longer than POMC's. So a cell runs only as many of the sequences
# as fit into this many evaluations, on coverage and on influence, but at least the first.
ALLOWANCE = {"smoke": (0, 0), "quick": (1_200_000, 0), "paper": (30_000_000, 1_200_000)}


def beside_the_paper(
    outcomes: Sequence[Outcome], settings: Settings, runner: Runner
) -> pd.DataFrame:
    """A row for each instance and τ: Tracker's offline error, and the lowest of any other.

    On influence both are audited. `outcomes` stay as they are. A list of algorithms that leaves
    Tracker out gives no rows.
    """
    rows, wanted = [], TrackerSearch.name in (settings.algorithms or [TrackerSearch.name])
    for outcome in outcomes if wanted else ():
        ours = run_tracker(outcome, settings, runner)
        values = "audited" if is_influence(outcome.instance) else "values"
        for (tau, _), records in ours.records.items():
            count = len(records)
            held = replace(ours, budgets=outcome.budgets[:count])
            errors = held.errors(tau, TrackerSearch.name, values).mean(axis=1)
            others = {
                name: outcome.errors(tau, name, values).mean(axis=1)[:count]
                for at, name in outcome.records
                if at == tau and name != TrackerSearch.name
            }
            if others:
                rival = min(others, key=lambda name: others[name].mean())
                lead = pd.Series(others[rival] - errors)
                found = errors.mean(), rival, others[rival].mean(), lead.mean(), lead.sem()
                won = f"{(lead > 0).sum()} of {count}"
                rows.append((outcome.instance.name, tau, *found, won))
    columns = ["instance", "τ", TrackerSearch.name, "best other", "its error", "lead", "± s.e."]
    return pd.DataFrame(rows, columns=[*columns, "sequences won"])


def afforded(outcome: Outcome, tau: int, settings: Settings) -> int:
    """How many of the outcome's sequences Tracker runs at `tau`."""
    sequences, periods = outcome.budgets.shape
    allowance = ALLOWANCE[settings.profile][is_influence(outcome.instance)]
    return min(max(1, allowance // (tau * periods)), sequences)


def run_tracker(outcome: Outcome, settings: Settings, runner: Runner) -> Outcome:
    instance = outcome.instance
    algorithm = settings.choices.algorithm(TrackerSearch.name, instance)
    runs = []
    for tau in dict.fromkeys(tau for tau, _ in outcome.records):
        for k in range(afforded(outcome, tau, settings)):
            walk = tuple(outcome.budgets[k].tolist())
            runs.append(Run(instance.problem, algorithm, walk, tau, settings.seed, k))
    baselines = {budget: dict(record) for budget, record in outcome.baselines.items()}
    ours = Outcome(instance, outcome.budgets, baselines)
    label = f"{TrackerSearch.name} on {instance.name}"
    for run, record in zip(runs, runner.results(runs, label), strict=True):
        ours.records.setdefault((run.tau, TrackerSearch.name), []).append(record)
    if is_influence(instance):
        audit(ours, runner)
    return ours


def wins_and_losses(table: pd.DataFrame) -> str:
    """The count of wins, with the sequences that stand behind them, and every loss by name."""
    if table.empty:
        return "For this comparison, `algorithms` must hold Tracker and another, or be left alone."
    behind = table[table["lead"] < 0]
    losses = [
        f"{row['instance']} at τ = {row['τ']}, by {-row['lead']:.2f} to {row['best other']}"
        for _, row in behind.iterrows()
    ]
    sequences = table["sequences won"].str.split().str[-1].astype(int)
    by_count = (table["lead"] > 0).groupby(sequences).agg(["sum", "size"])[::-1]
    wins = [
        f"{won} of the {rows} rows with {counted(count, 'sequence')}"
        for count, won, rows in by_count.itertuples()
    ]
    ending = f"It loses on {'; on '.join(losses)}." if losses else "It loses in none."
    return f"The tracker has the lowest mean error in {', '.join(wins)}. {ending}"
