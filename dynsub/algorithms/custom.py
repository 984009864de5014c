"""Algorithms in plain Python, held to the same count of evaluations as the compiled ones."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, cast

import numba
import numpy as np

from dynsub.algorithms.search import Search
from dynsub.checks import whole
from dynsub.errors import InputError
from dynsub.problems.functions import raise_failure
from dynsub.problems.interface import Evaluator, Solution, measure


@dataclass(frozen=True, eq=False)
class Candidate:
    """An evaluated set. With a noisy objective, `value` is the one estimate it was born with."""

    items: frozenset[Hashable]
    value: float
    cost: float


class Oracle:
    """All that an `Algorithm` sees of the problem. It is made for you; read it, do not set it.

    Attributes:
        items: the problem's items.
        budget: the current budget.
        warming_up: whether this is the warm-up, which comes before the first period.
        rng: the run's own random generator. Use no other, and runs repeat exactly.
        empty: the empty set, evaluated for free.
    """

    def __init__(self, problem: Evaluator, items: tuple[Hashable, ...], budget: float) -> None:
        self.items, self.budget, self.warming_up = items, budget, False
        self.rng = np.random.default_rng(problem.rng.tolist())
        self._problem, self._numbers = problem, {item: i for i, item in enumerate(items)}
        # numba takes far longer to find the type of a problem than to evaluate it, so do it once.
        self._measure = cast(Any, measure).compile(numba.typeof((problem, problem.items)).types)
        self._seal = object()  # on every candidate that this oracle has evaluated
        self._remaining = 1
        self.empty = self.evaluate(())

    @property
    def remaining(self) -> int:
        """The evaluations left in this period. Unused ones are lost."""
        return self._remaining

    def evaluate(self, items: Iterable[Hashable]) -> Candidate:
        """Spend one evaluation on a set, whether or not it is new or within the budget."""
        if self._remaining <= 0:
            raise InputError("this period's evaluations are spent; check oracle.remaining")
        chosen, problem = frozenset(items), self._problem
        value, cost = self._measure(problem, self._numbered(chosen))
        if problem.stop[0]:
            raise_failure(problem)
            raise InterruptedError
        self._remaining -= 1
        candidate = object.__new__(Candidate)  # a frozen class's own constructor is slow
        candidate.__dict__.update(items=chosen, value=value, cost=cost, _seal=self._seal)
        return candidate

    def _numbered(self, chosen: frozenset[Hashable]) -> np.ndarray:
        try:
            numbers = np.fromiter(map(self._numbers.__getitem__, chosen), np.uint32, len(chosen))
        except KeyError as unknown:
            raise InputError(f"{unknown} is not one of the problem's items") from None
        numbers.sort()
        return numbers


@dataclass(frozen=True)
class Algorithm:
    """Your own algorithm, for `solve` and `compare`.

    `search` is a generator function. In each period it spends up to `oracle.remaining`
    evaluations, and then yields its best `Candidate` within `oracle.budget`. If `warm_up` is not
    zero, one more period with that many evaluations comes first, and is not scored.

    With a `version`, `compare` keeps its runs in the `store`, under its name and that version.
    Change the version whenever the code changes: nothing else tells old runs from new.
    """

    name: str
    search: Callable[[Oracle], Iterator[Candidate]]
    warm_up: int = 0
    version: str | int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "warm_up", whole("warm_up", self.warm_up, least=0))
        if not isinstance(self.version, str | int | None):
            raise InputError(f"version must be text or a whole number, not {self.version!r}")


class CustomSearch(Search):
    """Steps an `Algorithm` like a compiled search, and checks each of its answers."""

    def __init__(self, algorithm: Algorithm, oracle: Oracle) -> None:
        self.label, self.oracle = algorithm.name, oracle
        oracle.warming_up, oracle._remaining = algorithm.warm_up > 0, 0
        self.answers, self.answer = algorithm.search(oracle), oracle.empty
        if not isinstance(self.answers, Iterator):
            raise InputError(f"{self.label} must be a generator that yields one answer a period")

    def change(self, budget: float) -> None:
        self.oracle.budget = budget

    def run(self, evaluations: int) -> None:
        self.oracle._remaining = evaluations
        answer = next(self.answers, None)
        self.oracle.warming_up = False
        if not isinstance(answer, Candidate) or vars(answer).get("_seal") is not self.oracle._seal:
            raise InputError(
                f"{self.label} must yield a Candidate from oracle.evaluate in every period, "
                f"but gave {answer!r}"
            )
        if answer.cost > self.oracle.budget:
            raise InputError(
                f"{self.label} gave a set of cost {answer.cost:g} at budget {self.oracle.budget:g}"
            )
        self.answer = answer

    def best(self) -> Solution:
        answer = self.answer
        return Solution(self.oracle._numbered(answer.items), answer.value, answer.cost)
