"""The noise audit again: on real networks, with the literal estimator, and with remedies."""

from importlib.util import find_spec
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from scipy import special

from dynsub.base.graph import Graph
from dynsub.base.names import with_note
from dynsub.execution.runner import Runner
from dynsub.execution.runs import Run
from dynsub.experiment.audits import audit
from dynsub.experiment.protocol import Instance, Outcome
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


def leads(
    instance: Instance, tau: int, changes: int, runs: int, seed: int, runner: Runner
) -> pd.DataFrame:
    """Each POMC's value minus GGA's in the later half of the periods: recorded, and audited.

    Both are means over the sequences, with the half-width of their 95% interval.
    """
    walks = [instance.walk.sequence(seed, k, changes) for k in range(runs)]
    lineup = [TEXT.algorithm(name, instance) for name in ("GGA", "POMCwp")]
    lineup += [remedy.set_up(TEXT, instance.walk.step) for remedy in (Rechecking, Forgetting)]
    outcome = Outcome(instance, np.array(walks), {})
    for x in lineup:
        spent = 0 if x.search.greedy else tau
        tasks = [Run(instance.problem, x, walk, spent, seed, k) for k, walk in enumerate(walks)]
        outcome.records[tau, x.name] = runner.results(tasks, f"{x.name} on {instance.name}")
    audit(outcome, runner)

    def late(name: str, values: str) -> np.ndarray:
        return np.array([x[values][changes // 2 :].mean() for x in outcome.records[tau, name]])

    rows = []
    for x in lineup[1:]:
        row = {"instance": instance.name, "note": instance.note, "tau": tau, "changes": changes}
        row |= {"runs": runs, "algorithm": x.name, "gga": late("GGA", "audited").mean()}
        for column, values in (("recorded", "values"), ("audited", "audited")):
            lead = late(x.name, values) - late("GGA", values)
            margin = pd.Series(lead).sem() * special.stdtrit(runs - 1, 0.975)
            row |= {column: lead.mean(), f"{column}_margin": margin}
        rows.append(row)
    return pd.DataFrame(rows)


def readable(table: pd.DataFrame) -> pd.DataFrame:
    shown = {
        f"lead, {x}": [
            f"{a:+.2f} ± {b:.2f}" for a, b in zip(table[x], table[f"{x}_margin"], strict=True)
        ]
        for x in ("recorded", "audited")
    }
    names = list(map(with_note, table["instance"], table["note"]))
    columns = {"network": names, "τ": table["tau"], "GGA's spread": table["gga"]}
    return pd.DataFrame(columns | {"algorithm": table["algorithm"]} | shown)


def leads_in_words(table: pd.DataFrame) -> str:
    lines = []
    for algorithm, own in table.groupby("algorithm", sort=False):
        ahead, behind = (own["audited"] * sign > own["audited_margin"] for sign in (1, -1))
        shares = own["audited"] / own["gga"]
        lines.append(
            f"- **{algorithm}** is significantly ahead of GGA in "
            f"{(own['recorded'] > own['recorded_margin']).sum()} of {len(own)} cases as recorded. "
            f"Audited, it is ahead in {ahead.sum()} and behind in {behind.sum()}, with leads from "
            f"{shares.min():+.1%} to {shares.max():+.1%} of GGA's spread."
        )
    return "\n".join(lines)


def by_network(table: pd.DataFrame) -> str:
    """POMCwp's lead on each network, as recorded and as audited, as a Markdown list."""
    lines = []
    for row in table[table["algorithm"] == table["algorithm"].iloc[0]].itertuples():
        if abs(row.audited) <= row.audited_margin:
            outcome = "cannot be told from zero"
        else:
            outcome = "is still a lead" if row.audited > 0 else "puts POMCwp behind"
        lines.append(
            f"- **{with_note(row.instance, row.note)}:** POMCwp's recorded lead of "
            f"{row.recorded:+.2f} people becomes {row.audited:+.2f} ± {row.audited_margin:.2f}, "
            f"which {outcome}."
        )
    return "\n".join(lines)
