"""What an evaluation teaches the tracker about an item, and about the noise."""

import math
from typing import Any

import numpy as np

from dynsub.algorithms.later.tracker import tuning
from dynsub.algorithms.later.tracker.memory import HUGE, ROUNDING
from dynsub.compiled import step
from dynsub.problems.subsets import Items, Subset, has

SPLITTER = 2.0**21 + 1  # Veltkamp's factor, which takes 21 of a float's 53 bits off


@step
def ratio(gain: float, price: float) -> float:
    """Rounded to 32 bits, so that ties go to the lower index as they do in GGA."""
    if gain <= 0 or price <= 0:
        return HUGE if gain > 0 else 0.0
    exact = min(gain / price, HUGE)
    scaled = exact * SPLITTER
    return scaled - (scaled - exact)


@step
def learn_alone(item: Any, gain: float, cost: float) -> None:
    item.own_cost, item.weight = cost, tuning.SCAN_WEIGHT
    if cost < np.inf:
        item.own_value = item.gain = gain
        item.price, item.own_ratio = cost, ratio(gain, cost)


@step
def revise_gain(state: Any, item: Any, surprise: float) -> None:
    """Average a surprise that noise can explain. A larger one means that the gain has changed."""
    if abs(surprise) >= tuning.SURPRISE * state.noise:
        item.weight = 1
    elif item.weight < tuning.GAIN_WINDOW:
        item.weight += 1
    item.gain += surprise / item.weight


@step
def learn_gain(
    state: Any, items: np.ndarray, subset: Subset, flips: Items, change: float, needed: float
) -> None:
    """From one flip, or from a swap. Of a change below `needed` we use only that it is below."""
    item, sign = items[flips[0]], 1 - 2 * has(subset, flips[0])
    expected = sign * item.gain
    if len(flips) == 2 and sign > 0 and has(subset, flips[1]):
        expected -= items[flips[1]].gain
    elif len(flips) > 1:
        return
    if change < needed:
        change = min(expected, needed - state.noise)
    revise_gain(state, item, sign * (change - expected))


@step
def learn_price(
    state: Any, items: np.ndarray, subset: Subset, flips: Items, before: float, after: float
) -> None:
    """One flip shows the item's price. A swap shows only whether the cost stays finite."""
    finite = after < np.inf
    if len(flips) == 1:
        item = items[flips[0]]
        price = (1 - 2 * has(subset, flips[0])) * (after - before)
        item.odds = 1.0 if finite else tuning.LEAST_ODDS
        if finite and abs(price - item.own_cost) <= ROUNDING * max(before, after):
            item.price = item.own_cost
        else:
            state.tangled |= item.own_ratio > 0
            if finite:
                item.price = max(price, 0.0)
    elif has(subset, flips[1]):
        for i in range(len(flips)):
            item = items[flips[i]]
            item.odds = 1.0 if finite else max(tuning.LEAST_ODDS, tuning.ODDS_DECAY * item.odds)


@step
def average_in(state: Any, known: Any, value: float) -> float:
    """Take another look at a set into its mean, which is returned, and into the noise."""
    state.repeats += 1
    window = min(float(state.repeats), float(tuning.NOISE_WINDOW))
    state.noise += (abs(value - known.value) - state.noise) / window
    known.looks += 1
    known.value += (value - known.value) / known.looks
    return known.value


@step
def cautious(state: Any, known: Any) -> float:
    """What the archive ranks a set by, so that a lucky newcomer cannot oust a proven member."""
    return known.value - tuning.CAUTION * state.noise / math.sqrt(known.looks)
