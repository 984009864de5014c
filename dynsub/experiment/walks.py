"""How the budget moves."""

from dataclasses import astuple, dataclass

import numpy as np

from dynsub.algorithms.population import decimal_sum
from dynsub.checks import amount
from dynsub.errors import InputError
from dynsub.problems.digests import seed_of


@dataclass(frozen=True)
class BudgetWalk:
    """A budget that starts at `start` and moves by ±`step`, stopping at `low` and `high`.

    With `any_size`, a change is instead a uniform whole number from -`step` to `step`.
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
        """The budgets of `changes` periods. A longer sequence extends a shorter one."""
        rng = np.random.default_rng(seed_of(astuple(self), seed, run))
        budgets = [self.start]
        for draw in rng.random(changes - 1):
            if self.any_size:
                change = int(draw * (2 * self.step + 1)) - self.step
            else:
                change = self.step if draw < 0.5 else -self.step
            budgets.append(min(max(decimal_sum(budgets[-1], change), self.low), self.high))
        return tuple(budgets)
