"""Collects what a graph reader finds, and applies the rules that all formats share."""

from array import array

import numpy as np

from dynsub import graph
from dynsub.errors import InputError
from dynsub.formats.table import NUMBER, columns
from dynsub.formats.text import TextFile, shown

PROBABILITY = r"p|pr|.*prob(ability|abilities|s)?|chance"
WEIGHT = r"w|(edge)?weights?|value"


class Arcs:
    """Nodes and arcs in compact arrays, each arc with the line that it came from."""

    def __init__(self, file: TextFile, undirected: bool, weights: bool) -> None:
        self.file, self.undirected, self.weights = file, undirected, weights
        self.nodes: dict[str, int] = {}
        self.sources, self.targets, self.lines = array("i"), array("i"), array("q")
        self.probabilities = array("d")
        self.two_way = array("i")
        self.advice = ""

    def choose(self, headings: list[str]) -> int | None:
        """Which of these columns or attributes holds the probabilities, if any does."""
        named = columns(headings, PROBABILITY)
        found = named or (columns(headings, WEIGHT) if self.weights else [])
        if len(found) > 1:
            both = " and ".join(shown(headings[column]) for column in found[:2])
            raise self.file.error(f"both {both} could be the probability; rename one")
        if found and not named:
            self.file.note(f"took {shown(headings[found[0]])} as the probability")
            self.advice = "; to ignore the weights, give all arcs one probability (--probability)"
        return found[0] if found else None

    def choose_attribute(self, names: list[str]) -> str | None:
        chosen = self.choose(names)
        for position, name in enumerate(names):
            if position != chosen:
                self.file.note(f"ignored the arcs' {shown(name)}")
        return None if chosen is None else names[chosen]

    def check_size(self, line: int, nodes: int, arcs: int) -> None:
        try:
            graph.check_size(nodes, arcs * (1 + self.undirected))
        except InputError as error:
            raise self.file.error(error, line) from None

    def add_node(self, line: int, name: str) -> int:
        if not name:
            raise self.file.error("a node's name is missing", line)
        if len(self.nodes) >= graph.MOST_NODES and name not in self.nodes:
            self.check_size(line, len(self.nodes) + 1, len(self.lines))
        return self.nodes.setdefault(name, len(self.nodes))

    def add(
        self, line: int, source: str, target: str, probability: str | None, two_way: bool = False
    ) -> None:
        nodes, count = self.nodes, len(self.lines)
        self.sources.append(nodes[source] if source in nodes else self.add_node(line, source))
        self.targets.append(nodes[target] if target in nodes else self.add_node(line, target))
        self.lines.append(line)
        if two_way:
            self.two_way.append(count)
        if probability is not None:
            self.probabilities.append(self._probability(line, probability))
        if 0 < len(self.probabilities) <= count:
            lacking = line if probability is None else self.lines[0]
            raise self.file.error("this arc has no probability, but others have one", lacking)
        if 2 * (count + 1) > graph.MOST_ARCS:
            reverse = 0 if self.undirected else len(self.two_way)
            self.check_size(line, len(nodes), count + 1 + reverse)

    def _probability(self, line: int, text: str) -> float:
        digits = text.removesuffix("%").rstrip()
        if not NUMBER.fullmatch(digits):
            cause = f"{shown(text)} is not a number" if text else "is missing"
            raise self.file.error(f"probability {cause}", line)
        number = float(digits.replace(",", ".")) / (100 if text.endswith("%") else 1)
        if not 0 <= number <= 1:
            raise self.file.error(f"probability {text} is not between 0 and 1{self.advice}", line)
        return number + 0.0

    def to_graph(self) -> graph.Graph:
        self.check_size(0, len(self.nodes), 0)
        undirected = self.undirected or 0 < len(self.two_way) == len(self.lines)
        if undirected:
            self.file.note("undirected, so each edge is two arcs")
        else:
            for arc in self.two_way:
                self.sources.append(self.targets[arc])
                self.targets.append(self.sources[arc])
                self.lines.append(self.lines[arc])
                self.probabilities.extend(self.probabilities[arc : arc + 1])
        chances = np.asarray(self.probabilities) if self.probabilities else None
        try:
            return graph.Graph.from_arcs(
                list(self.nodes), self.sources, self.targets, chances, undirected
            )
        except graph.ConflictingArc as error:
            raise self.file.error(error, self.lines[error.position]) from None
