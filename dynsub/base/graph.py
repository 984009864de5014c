"""A directed graph as plain arrays, in an order that does not depend on where it came from."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from dynsub.base.errors import InputError

MOST_NODES = 1_000_000
MOST_ARCS = 20_000_000


@dataclass(frozen=True, eq=False)
class Graph:
    """Node `i` is `names[i]`. Arcs are sorted by source, then target; none repeats or loops."""

    names: tuple[Hashable, ...]
    sources: np.ndarray
    targets: np.ndarray
    probabilities: np.ndarray | None = None
    duplicates: int = 0
    self_loops: int = 0

    @classmethod
    def from_arcs(
        cls,
        names: Sequence[Hashable],
        sources: ArrayLike,
        targets: ArrayLike,
        probabilities: ArrayLike | None = None,
        undirected: bool = False,
    ) -> "Graph":
        """Build from arcs given as positions in `names`, merging repeats and dropping loops.

        Nodes are renumbered in the order of their names. Greedy breaks ties by number, so this
        makes its answer the same for every ordering of a file's rows.
        """
        size = len(names)
        tails, heads = np.asarray(sources, np.int64), np.asarray(targets, np.int64)
        check_size(size, len(tails) * (1 + undirected))
        order = sorted(range(size), key=lambda node: name_order(names[node]))
        names = tuple(names[node] for node in order)
        number = np.argsort(order)
        proper = tails != heads
        tails, heads = number[tails[proper]], number[heads[proper]]
        if undirected:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        keys, chances = tails * size + heads, None
        if probabilities is None:
            keys.sort()  # several times quicker than np.unique
            keys = keys[np.diff(keys, prepend=-1) > 0]
        else:
            keys, first, group = np.unique(keys, return_index=True, return_inverse=True)
            given = np.asarray(probabilities, np.float64)[proper]
            chances = given[first]
            if (conflicts := given != chances[group]).any():
                arc = conflicts.argmax()
                raise ConflictingArc(
                    f"the arc from {names[tails[arc]]!r} to {names[heads[arc]]!r} has two "
                    f"probabilities, {chances[group[arc]]} and {given[arc]}; keep one",
                    int(np.flatnonzero(proper)[arc]),
                )
        duplicates = len(tails) - len(keys)
        if undirected:
            keys, first = np.unique(np.r_[keys, keys % size * size + keys // size], True)
            chances = None if chances is None else np.tile(chances, 2)[first]
        ends = [part.astype(np.uint32) for part in np.divmod(keys, size)]
        return cls(names, ends[0], ends[1], chances, duplicates, int(np.sum(~proper)))

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def starts(self) -> np.ndarray:
        """The arcs out of node `i` are those from `starts[i]` up to `starts[i + 1]`."""
        return np.searchsorted(self.sources, np.arange(self.size + 1))

    def with_weighted_cascade(self, probability: float = 1.0) -> "Graph":
        """Give each arc `probability` over its target's in-degree."""
        return replace(self, probabilities=probability / np.bincount(self.targets)[self.targets])

    def summary(self) -> str:
        return (
            f"{counted(self.size, 'node')}, {counted(len(self.sources), 'arc')}; "
            f"{counted(self.duplicates, 'duplicate')} merged, "
            f"{counted(self.self_loops, 'self-loop')} dropped"
        )


class ConflictingArc(InputError):
    """An arc repeats with another probability. `position` counts the arcs as they were given."""

    def __init__(self, message: str, position: int) -> None:
        super().__init__(message)
        self.position = position


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def most(kind: str) -> int:
    """A list of pairs has the "name"s of its elements as well as those of its items."""
    return 2 * MOST_NODES if kind == "name" else MOST_NODES


def check_size(nodes: int, arcs: int, kind: str = "node") -> None:
    if nodes == 0:
        raise InputError("the graph is empty: it has no nodes")
    links = "arc" if kind == "node" else "pair"
    for count, noun, limit in ((nodes, kind, most(kind)), (arcs, links, MOST_ARCS)):
        if count > limit:
            raise InputError(f"there are {count:,} {noun}s, but the limit is {limit:,}")


def name_order(name: Hashable) -> tuple[bool, int, str, str]:
    """Whole numbers by value, then all other names alphabetically."""
    text = str(name)
    if text.isascii() and text.isdigit():
        digits = text.lstrip("0")
        return False, len(digits), digits, text
    return True, 0, text, text
