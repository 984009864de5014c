"""An upper bound on the optimum of coverage under additive costs.

Let each element e, of weight w(e), hand a *share* y(e), from 0 to w(e), to every item that covers
it. A set is then worth at most the sum of w - y over all elements, plus the shares of its items.
No affordable set has more shares than the best knapsack with fractions of items allowed.

So any y gives a valid bound. Full shares for the elements that an answer misses, and none for the
rest, give its value plus the best marginal gains. The best y gives the linear relaxation, and we
move towards it by subgradient steps, which take linear time where a solver can take hours.
"""

import math

import numpy as np
from scipy import sparse

from dynsub.base.errors import InputError
from dynsub.problems.costs.additive import Additive
from dynsub.problems.coverage.exact import lowest_terms, ticks_within, weighted
from dynsub.problems.coverage.objective import Coverage
from dynsub.problems.coverage.weighted import WeightedCoverage
from dynsub.problems.problem import Problem, Sampled

FEWEST_STEPS, MOST_STEPS, MOST_WORK = 20, 1000, 300_000_000


class UpperBound:
    def __init__(self, problem: Problem) -> None:
        sets, self.cost = problem.objective, problem.cost
        self.sampled = sets if isinstance(sets, Sampled) else None
        if not (self.sampled or isinstance(sets, Coverage | WeightedCoverage)):
            raise InputError(
                "a bound is known only for coverage, and for influence with the estimator reverse, "
                f"and this problem is {problem.name}; ask for no bound"
            )
        if not isinstance(self.cost, Additive):
            raise InputError("a bound needs costs that add up, not a function; ask for no bound")
        if self.sampled:
            starts, samples, count = sets.sampled_sets()
            index = np.int32 if len(samples) < 2**31 else np.int64  # or scipy copies the samples
            arrays = np.ones(len(samples)), samples.view(np.int32), starts.astype(index)
            self.covers = sparse.csr_array(arrays, (len(problem.items), count))
            self.weights, self.unit, self.scale = np.ones(count, np.int64), 1, 1.0
            return
        (size, universe, owners, elements), weights = weighted(sets)
        self.covers = sparse.csr_array((np.ones(len(owners)), (owners, elements)), (size, universe))
        (self.weights, self.unit), self.scale = lowest_terms(weights.ticks), weights.scale

    def at(self, budget: float, answer: np.ndarray) -> float:
        """No set within `budget` is worth more. `answer` holds the items of one such set."""
        prices, unit = lowest_terms(self.cost.ticks)
        room = ticks_within(self.cost, budget) // unit
        fits = prices <= room
        if not fits.any():
            return 0.0
        covers, prices = self.covers if fits.all() else self.covers[fits], prices[fits]
        weights = self.weights * (covers.sum(axis=0) > 0.0).astype(float)
        shares = weights * (self.covers[answer].sum(axis=0) == 0)
        value, best, stride, stalled = weights.sum() - shares.sum(), weights.sum(), 1.0, 0
        # Shares are multiples of this, so their sums are exact, and a bound is off by under half.
        grain = 2.0 ** (int(best).bit_length() - 50)
        work = covers.nnz + 10 * sum(covers.shape) + 1
        for _ in range(np.clip(MOST_WORK // work, FEWEST_STEPS, MOST_STEPS)):
            profits = covers @ shares
            taken = fractional_knapsack(profits, prices, room)
            bound = (weights - shares).sum() + profits @ taken + grain / 2
            best, stalled = min(best, bound), 0 if bound < best else stalled + 1
            if stalled == 20:
                stride, stalled = stride / 2, 0
            slope = 1 - taken @ covers  # the bound falls this fast as a share rises
            slope[np.where(slope > 0, shares >= weights, shares <= 0)] = 0
            if best < value + 1 or not slope.any():
                break
            move = stride * (bound - value) / (slope**2 @ weights)
            shares = np.clip(shares + np.rint(move * weights * slope / grain) * grain, 0, weights)
        most = math.floor(best) * self.unit / self.scale  # values are whole units
        return self.sampled.spread_at_most(most) if self.sampled else most


def fractional_knapsack(profits: np.ndarray, prices: np.ndarray, room: int) -> np.ndarray:
    """How much of each item to take: the free ones, and then by profit per price."""
    taken, dear = np.ones(len(prices)), np.flatnonzero(prices)
    order = dear[np.argsort(-profits[dear] / prices[dear], kind="stable")]
    taken[order] = np.clip((room - prices[order].cumsum()) / prices[order] + 1, 0, 1)
    return taken
