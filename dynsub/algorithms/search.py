"""What every compiled algorithm says about itself, and how it is stepped."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

from dynsub.problems.interface import Evaluator, Solution


class Search(ABC):
    """An algorithm at work, constructed as `cls(problem, first_budget, **settings)`.

    A `reading` is any object with the attributes that `settings` and `warm_up` ask it for.
    """

    name: ClassVar[str]  # it seeds the runs too
    aliases: ClassVar[tuple[str, ...]] = ()
    greedy: ClassVar[bool] = False  # whether `change` does all the work, so that τ plays no part
    effort: ClassVar[float] = 1  # rough time for an evaluation or, if greedy, an item and change

    @classmethod
    def settings(cls, reading: Any, step: float) -> dict[str, Any]:
        """The constructor's keywords, where the budget changes by at most `step`."""
        return {}

    @classmethod
    def warm_up(cls, reading: Any) -> int:
        """The evaluations before the first period."""
        return 0 if cls.greedy else reading.other_warm_up

    @classmethod
    def set_up(cls, reading: Any, step: float) -> "Configured":
        return Configured(cls.name, cls, cls.settings(reading, step), cls.warm_up(reading))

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

    def start(self, problem: Evaluator, budget: float) -> Search:
        return self.search(problem, budget, **self.settings)
