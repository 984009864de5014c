"""What the three evolutionary algorithms share: random choices, dominance and their answer."""

import random
from collections.abc import Callable, Sequence
from typing import TypeVar

from dynsub.paper.plain.problems import Items, Solution

Anything = TypeVar("Anything")


class Draws:
    """Every random choice of a run. Tests replace it, to make the compiled code's choices."""

    def __init__(self, seed: int | str) -> None:
        self.uniform: Callable[[], float] = random.Random(seed).random  # from [0, 1)

    def pick(self, options: Sequence[Anything]) -> Anything:
        """One of the options, each equally likely."""
        return options[int(self.uniform() * len(options))]

    def half(self, size: int) -> Items:
        """Each of `size` items with probability 1/2."""
        return frozenset(item for item in range(size) if self.uniform() < 1 / 2)

    def mutate(self, items: Items, size: int) -> Items:
        """Flip each of `size` bits with probability 1 / `size`."""
        return items ^ {item for item in range(size) if self.uniform() < 1 / size}


def weakly_dominates(one: Solution, other: Solution) -> bool:
    """The paper's ⪰: `one` is worth at least as much, and costs no more."""
    return one.value >= other.value and one.cost <= other.cost


def dominates(one: Solution, other: Solution) -> bool:
    """The paper's ≻: it is also better in one of the two."""
    return weakly_dominates(one, other) and not weakly_dominates(other, one)


def best_within(population: Sequence[Solution], budget: float) -> Solution:
    """The most valuable member that the budget pays for."""
    return max((x for x in population if x.cost <= budget), key=lambda x: x.value)
