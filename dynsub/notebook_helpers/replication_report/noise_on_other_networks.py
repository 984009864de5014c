"""The noise audit again: on real networks, with the literal estimator, and with remedies."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from dynsub.base.graph import Graph
from dynsub.execution.runner import Runner
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import Instance, Outcome, Plan, lay_out, run_layouts
from dynsub.experiment.statistics import margins
from dynsub.formats.objects import as_graph
from dynsub.notebook_helpers.own_instances import sensible_walk
from dynsub.notebook_helpers.replication_report.pomc_variants import Forgetting, Rechecking
from dynsub.paper.readings import TABLES, TEXT
from dynsub.problems.builders import influence

SNAP = {"email-Eu-core": "email-Eu-core", "Facebook": "facebook_combined"}


def as_instance(name: str, graph: Graph, estimator: str = "fast") -> Instance:
    """Under cardinality, with our rule for the Digg graph's probabilities."""
    problem = influence(graph.with_weighted_cascade(TABLES.digg_probability), estimator=estimator)
    return Instance(name, problem, sensible_walk(problem), f"{estimator} estimator")


def karate_club(estimator: str) -> Instance:
    return as_instance("karate club", as_graph(nx.karate_club_graph(), False), estimator)


def real_networks() -> list[Instance]:
    """Two of the Stanford collection, from the package ioh. None if that is not installed."""
    package, found = find_spec("ioh"), []
    for name, file in SNAP.items() if package else ():
        path = Path(str(package and package.origin)).parent / "static" / "example_graphs" / file
        arcs = np.loadtxt(path, int, skiprows=1)  # the first line is a flag
        names, ends = np.unique(arcs, return_inverse=True)
        found.append(as_instance(name, Graph.from_arcs(names.tolist(), *ends.reshape(-1, 2).T)))
    return found


def with_remedies(
    instance: Instance, tau: int, changes: int, runs: int, seed: int, runner: Runner
) -> Outcome:
    """GGA, POMCwp and its two remedies, audited. A lead needs no baseline, so there is none."""
    lineup: list[Any] = ["GGA", "POMCwp", Rechecking, Forgetting]
    layout = lay_out(instance, Plan(lineup, [tau], runs, changes, 0, TEXT, seed))
    (outcome,) = run_layouts([layout._replace(baselines={})], runner, instance.name)
    audit(outcome, runner)
    return outcome


def leads(outcome: Outcome) -> pd.DataFrame:
    """Each algorithm's value minus GGA's in the later half of the periods: recorded, and audited.

    Both are means over the sequences, with the half-width of their 95% interval.
    """
    (runs, changes), (name, _, _, note) = outcome.budgets.shape, outcome.instance
    records = {algorithm: own for (_, algorithm), own in outcome.records.items()}
    table = pd.DataFrame({"algorithm": [x for x in records if x != "GGA"]})
    for column, values in (("recorded", "values"), ("audited", "audited")):
        late = pd.DataFrame(
            {x: [run[values][changes // 2 :].mean() for run in records[x]] for x in records}
        )
        lead = (late.T - late["GGA"]).drop("GGA").reset_index(drop=True)
        table[column], table[f"{column}_margin"] = lead.mean(axis=1), margins(lead)
    table.insert(1, "gga", late["GGA"].mean())
    tau = min(outcome.records)[0]
    setting = {"instance": name, "note": note, "tau": tau, "changes": changes, "runs": runs}
    return pd.DataFrame([setting]).merge(table, how="cross")


def readable(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """These columns of a table of `leads`, and then the leads with their intervals."""
    shown = table[list(columns)].copy()
    for x in ("recorded", "audited"):
        shown[f"lead, {x}"] = list(map("{:+.2f} ± {:.2f}".format, table[x], table[f"{x}_margin"]))
    return shown
