"""What each variant does to the claims, and how well it fits the published tables."""

import textwrap
from collections.abc import Collection
from functools import cached_property

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from dynsub.experiment.conditions import FAILS, HOLDS, PARTLY, UNTESTED, Table, judged
from dynsub.experiment.tables import CELL
from dynsub.notebook_helpers.agreement import compared
from dynsub.notebook_helpers.replication_report.variants import BY_TEXT, CONTROL, in_place_of
from dynsub.paper import claims
from dynsub.paper.profiles import Settings

SHADES = {HOLDS: "#8ec6e8", PARTLY: "#fbe3a3", FAILS: "#e8925a", UNTESTED: "#eeeeee"}
COLUMNS = ["claim", "variant", "verdict", "score"]


class Effects:
    """`changed` has, by variant, the errors of the cells that it changes."""

    def __init__(
        self, usual: pd.DataFrame, changed: dict[str, pd.DataFrame], settings: Settings
    ) -> None:
        self.base, self.changed, self.inputs = settings.reading_in_words, changed, settings.inputs
        self.errors = {self.base: usual} | {k: in_place_of(usual, x) for k, x in changed.items()}
        self.tables = {name: Table.of_errors(errors) for name, errors in self.errors.items()}
        self.touched = {
            name: set(errors[["instance", "tau", "algorithm"]].itertuples(False, None))
            for name, errors in changed.items()
        }

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        return self.verdicts_on(None)

    def verdicts_on(self, instances: Collection[str] | None) -> pd.DataFrame:
        """A variant has a row for a claim only if it changes a cell that the claim reads."""
        rows = []
        for name, table in self.tables.items():
            for claim in claims.CLAIMS:
                conditions = claim.conditions_on(table, instances)
                read = {cell for condition in conditions for cell in condition.cells}
                if name == self.base:
                    wanted = bool(conditions) or instances is None
                else:
                    wanted = bool(read & self.touched[name])
                if wanted:
                    rows.append((claim.says, name, *judged(conditions)[:2]))
        return pd.DataFrame(rows, columns=COLUMNS)

    def verdicts_by_origin(self) -> pd.DataFrame:
        """The same on the instances that are wholly the paper's `own`, and on the others."""
        own = claims.COVERAGE if self.inputs == "authors" else claims.OUTDEGREE
        drawn = set(claims.COVERAGE + claims.INFLUENCE) - set(own)
        parts = {"own": self.verdicts_on(own), "drawn": self.verdicts_on(drawn)}
        return pd.concat(part.assign(instances=name) for name, part in parts.items())

    def shift(self, name: str, where: set[tuple[str, int, str]]) -> float:
        """How far a variant moves the means of these cells, on average."""
        old, new = self.tables[self.base].means, self.tables[name].means
        keys = [(row, x) for row, x in old if (row[0], row[1], x) in where]
        return float(np.mean([abs(new[key] - old[key]) for key in keys]))

    def causes(self) -> pd.DataFrame:
        """The verdicts that a variant changes by more than chance.

        A test ranks all algorithms of a row, so a variant can flip a condition on two others. That
        does not count. It must change an algorithm of a flipped condition, and move both that
        algorithm's means and the claim's score by more than another seed does.
        """
        rows = []
        for claim in claims.CLAIMS:
            under = {name: claim.conditions_on(table) for name, table in self.tables.items()}
            usual, control = judged(under[self.base]), judged(under[CONTROL])
            for name in self.changed:
                own = judged(under[name])
                if name in (BY_TEXT, CONTROL) or own.verdict == usual.verdict:
                    continue
                pairs = zip(under[self.base], under[name], strict=True)
                flipped = {x for old, new in pairs if old.met[0] != new.met[0] for x in old.cells}
                where = flipped & self.touched[name]
                moves_score = abs(own.score - usual.score) > abs(control.score - usual.score)
                if where and moves_score and self.shift(name, where) > self.shift(CONTROL, where):
                    rows.append((claim.says, usual.verdict, name, own.verdict))
        return pd.DataFrame(rows, columns=["claim", "usually", "variant", "then"])

    def misfit(self, name: str, where: pd.Index) -> float:
        """The root mean square of the gaps to the published distances from GGA, in deviations."""
        return float(np.sqrt((self.gaps[name].reindex(where) ** 2).mean()))

    @cached_property
    def gaps(self) -> dict[str, pd.Series]:
        return {
            name: compared(
                errors.groupby(CELL).agg(mean=("error", "mean")).reset_index()
            ).set_index(CELL)["distance_gap"]
            for name, errors in self.errors.items()
        }

    def fits(self) -> pd.DataFrame:
        rows = []
        for name, errors in self.changed.items():
            if name != CONTROL:
                where = errors.set_index(CELL).index.unique()
                own, usual, control = (self.misfit(x, where) for x in (name, self.base, CONTROL))
                rejected = own > max(1, 2 * usual, 2 * control)
                rows.append((name, len(where), own, usual, control, "yes" if rejected else "no"))
        columns = ["variant", "cells", "its misfit", self.base, CONTROL, "rejected"]
        return pd.DataFrame(rows, columns=[x if x != BY_TEXT else "usual" for x in columns])

    def differences(self, name: str) -> pd.DataFrame:
        """The claims whose verdict under one variant is not the usual one."""
        both = self.verdicts.pivot(index="claim", columns="variant", values="verdict")
        both = both.reindex(
            index=[x.says for x in claims.CLAIMS], columns=[self.base, name]
        ).dropna()
        return both[both.iloc[:, 0] != both.iloc[:, 1]].rename_axis(columns=None).reset_index()

    def picture(self) -> Figure:
        """Claims by variants. A cell is blank where the variant changes nothing that it reads."""
        verdicts, fits = self.verdicts, self.fits()
        if verdicts["score"].notna().any():
            verdicts = verdicts.dropna(subset="score")
        rows, columns = (list(verdicts[x].unique()) for x in ("claim", "variant"))
        figure, axis = plt.subplots(figsize=(9, 0.29 * len(rows) + 1.7))
        for x in verdicts.itertuples():
            across, down = columns.index(x.variant), rows.index(x.claim)
            corner = across - 0.47, down - 0.46
            axis.add_patch(Rectangle(corner, 0.94, 0.92, color=SHADES[x.verdict], lw=0))
            if x.score < 1:
                axis.text(across, down, f"{x.score:.0%}", ha="center", va="center", fontsize=7)
        rejected = set(fits["variant"][fits["rejected"] == "yes"])
        axis.xaxis.tick_top()
        labels = [f"{name} †" if name in rejected else name for name in columns]
        axis.set_xticks(range(len(columns)), labels, fontsize=8.5)
        plt.setp(axis.get_xticklabels(), rotation=55, ha="left", rotation_mode="anchor")
        axis.set_yticks(range(len(rows)), [textwrap.fill(x, 60) for x in rows], fontsize=7.5)
        axis.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(rows) - 0.5, -0.5), frame_on=False)
        axis.tick_params(length=0)
        keys = [Patch(color=SHADES[x], label=x) for x in SHADES if x in set(verdicts["verdict"])]
        title = "A number is the share of conditions met.\n† The published tables reject it."
        figure.legend(handles=keys, loc="upper left", ncols=2, title=title, title_fontsize=8.5)
        return figure
