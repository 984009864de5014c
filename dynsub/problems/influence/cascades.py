"""The paper's literal estimator of influence: the mean size of 500 fresh cascades."""

from typing import NamedTuple

import numpy as np

from dynsub.compiled import step
from dynsub.compiled.draws import exponential
from dynsub.compiled.instructions import pick

CASCADES = 500
CERTAIN = 40.0  # no exponential draw exceeds this hazard, so it stands for probability 1


class FreshCascades(NamedTuple):
    """`hazards[a]` is the sum of -log(1 - p) over the arcs before arc `a`.

    All of a stretch of arcs fail with probability exp(-their hazard). So one exponential draw
    leads straight to the next arc that succeeds, where a coin for each arc would need many.
    """

    starts: np.ndarray
    targets: np.ndarray
    hazards: np.ndarray
    active: np.ndarray
    queue: np.ndarray
    stop: np.ndarray
    noisy: bool = True

    @classmethod
    def on(
        cls, starts: np.ndarray, targets: np.ndarray, probabilities: np.ndarray, stop: np.ndarray
    ) -> "FreshCascades":
        with np.errstate(divide="ignore"):
            hazards = np.r_[0, np.cumsum(np.minimum(-np.log1p(-probabilities), CERTAIN))]
        size = len(starts)
        return cls(starts, targets, hazards, np.zeros(size, bool), np.zeros(size, np.uint32), stop)

    def of(self, items: np.ndarray, rng: np.ndarray) -> float:
        total = 0
        for _ in range(CASCADES):
            if not self.stop[0]:
                total += cascade(self, items, rng)
        return total / CASCADES


@step
def cascade(graph: FreshCascades, seeds: np.ndarray, rng: np.ndarray) -> int:
    starts, targets, hazards, active, queue, _, _ = graph
    for i in range(len(seeds)):
        queue[i], active[seeds[i]] = seeds[i], True
    done, reached = 0, len(seeds)
    while done < reached:
        arc, end = starts[queue[done]], starts[queue[done] + 1]
        done += 1
        while arc < end:
            goal = hazards[arc] + exponential(rng)
            if goal >= hazards[end]:
                break
            span = end - arc
            while span > 1:
                half = span >> 1
                arc = pick(hazards[np.uint64(arc + half)] <= goal, arc + half, arc)
                span -= half
            queue[reached] = target = targets[arc]
            reached += not active[target]
            active[target] = True
            arc += 1
    for node in queue[:reached]:
        active[node] = False
    return reached
