"""What a user should hear about an estimator of influence before the search starts."""

import numpy as np

from dynsub.problems.costs.additive import Additive
from dynsub.problems.influence.objective import Influence
from dynsub.problems.influence.sampling import Sampler, reversed_arcs
from dynsub.problems.influence.worlds import MOST_INDEX_ENTRIES, WORLDS
from dynsub.problems.problem import Problem, Sampled

# Seconds in a search, to an order of magnitude. An arc is dearer where cascades run deep.
AN_ARC, AN_INDEX_ENTRY, PATIENCE = 6e-7, 2e-9, 100
PROBES = 1000


def seconds_for(graph: Influence, evaluations: float, seeds: float) -> float:
    """For sets of up to `seeds` nodes. A reverse sample is as large as a node's cascade."""
    size, arcs = len(graph.starts) - 1, len(graph.targets)
    sampler = Sampler(reversed_arcs(graph), 0, memory=2e7, in_turn=False)
    sampler.extend(PROBES, 1, np.zeros(1, bool))
    others = sampler.starts[-1] / sampler.count - 1 if sampler.count else size
    if max(others, 1) * size * WORLDS <= MOST_INDEX_ENTRIES and others <= 16:
        return evaluations * WORLDS * (1 + others) * AN_INDEX_ENTRY
    touched = min(size, seeds * (1 + WORLDS * others))  # in some world
    return evaluations * touched / size * arcs * AN_ARC


def seeds_within(problem: Problem, budget: float) -> float:
    mean = float(problem.cost.amounts.mean()) if isinstance(problem.cost, Additive) else 1
    return max(1, min(len(problem.items), budget / mean if mean else np.inf))


def caution(problem: Problem, evaluations: float, budget: float, jobs: int = 0) -> str | None:
    """That the fast estimator would be slow, or that the reverse one is short of memory."""
    graph = problem.objective
    if isinstance(graph, Sampled):
        return graph.shortfall(jobs)
    if not isinstance(graph, Influence) or graph.estimator != "fast":
        return None
    large = evaluations * len(graph.targets) * AN_ARC > PATIENCE  # or else it needs no probe
    if large and seconds_for(graph, evaluations, seeds_within(problem, budget)) > PATIENCE:
        return (
            "the default estimator may take minutes or more for this job; "
            "use the estimator reverse, which is made for networks of real size"
        )
    return None
