"""How the budget moves."""

from dataclasses import astuple, dataclass

import numpy as np

from dynsub.base.checks import amount
from dynsub.base.decimals import decimal_sum
from dynsub.base.errors import InputError
from dynsub.problems.digests import seed_of


@dataclass(frozen=True)
class BudgetWalk:
    """A budget that moves at random, as in the paper's experiments. `compare` takes one.

    After each period the budget rises or falls by `step`, with equal chance.

    Parameters
    ----------
    start : float
        The first budget.
    low, high : float
        The budget's range. A change that would leave it stops at its edge.
    step : float
        The size of a change.
    any_size : bool, default False
        If true, a change is instead a whole number from ``-step`` to ``step``, each equally likely.

    Examples
    --------
    >>> import dynsub
    >>> walk = dynsub.BudgetWalk(start=500, low=250, high=750, step=20)
    >>> walk.sequence(seed=0, run=0, changes=4)
    (500.0, 520.0, 540.0, 520.0)
    """

    start: float
    low: float
    high: float
    step: float
    any_size: bool = False

    def __post_init__(self) -> None:
        for name in ("start", "low", "high", "step"):
            object.__setattr__(self, name, amount(f"the budget's {name}", getattr(self, name)))
        if not self.low <= self.start <= self.high:
            raise InputError(
                f"the budget's start, {self.start:g}, is outside its range, "
                f"{self.low:g} to {self.high:g}"
            )
        if self.any_size and not self.step.is_integer():
            raise InputError(f"changes of any size need a whole step, not {self.step:g}")

    def sequence(self, seed: int, run: int, changes: int) -> tuple[float, ...]:
        """Draw the budgets of one run. A longer sequence extends a shorter one.

        Parameters
        ----------
        seed : int
            The seed of the whole experiment.
        run : int
            The number of the run, from 0. Each has a sequence of its own.
        changes : int
            How many budgets to draw, counting `start`.

        Returns
        -------
        tuple of float
            A budget for each period, as `solve` takes them.
        """
        rng = np.random.default_rng(seed_of(astuple(self), seed, run))
        budgets = [self.start]
        for draw in rng.random(changes - 1):
            if self.any_size:
                change = int(draw * (2 * self.step + 1)) - self.step
            else:
                change = self.step if draw < 0.5 else -self.step
            budgets.append(min(max(decimal_sum(budgets[-1], change), self.low), self.high))
        return tuple(budgets)


def walk_in_words(walk: BudgetWalk) -> str:
    step = f"up to {walk.step:.12g}" if walk.any_size else f"{walk.step:.12g}"
    return f"from {walk.start:.12g} in steps of {step} between {walk.low:.12g} and {walk.high:.12g}"
