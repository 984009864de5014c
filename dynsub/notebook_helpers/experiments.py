"""What the notebooks on the paper's experiments share: their runs, and small views of them."""

import textwrap
from collections.abc import Collection, Sequence

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dynsub.base.names import in_figure, in_prose, name_list, with_note
from dynsub.execution.runner import Runner
from dynsub.execution.runs import sets_of
from dynsub.experiment.protocol import Instance, Outcome
from dynsub.experiment.statistics import margins
from dynsub.experiment.style import COLOURS, GREY, look
from dynsub.experiment.walks import walk_in_words
from dynsub.paper import studies, tables
from dynsub.paper.profiles import Settings


class BothStudies:
    """All of the paper's runs. After the two experiment notebooks, they come from the store."""

    def __init__(self, settings: Settings, runner: Runner) -> None:
        self.outcomes, errors, cells = {}, {}, []
        for study in ("influence", "coverage"):
            instances = studies.instances(study, settings)
            self.outcomes[study] = studies.run_study(study, instances, settings, runner)
            errors[study] = tables.study_errors(study, self.outcomes[study])
            cells.append(tables.numbered_cells(errors[study], study))
        self.errors = pd.concat(errors.values(), ignore_index=True)
        self.cells = pd.concat(cells, ignore_index=True)


def draw_reach(graph: nx.DiGraph, cases: Sequence[tuple[str, Collection, Collection]]) -> Figure:
    """A panel of a tiny graph for each case: a title, the chosen nodes, and the arcs in use."""
    layers: dict[int, list] = {}
    for node in graph:  # so that most arcs point to the right
        depth = max(nx.shortest_path_length(graph, target=node).values())
        layers.setdefault(depth, []).insert(0, node)
    places, rows = nx.multipartite_layout(graph, layers), -(-len(cases) // 2)
    figure = Figure((5.4, rows * max(1.2, len(graph) / 3)), layout="constrained")
    for number, (title, chosen, used) in enumerate(cases, 1):
        axis = figure.add_subplot(rows, 2, number)
        covered = {head: "#d5d5d5" for tail, head in used if tail in chosen}
        fills = [COLOURS["POMC"] if x in chosen else covered.get(x, "white") for x in graph]
        labels = {node: in_figure(str(node)) for node in graph}
        nx.draw(graph, places, axis, labels=labels, node_color=fills, edgecolors="k", style=":")
        nx.draw_networkx_edges(graph, places, list(used), width=2, ax=axis)
        axis.set_title(title, fontsize=10)
        axis.margins(0.15)
    return figure


def draw_routes(outcome: Outcome, cells: Sequence[tuple[int, str]]) -> Figure:
    """The set that each cell holds at the end of the first sequence, with the roads it pays for."""
    roads, social = outcome.instance.problem.cost, outcome.instance.problem.objective
    sizes = 4 * np.diff(social.starts)
    network = nx.empty_graph(len(roads.places))
    if roads.route == "tree":
        network.add_weighted_edges_from(zip(*roads.ends.T, roads.lengths, strict=True))
    figure, axes = plt.subplots(1, len(cells), figsize=(3.6 * len(cells), 4), squeeze=False)
    for axis, (tau, name) in zip(axes.flat, cells, strict=True):
        record, style = outcome.records[tau, name][0], look(name)
        tree = nx.minimum_spanning_tree(network.subgraph(sets_of(record)[-1].tolist()))
        axis.scatter(*roads.places.T, s=sizes, color="#dddddd", lw=0)
        colours = {"node_color": style["color"], "edge_color": style["color"]}
        nx.draw(tree, roads.places, axis, node_size=sizes[list(tree)], **colours)
        title = f"{style['label']}: {len(tree)} nodes, spread {record['audited'][-1]:.1f}"
        axis.set(aspect="equal", xlim=(-0.05, 1.05), ylim=(-0.05, 1.05), title=title)
    return figure


def budgets_over_time(outcome: Outcome) -> Figure:
    """The paper's Figure 2: the first budget sequence, with the others behind it."""
    figure, axis = plt.subplots(figsize=(5.4, 2.6))
    periods, walk = np.arange(outcome.budgets.shape[1]) + 1, outcome.instance.walk
    axis.step(periods, outcome.budgets.T, where="mid", color=GREY, lw=0.5, alpha=0.4)
    axis.step(periods, outcome.budgets[0], where="mid", color="black", lw=1.8)
    axis.hlines([walk.low, walk.high], 1, periods[-1], GREY, "dashed", lw=0.8)
    axis.set(xlabel="period", ylabel="budget", title="Sequence 1 in black, and the others in grey")
    return figure


def describe(instances: Sequence[Instance]) -> pd.DataFrame:
    rows = [
        (with_note(name, note), len(problem.items), walk_in_words(walk))
        for name, problem, walk, note in instances
    ]
    return pd.DataFrame(rows, columns=["instance", "nodes", "the budget moves"])


def first_answers(outcome: Outcome) -> pd.DataFrame:
    names, largest = outcome.instance.problem.items, max(tau for tau, _ in outcome.records)
    rows = []
    for (tau, algorithm), (record, *_) in outcome.records.items():
        if tau == largest:
            items = sets_of(record)[0]
            nodes = textwrap.shorten(name_list(names[i] for i in items), 70, placeholder=" …")
            value, cost = record["values"][0], record["costs"][0]
            rows.append((algorithm, f"{value:g}", f"{cost:g}", len(items), nodes))
    return pd.DataFrame(rows, columns=["algorithm", "value", "cost", "size", "nodes"])


def leads_over_gga(errors: pd.DataFrame, column: str = "error") -> pd.DataFrame:
    """GGA's error minus each other algorithm's, on the same sequences, in their last interval.

    An algorithm is ahead or behind if the 95% interval, `lead` ± `margin`, is on one side of 0.
    """
    last = errors[errors["interval"] == errors["interval"].iloc[-1]]
    is_gga, keys = last["algorithm"] == "GGA", ["instance", "tau", "run"]
    both = last[~is_gga].merge(last[is_gga], on=keys, suffixes=("", "_gga"))
    both["lead"] = (both[f"{column}_gga"] - both[column]).round(9)
    runs = both.pivot_table("lead", ["instance", "algorithm", "tau"], "run", sort=False)
    lead, margin = runs.mean(axis=1), margins(runs)
    unclear = "not clearly different from"
    side = np.select([lead > margin, lead < -margin], ["ahead of", "behind"], unclear)
    return pd.DataFrame({"lead": lead, "margin": margin, "side": side}).reset_index()


def standing(leads: pd.DataFrame) -> str:
    """In words, where each algorithm stands against GGA in some rows of one τ."""
    alike: dict[str, list[str]] = {}
    for algorithm, own in leads.groupby("algorithm", sort=False):
        places = own.groupby("side")["instance"].agg(" and ".join)
        if len(own) > 1 and len(places) == 1:
            places[:] = "every instance"
        where = ", but ".join(f"{side} GGA on {names}" for side, names in places.items())
        alike.setdefault(where, []).append(algorithm)
    sentences = [
        f"{', '.join(others)} and {last} are {where}." if others else f"{last} is {where}."
        for where, (*others, last) in alike.items()
    ]
    return in_prose(" ".join(sentences)) or "This run lacks an algorithm that the answer needs."
