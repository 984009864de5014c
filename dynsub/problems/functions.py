"""Any Python function of a set, called from inside the compiled algorithms."""

import ctypes
import math
import weakref
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np

from dynsub.base.errors import InputError
from dynsub.compiled.instructions import call_back
from dynsub.problems.digests import digest
from dynsub.problems.interface import Evaluator

SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.POINTER(ctypes.c_uint32), ctypes.c_int64)

# An exception cannot pass through a kernel. It waits here, under the callback's address.
FAILURES: dict[int, BaseException] = {}


class Callback(NamedTuple):
    pointer: int
    noisy: bool
    anchor: np.ndarray  # the C function lives as long as this array

    def of(self, items: np.ndarray, rng: np.ndarray) -> float:
        return call_back(self.pointer, items, len(items))


class PythonFunction(NamedTuple):
    role: str  # "objective" or "cost"
    function: Callable[[frozenset], float]
    names: tuple[Hashable, ...]
    noisy: bool = False

    @property
    def digest(self) -> str:
        return digest("python")  # code has no reliable digest, so such runs are never stored

    def __call__(self, items: list[int]) -> float:
        chosen = frozenset(self.names[item] for item in items)
        result = self.function(chosen)
        number = as_number(result)
        if not (number >= 0 if self.role == "cost" else math.isfinite(number)):
            wanted = "a number from 0 up" if self.role == "cost" else "a finite number"
            where = set(chosen) or "the empty set"
            raise InputError(f"the {self.role} must be {wanted}, but is {result!r} for {where}")
        return rounded(number) if self.role == "cost" else number

    def prepare(self, stop: np.ndarray) -> Callback:
        def guarded(items: Any, count: int) -> float:
            if not stop[0]:
                try:
                    return self(items[:count])
                except BaseException as failure:
                    FAILURES[pointer] = failure
                    stop[0] = True
            return 0.0

        function = SIGNATURE(guarded)
        pointer = ctypes.cast(function, ctypes.c_void_p).value or 0
        anchor = np.zeros(1)
        weakref.finalize(anchor, lambda held: FAILURES.pop(pointer, None), function)
        return Callback(pointer, self.noisy, anchor)


def as_number(result: Any) -> float:
    """A number, or the only entry of an array, a series or a tensor. Anything else is NaN."""
    try:
        if getattr(result, "shape", ()):
            result = np.asarray(result).item()
        return float(result) if hasattr(result, "__float__") else math.nan
    except (TypeError, ValueError, OverflowError):
        return math.nan


def rounded(cost: float) -> float:
    """To twelve digits, so that a sum of 0.1 and 0.2 fits a budget of 0.3."""
    return float(f"{cost:.12g}")


def budget_for(cost: Any, budget: float) -> float:
    """The budget that a search gets. Where costs are rounded, it is rounded up along with them.

    Otherwise a set that costs 2/3, which counts as 0.666666666667, would not fit the budget 2/3.
    """
    return max(budget, rounded(budget)) if isinstance(cost, PythonFunction) else budget


def raise_failure(evaluator: Evaluator) -> None:
    """Raise what the problem's Python functions raised inside a kernel, if anything."""
    for function in (evaluator.objective, evaluator.cost):
        if isinstance(function, Callback) and function.pointer in FAILURES:
            raise FAILURES.pop(function.pointer)
