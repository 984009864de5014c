"""What every compiled algorithm says about itself, and how it is stepped."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

from dynsub.problems.interface import Evaluator, Solution


class Search(ABC):
    """An algorithm at work, constructed as `cls(evaluator, first_budget, **settings)`.

    A reading chooses the settings and the warm-up: see `Reading.set_up`.
    """

    name: ClassVar[str]  # it seeds the runs too
    greedy: ClassVar[bool] = False  # whether `change` does all the work, so that τ plays no part
    effort: ClassVar[float] = 1  # rough time for an evaluation or, if greedy, an item and change

    @abstractmethod
    def change(self, budget: float) -> None: ...

    @abstractmethod
    def run(self, evaluations: int) -> None: ...

    @abstractmethod
    def best(self) -> Solution:
        """The answer for the current budget."""


class Configured(NamedTuple):
    """An algorithm with its settings fixed."""

    name: str
    search: Any  # a subclass of Search
    settings: dict[str, Any]
    warm_up: int = 0

    def start(self, evaluator: Evaluator, budget: float) -> Search:
        return self.search(evaluator, budget, **self.settings)
