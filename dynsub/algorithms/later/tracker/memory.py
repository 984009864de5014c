"""All that the tracker remembers, besides the archive itself.

A *look* is one evaluation of a set. An item's *gain* and *price* are what it adds to the value and
to the cost of a set. Costs are *tangled* once a useful item's price has differed from its own cost.
"""

from typing import Any, NamedTuple

import numpy as np

from dynsub.algorithms.later.tracker import tuning
from dynsub.algorithms.variation import Mutation
from dynsub.compiled import routine
from dynsub.compiled.instructions import OVERRUN
from dynsub.problems.subsets import copy

# The first rows of the archive's table of subsets are working space.
EMPTY = 0
GREEDY = 1  # what the greedy pass has taken so far
LEADER = 2  # that, and the best candidate of its current step
WALKER = 3  # where the walker stands
TRIAL = 4  # the set just evaluated, while it is judged
FIRST_MEMBER = 5

HUGE = 1e300  # stands for infinity where arithmetic must stay finite
ROUNDING = 1e-9  # two costs that differ by at most this share count as equal

# The *purpose* of an evaluation
NONE = 0  # there is none: the greedy pass has finished, or no race is on
SCAN = 1  # an item alone
GROW = 2  # greedy's set and one more item
WALK = 3  # a move of the walker
MUTATE = 4  # an iteration of POMC
RACE = 5  # under noise, another look at the trial set
CHECK = 6  # under noise, another look at a member or at greedy's set

ITEM = np.dtype(
    [
        ("own_value", float),  # its gain on the empty set
        ("own_cost", float),
        ("own_ratio", float),  # of those two
        ("gain", float),  # as last seen
        ("weight", float),  # the looks behind that gain
        ("price", float),  # as last seen
        ("odds", float),  # the chance that flipping it leaves the cost finite
        ("ceiling", float),  # greedy's bound on its gain per price; 0 once it is out of the pass
    ]
)

SET = np.dtype([("value", float), ("cost", float), ("looks", float)])  # the value is their mean

STATE = np.dtype(
    [
        ("clock", int),  # the evaluations so far, in all periods
        ("deadline", int),  # the clock at which this period ends
        ("budget", float),
        ("limit", float),  # the highest cost that the archive admits
        ("members", int),  # how many the archive has
        ("scanned", int),  # how many items the scan has evaluated
        ("tangled", int),  # 1 once the costs have proved tangled
        # Under noise. With exact values `noise` stays 0.
        ("noise", float),  # how far a repeated look lies from a set's mean, on average
        ("repeats", int),  # the repeated looks so far
        ("racing", int),  # the purpose that made the trial set, while it waits for another look
        # The greedy pass. In each *step* it tries candidates, and then takes the best, the leader.
        ("goal", float),  # the cost to fill
        ("pass_deadline", float),  # the clock by which it must end; may be infinite
        ("depth", int),  # the number of this step, from 1
        ("queued", int),  # the items in the heap
        ("aside", int),  # the items taken off the heap in this step
        ("tried", int),  # those of them that were evaluated
        ("leader", int),  # an item, or -1
        ("leader_ratio", float),  # its gain per price
        ("hurried", int),  # 1 if a step ended for lack of time, with a better item still possible
        # The walk
        ("aim", float),  # the cost that it stays near
        ("slope", float),  # the value that a unit of cost buys there
        ("heat", float),  # its first temperature, which falls evenly to 0
        ("walk_length", int),  # in evaluations
        ("walk_left", int),
        ("record", float),  # the best value that it knows within its aim
        ("threshold", float),  # the value minus toll that the current move must reach
        ("walker_size", int),  # how many items the walker holds
        ("position", int),  # counts the walker's sets, so that each has its own tabu moves
    ]
)


class Memory(NamedTuple):
    state: np.ndarray  # one STATE
    items: np.ndarray  # an ITEM for each item
    sets: np.ndarray  # a SET for each row of the table of subsets
    order: np.ndarray  # the items, in the scan's random order
    queue: np.ndarray  # greedy's heap, the highest ceiling first, and then the items put aside
    ranking: np.ndarray  # the scanned items, the most promising first
    held: np.ndarray  # the walker's items
    tabu: np.ndarray  # hashes of the moves that the walker has tried
    mutation: Mutation  # its `flips` hold the current move, whichever search makes it

    @classmethod
    def blank(cls, order: np.ndarray, rows: int, empty_value: float) -> "Memory":
        state, items, sets = np.zeros(1, STATE), np.zeros(len(order), ITEM), np.zeros(rows, SET)
        state["members"], items["odds"], sets[:] = 1, 1, (empty_value, 0, 1)
        held = np.zeros(len(order) + OVERRUN, np.uint32)
        tabu = np.zeros(2**tuning.TABU_BITS, np.uint64)
        queue, mutation = np.zeros_like(order), Mutation.of_bits(len(order))
        return cls(state, items, sets, order, queue, order, held, tabu, mutation)


@routine
def duplicate(subsets: np.ndarray, sets: np.ndarray, source: Any, target: Any) -> None:
    """Copy a row of the table of subsets, with what is known of it."""
    copy(subsets[source], subsets[target])
    sets[target] = sets[source]
