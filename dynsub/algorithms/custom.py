"""Algorithms in plain Python, held to the same count of evaluations as the compiled ones."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, cast

import numba
import numpy as np

from dynsub.algorithms.search import Search
from dynsub.base.checks import whole
from dynsub.base.errors import InputError
from dynsub.problems.functions import raise_failure
from dynsub.problems.interface import Evaluator, Solution, measure


@dataclass(frozen=True, eq=False)
class Candidate:
    """A set that `Oracle.evaluate` has evaluated. Only such a one counts as an answer.

    Attributes
    ----------
    items : frozenset
        The set, by the items' own names.
    value : float
        Its value. With a noisy objective, this is the one estimate from that evaluation.
    cost : float
        Its cost, which may be above the budget.

    Examples
    --------
    >>> import dynsub
    >>> def north_only(oracle):
    ...     candidate = oracle.evaluate(["north"])
    ...     print(candidate)
    ...     yield candidate
    >>> sites = {"north": [1, 2, 3], "south": [3, 4]}
    >>> answers = dynsub.solve(sites, [1], dynsub.Algorithm("North", north_only))
    Candidate(items=frozenset({'north'}), value=3.0, cost=1.0)
    """

    items: frozenset[Hashable]
    value: float
    cost: float


class Oracle:
    """All that an `Algorithm` sees of the problem. It is made for you; read it, do not set it.

    A *period* is the time spent on one budget. Each period has a fixed number of evaluations.

    Attributes
    ----------
    items : tuple
        The problem's items.
    budget : float
        The current period's budget.
    warming_up : bool
        Whether this is the warm-up, which comes before the first period.
    rng : numpy.random.Generator
        The run's own random generator. Use no other, and runs repeat exactly.
    empty : Candidate
        The empty set, evaluated for free.

    Examples
    --------
    >>> import dynsub
    >>> def idle(oracle):
    ...     while True:
    ...         print(oracle.items, oracle.budget, oracle.remaining)
    ...         yield oracle.empty
    >>> sites = {"north": [1, 2, 3], "south": [3, 4]}
    >>> answers = dynsub.solve(sites, [1, 2], dynsub.Algorithm("Idle", idle), evaluations=50)
    ('north', 'south') 1.0 50
    ('north', 'south') 2.0 50
    """

    def __init__(self, evaluator: Evaluator, items: tuple[Hashable, ...], budget: float) -> None:
        self.items, self.budget, self.warming_up = items, budget, False
        self.rng = np.random.default_rng(evaluator.rng.tolist())
        self._evaluator, self._numbers = evaluator, {item: i for i, item in enumerate(items)}
        # numba takes far longer to find the type of a problem than to evaluate it, so do it once.
        self._measure = cast(Any, measure).compile(numba.typeof((evaluator, evaluator.items)).types)
        self._seal = object()  # on every candidate that this oracle has evaluated
        self._remaining = 1
        self.empty = self.evaluate(())

    @property
    def remaining(self) -> int:
        """The evaluations left in this period. Unused ones are lost."""
        return self._remaining

    def evaluate(self, items: Iterable[Hashable]) -> Candidate:
        """Spend one evaluation on a set, whether or not it is new or within the budget.

        Parameters
        ----------
        items : iterable
            Some of the problem's items, in any order.

        Returns
        -------
        Candidate
            The set with its value and cost.

        Raises
        ------
        InputError
            If the period's evaluations are spent, or an item is not the problem's.
        """
        if self._remaining <= 0:
            raise InputError("this period's evaluations are spent; check oracle.remaining")
        chosen, evaluator = frozenset(items), self._evaluator
        value, cost = self._measure(evaluator, self._numbered(chosen))
        if evaluator.stop[0]:
            raise_failure(evaluator)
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

    It gets the same count of evaluations as the package's own algorithms.

    Parameters
    ----------
    name : str
        Its name in tables and plots. The name also seeds its runs.
    search : generator function
        It is called once for each run, with an `Oracle`. For each budget it spends up to
        ``oracle.remaining`` evaluations, and then yields its best `Candidate` within
        ``oracle.budget``.
    warm_up : int, default 0
        If not zero, one more period with that many evaluations comes first, and is not scored.
    version : str or int, optional
        With a version, `compare` keeps the runs in its ``store``, under the name and that version.
        Change it whenever the code changes: nothing else tells old runs from new.

    Examples
    --------
    >>> import dynsub
    >>> def random_search(oracle):
    ...     seen = [oracle.empty]
    ...     while True:
    ...         while oracle.remaining:
    ...             half = [x for x in oracle.items if oracle.rng.random() < 0.5]
    ...             seen.append(oracle.evaluate(half))
    ...         yield max((x for x in seen if x.cost <= oracle.budget), key=lambda x: x.value)
    >>> sites = {"north": [1, 2, 3], "south": [3, 4], "east": [4, 5]}
    >>> dynsub.solve(sites, [1, 2], dynsub.Algorithm("Random", random_search), evaluations=100)
       budget  value  cost          nodes
    0     1.0    3.0   1.0       (north,)
    1     2.0    5.0   2.0  (north, east)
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
    """Steps an `Algorithm` like a compiled search, and takes only answers that it evaluated."""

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
        self.answer = answer

    def best(self) -> Solution:
        answer = self.answer
        return Solution(self.oracle._numbered(answer.items), answer.value, answer.cost)
