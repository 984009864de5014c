"""The noise audit: how much of a recorded value is luck, and which significant wins it buys."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dynsub.base.names import in_prose, with_note
from dynsub.experiment.figures import panels, tau_axis, title_of
from dynsub.experiment.protocol import Outcome
from dynsub.experiment.style import GREY, look
from dynsub.experiment.tables import pairs


def luck(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """For each run, the mean of the recorded value minus the audited one."""
    return pd.DataFrame(
        {
            "instance": outcome.instance.name,
            "note": outcome.instance.note,
            "tau": tau,
            "algorithm": algorithm,
            "luck": np.mean(record["values"] - record["audited"]),
        }
        for outcome in outcomes
        for (tau, algorithm), records in outcome.records.items()
        for record in records
    )


def luck_against_tau(outcomes: Sequence[Outcome]) -> Figure:
    figure, axes = panels(len(outcomes))
    for axis, outcome in zip(axes, outcomes, strict=False):
        for algorithm, runs in luck([outcome]).groupby("algorithm", sort=False):
            by_tau = runs.groupby("tau")["luck"]
            mean = by_tau.mean()
            axis.errorbar(mean.index, mean, by_tau.std().fillna(0), capsize=2, **look(algorithm))
        baseline = np.mean([r["values"] - r["audited"] for r in outcome.baselines.values()])
        axis.axhline(baseline, color=GREY, ls="dashed", label="baseline")
        axis.axhline(0, color=GREY, lw=0.6)
        axis.set_ylabel("luck (mean ± s.d.)")
        axis.set_title(title_of(outcome.instance.name, outcome.instance.note))
        tau_axis(axis, mean.index)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def survival(recorded: pd.DataFrame, audited: pd.DataFrame) -> pd.DataFrame:
    """By instance and kind of win: how many are significant, and what the audit makes of them."""
    both = pairs(recorded).assign(audited=pairs(audited)["sign"])
    both = both[both["first"].isin(["GGA", "AdGGA"]) & both["second"].isin(["POMC", "POMCwp"])]
    notes = dict(zip(recorded["instance"], recorded["note"], strict=True))
    return pd.DataFrame(
        {
            "instance": with_note(name, notes[name]),
            "win": win,
            "recorded": (part["sign"] == sign).sum(),
            "survive": ((part["sign"] == sign) & (part["audited"] == sign)).sum(),
            "vanish": ((part["sign"] == sign) & (part["audited"] == 0)).sum(),
            "reverse": ((part["sign"] == sign) & (part["audited"] == -sign)).sum(),
            "new": ((part["sign"] != sign) & (part["audited"] == sign)).sum(),
        }
        for name, part in both.groupby("instance", sort=False)
        for win, sign in (("POMC over greedy", -1), ("greedy over POMC", 1))
    )


def wins_of_pomc(recorded: pd.DataFrame, audited: pd.DataFrame) -> pd.DataFrame:
    found = survival(recorded, audited)
    return found[found["win"] == "POMC over greedy"] if len(found) else found


def survival_in_words(recorded: pd.DataFrame, audited: pd.DataFrame) -> str:
    """What the audit does to POMC's significant wins over greedy, as a Markdown list."""
    lines = []
    for row in wins_of_pomc(recorded, audited).itertuples():
        name = in_prose(row.instance)
        lines.append(
            f"- **{name}:** POMC and POMCwp have {row.recorded} significant wins over a greedy "
            f"algorithm in the recorded values. Estimated again, {row.survive} survive, "
            f"{row.vanish} vanish and {row.reverse} reverse."
            if row.recorded
            else f"- **{name}:** neither POMC has a significant win over greedy to audit."
        )
    return "\n".join(lines) or "The audit's summary needs a greedy algorithm and a POMC."
