"""A problem: items, an objective to maximize, and a cost to keep within the budget."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dynsub.compiled.draws import generator
from dynsub.compiled.instructions import OVERRUN, whole_blocks
from dynsub.problems.costs.additive import Additive
from dynsub.problems.digests import digest
from dynsub.problems.functions import PythonFunction
from dynsub.problems.interface import Evaluator

PAGE = 4096  # bytes


class Sampled(ABC):
    """An objective that is coverage of samples, drawn once: exact and submodular, but slow."""

    @abstractmethod
    def shortfall(self, jobs: int) -> str | None:
        """Draw the samples on `jobs` cores (0 for all), and warn if the memory held too few."""

    @abstractmethod
    def report(self, items: np.ndarray) -> dict[str, float]:
        """The `value` of a set and its `standard_error`, in samples that no search sees."""

    @abstractmethod
    def sampled_sets(self) -> tuple[np.ndarray, np.ndarray, int]:
        """The start of each item's list of searched samples, the lists, and the samples' count."""

    @abstractmethod
    def spread_at_most(self, covered: float) -> float:
        """For a set, chosen without the samples, that covers at most `covered` of the searched."""


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Items to choose from, a value to maximize, and a cost to keep within a budget.

    Make one with `coverage`, `influence` or `problem`, and pass it to `solve`, `compare` or
    `Tracker`. It holds no budget, so one problem serves them all. Only `name` and `items` are
    public.

    Parameters
    ----------
    name : str
        What tables and figures call the problem.
    items : tuple
        The names of the things to choose from, as they appear in an answer's `nodes`.
    objective : object
        The value of a set of items, in an internal form.
    cost : object
        The cost of a set of items, in an internal form.

    Examples
    --------
    >>> import dynsub
    >>> shops = dynsub.coverage({"north": ["Ann", "Bo"], "south": ["Bo", "Cy", "Di"]})
    >>> shops.items
    ('north', 'south')
    >>> dynsub.solve(shops, [1, 2], "GGA")["nodes"].tolist()
    [('south',), ('north', 'south')]
    """

    name: str
    items: tuple[Hashable, ...]
    # These two are small enough to send to a worker. Each has a `digest`, and a method
    # `prepare(stop)`, which returns the set function that kernels take, with its tables.
    objective: Any
    cost: Any

    def __repr__(self) -> str:
        return f"<Problem {self.name!r} on {len(self.items)} items>"

    @cached_property
    def digest(self) -> str:
        """Equal for problems of equal content, whatever their names."""
        return digest((len(self.items), self.objective, self.cost))

    @property
    def calls_python(self) -> bool:
        return isinstance(self.objective, PythonFunction) or isinstance(self.cost, PythonFunction)

    @property
    def effort(self) -> float:
        """The rough time for an evaluation, where coverage under additive costs takes 1."""
        return getattr(self.objective, "effort", 1) * getattr(self.cost, "effort", 1)

    def evaluator(self, seed: int = 0, stop: np.ndarray | None = None) -> Evaluator:
        stop = np.zeros(1, bool) if stop is None else stop
        objective, cost = self.objective.prepare(stop), self.cost.prepare(stop)
        size = len(self.items)
        words = -(-size // 64)
        noisy = getattr(objective, "noisy", False)
        # Listing a subset is far slower where the list crosses into another page of memory.
        room = np.zeros(size + OVERRUN + PAGE, np.uint32)
        return Evaluator(
            objective,
            cost,
            size,
            words,
            width=whole_blocks(words) + whole_blocks(getattr(objective, "notes", 0)),
            noisy=noisy,
            diminishing=getattr(objective, "submodular", False) and isinstance(cost, Additive),
            rng=generator(seed),
            items=room[-room.ctypes.data % PAGE // room.itemsize :][: size + OVERRUN],
            stop=stop,
        )
