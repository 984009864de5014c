"""Collects what a graph reader finds, and applies the rules that all formats share."""

import math
from array import array
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dynsub.base import graph
from dynsub.base.errors import InputError
from dynsub.formats.table import NUMBER, columns
from dynsub.formats.text import Source, TextFile, shown

PROBABILITY = r"p|pr|.*prob(ability|abilities|s)?|chance"
WEIGHT = r"w|(edge)?weights?|value"
AS_SETS = "--problem sets"
NOT_READ = "this looks like {}, which is not read; export an edge list, or use --format edges"
ONLY_ONES = "the weights are all 1, which says that an arc exists, and not that it is certain"


@dataclass
class Arcs:
    """Nodes and arcs in compact arrays, each arc with its value and the line that it came from.

    With `weights`, a weight must be a probability. If that is None, weights of any size are kept,
    and a flaw among them drops them all. `format` and `names` are what the user asked for.
    A list of pairs is collected here too, and its `kind` of node is "name".
    """

    file: TextFile
    undirected: bool = False
    weights: bool | None = False
    format: str | None = None
    names: str | None = None
    kind: str = "node"

    def __post_init__(self) -> None:
        self.most_nodes = graph.most(self.kind)
        self.strict = bool(self.weights)  # whether each value must be a probability
        self.named = False  # whether the file calls its values probabilities
        self.nodes: dict[str, int] = {}
        self.sources, self.targets, self.lines = array("i"), array("i"), array("q")
        self.values = array("d")
        self.two_way = array("i")
        self.advice = ""

    def choose(self, headings: list[str]) -> int | None:
        """Which of these columns or attributes holds the probabilities, if any does."""
        self.named |= bool(columns(headings, PROBABILITY))
        self.strict |= self.named
        if not self.strict:
            found = columns(headings, WEIGHT)
            return found[0] if self.weights is None and len(found) == 1 else None
        if not self.named:
            self.advice = "; to ignore the weights, give all arcs one probability (--probability)"
        if self.weights is False and not columns(headings, PROBABILITY):
            return None
        return probability_column(self.file, headings)

    def choose_attribute(self, names: list[str]) -> str | None:
        chosen = self.choose(names)
        return None if chosen is None else names[chosen]

    def check_size(self, line: int, nodes: int, arcs: int) -> None:
        try:
            graph.check_size(nodes, arcs * (1 + self.undirected), self.kind)
        except InputError as error:
            raise self.file.error(error, line) from None

    def check_count(self, line: int, declared: int, found: int, what: str = "arcs") -> None:
        if found != declared:
            cause = f"the file declares {declared:,} {what}, but there are {found:,}"
            cut_off = "it is cut off, or " if found < declared else ""
            raise self.file.error(f"{cause}; {cut_off}that count needs correcting", line)

    def add_node(self, line: int, name: str) -> int:
        if not name:
            raise self.file.error("a node's name is missing", line)
        if len(self.nodes) >= self.most_nodes and name not in self.nodes:
            self.check_size(line, len(self.nodes) + 1, len(self.lines))
        return self.nodes.setdefault(name, len(self.nodes))

    def add(
        self, line: int, source: str, target: str, value: str | None, two_way: bool = False
    ) -> None:
        nodes, count = self.nodes, len(self.lines)
        self.sources.append(nodes[source] if source in nodes else self.add_node(line, source))
        self.targets.append(nodes[target] if target in nodes else self.add_node(line, target))
        self.lines.append(line)
        if two_way:
            self.two_way.append(count)
        if value is not None:
            self.values.append(self._probability(line, value) if self.strict else number(value))
        if self.strict and 0 < len(self.values) <= count:
            lacking = line if value is None else self.lines[0]
            raise self.file.error("this arc has no probability, but others have one", lacking)
        if 2 * (count + 1) > graph.MOST_ARCS:
            reverse = 0 if self.undirected else len(self.two_way)
            self.check_size(line, len(nodes), count + 1 + reverse)

    def _probability(self, line: int, text: str) -> float:
        chance = number(text)
        if math.isnan(chance):
            cause = f"{shown(text)} is not a number" if text else "is missing"
            raise self.file.error(f"probability {cause}", line)
        if not 0 <= chance <= 1:
            raise self.file.error(f"probability {text} is not between 0 and 1{self.advice}", line)
        return chance

    def rename(self, names: list[str]) -> None:
        """Give the nodes these names, in order. Those that get the same name become one."""
        self.nodes = {}
        numbers = np.array([self.add_node(0, name) for name in names], np.intc)
        for ends in map(np.asarray, (self.sources, self.targets)):
            ends[:] = numbers[ends]

    def name_by(self, attributes: Mapping[str, Mapping[str, str]], usual: bool = True) -> None:
        """Rename the nodes by the attribute asked for or, if that is `usual`, by a label or name.

        `attributes` holds, for each, its values by the nodes' ids.
        """
        offered = [key for key in attributes if key.lower() in ("label", "name")]
        offered.sort(key=str.lower, reverse=not usual)
        if self.names and self.names not in ("id", *attributes):
            choices = ", ".join(map(shown, dict.fromkeys(["id", *attributes])))
            raise self.file.error(f"the nodes have no {shown(self.names)}; choose from {choices}")
        for key in filter(attributes.__contains__, [self.names] if self.names else offered):
            names = [attributes[key].get(node, "") for node in self.nodes]
            cause = f"the nodes' {shown(key)} is missing or the same for some"
            if len(set(names) - {""}) < len(names):
                if self.names:
                    raise self.file.error(f"{cause}, so it cannot name them")
                self.file.note(f"{cause}, so it does not name them")
            elif self.names or usual:
                return self.rename(names)
            elif names != list(self.nodes):
                return self.file.note(f"nodes go by their ids; for their {key}, use --names {key}")

    def to_graph(self) -> graph.Graph:
        self.check_size(0, len(self.nodes), 0)
        self.undirected |= 0 < len(self.two_way) == len(self.lines)
        if self.undirected:
            self.file.found.append("undirected")
        else:
            for arc in self.two_way:
                self.sources.append(self.targets[arc])
                self.targets.append(self.sources[arc])
                self.lines.append(self.lines[arc])
                self.values.extend(self.values[arc : arc + 1])
        arcs, values = (list(self.nodes), self.sources, self.targets), np.asarray(self.values)
        if self.weights and not self.named and len(values) and np.all(values == 1):
            self.file.note(ONLY_ONES)
            values = values[:0]
        usable = np.isfinite(values) if self.weights is None else (values >= 0) & (values <= 1)
        if 0 < len(values) == len(self.lines) and usable.all():
            try:
                return graph.Graph.from_arcs(*arcs, values, self.undirected)
            except graph.ConflictingArc as error:
                if self.strict:
                    raise self.file.error(error, self.lines[error.position]) from None
        if len(values) and self.weights is None:
            self.file.note("ignored the weights, as an arc has none or two")
        return graph.Graph.from_arcs(*arcs, None, self.undirected)


def probability_column(source: Source, headings: list[str]) -> int | None:
    """The one that is named as a probability, or else as a weight."""
    found = columns(headings, PROBABILITY) or columns(headings, WEIGHT)
    if len(found) > 1:
        both = " and ".join(shown(headings[column]) for column in found[:2])
        raise source.error(f"more than one of {both} could be the probability; keep one")
    if found and (fact := f"probabilities from {shown(headings[found[0]])}") not in source.found:
        source.found.append(fact)
    return found[0] if found else None


def number(text: str) -> float:
    """NaN unless `text` is a number or a percentage."""
    digits = text.removesuffix("%").rstrip()
    if not NUMBER.fullmatch(digits):
        return math.nan
    return float(digits.replace(",", ".")) / (100 if text.endswith("%") else 1) + 0.0
