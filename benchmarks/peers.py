"""Us and a peer on the same instance in the same run. Fails if their values are not comparable."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import ioh
import networkx as nx
import numpy as np
from apricot import MaxCoverageSelection
from cynetdiff.utils import networkx_to_ic_model
from pymoo.algorithms.moo.nsga2 import NSGA2 as PymooNSGA2
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.pntx import SinglePointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.optimize import minimize
from scipy import sparse
from submodlib import SetCoverFunction

import dynsub
from benchmarks.shared import in_turns, random_graph
from dynsub.algorithms.greedy import GGA
from dynsub.base.graph import Graph
from dynsub.execution.runner import Runner
from dynsub.experiment.protocol import Plan, run_comparison
from dynsub.paper import studies
from dynsub.paper.instances import benchmark, digg_stand_in
from dynsub.paper.profiles import Settings
from dynsub.paper.readings import TABLES
from dynsub.problems.interface import Solution, measure
from dynsub.problems.problem import Problem

BUDGET, STEP = 500.0, 20.0


class Race(NamedTuple):
    work: str
    peer: str
    target: float
    seconds: tuple[float, float]  # ours, then theirs
    values: tuple[float, float]
    tolerance: float


def cover_matrix(problem: Problem) -> sparse.csr_matrix:
    sets = problem.objective
    return sparse.csr_matrix((np.ones(len(sets.owners)), (sets.owners, sets.elements)))


def search(problem: Problem, name: str, evaluations: int) -> Solution:
    running = TABLES.set_up(name, STEP).start(problem.evaluator(), BUDGET)
    running.run(evaluations)
    return running.best()


class PenalizedCoverage(PymooProblem):
    def __init__(self, problem: Problem) -> None:
        super().__init__(n_var=len(problem.items), n_obj=2, xl=0, xu=1, vtype=bool)
        self.covers = cover_matrix(problem).toarray().astype(np.float32)
        self.prices = problem.cost.amounts

    def _evaluate(self, x: np.ndarray, out: dict, *_: Any, **__: Any) -> None:
        values, costs = (x.astype(np.float32) @ self.covers > 0).sum(axis=1), x @ self.prices
        over, n = np.maximum(costs - BUDGET - STEP, 0), self.n_var
        out["F"] = np.c_[(n * n + 1) * over - values, costs + (n * self.prices.sum() + 1) * over]


def against_pymoo(problem: Problem, size: int, evaluations: int = 100_000) -> Race:
    n = len(problem.items)
    peer = PymooNSGA2(
        size,
        sampling=np.zeros((size, n), bool),
        crossover=SinglePointCrossover(prob=0.9),
        mutation=BitflipMutation(prob=1.0, prob_var=1 / n),
        eliminate_duplicates=False,
    )
    task = PenalizedCoverage(problem)
    (ours, theirs), (best, result) = in_turns(
        4,
        partial(search, problem, f"NSGA-II{size}", evaluations),
        lambda: minimize(task, peer, ("n_eval", evaluations), seed=0),
    )
    value = -result.F[result.F[:, 1] <= BUDGET, 0].min()
    seconds = ours / evaluations, theirs / evaluations
    # pymoo has no elitism for the best feasible set, so with few members it holds less.
    return Race(f"NSGA-II{size}, an evaluation", "pymoo", 500, seconds, (best.value, value), 0.08)


def against_ioh(graph: Graph, problem: Problem) -> Iterator[Race]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        arcs = np.c_[graph.sources, graph.targets] + 1
        np.savetxt(folder / "arcs", arcs, "%d", header="1", comments="")
        np.savetxt(folder / "costs", [*problem.cost.amounts, BUDGET], "%d")
        (folder / "list").write_text("arcs|NULL|NULL|costs\n")
        (number,) = ioh.problem.MaxCoverage.load_instances(folder / "list")
        evaluate = ioh.get_problem(number, problem_class=ioh.ProblemClass.GRAPH)
    for algorithm in ("POMC", "EAMC"):
        run = partial(search, problem, algorithm, 2_000_000)
        best = run()
        bits = np.isin(np.arange(graph.size), best.items).astype(int).tolist()
        (ours, theirs), (_, values) = in_turns(
            10, run, lambda bits=bits: [evaluate(bits) for _ in range(20_000)]
        )
        seconds = ours / 2_000_000, theirs / 20_000
        yield Race(f"{algorithm}, an iteration", "ioh", 40, seconds, (best.value, values[0]), 0)


def against_greedy_libraries(work: str, graph: Graph, picks: int) -> Race:
    """Only the selection is timed on each side, not building the tables."""
    problem = dynsub.coverage(graph)
    covers, evaluator = cover_matrix(problem), problem.evaluator()
    function = SetCoverFunction(graph.size, [set(x) for x in covers.tolil().rows], graph.size)

    def submodlib() -> list[int]:
        function.clearMemoization()
        return [item for item, _ in function.maximize(picks, "LazyGreedy", show_progress=False)]

    def apricot() -> list[int]:
        return MaxCoverageSelection(picks, optimizer="lazy").fit(covers).ranking

    peers = [submodlib, apricot]
    peer = peers[int(np.argmin(in_turns(2, *peers)[0]))]
    (ours, theirs), (best, chosen) = in_turns(20, lambda: GGA(evaluator, float(picks)).best(), peer)
    value = len(set(covers[chosen].indices))
    return Race(work, peer.__name__, 5, (ours, theirs), (best.value, value), 0.01)


def against_cynetdiff() -> Race:
    arcs, seeds = digg_stand_in(), np.arange(10, dtype=np.uint32)
    graph = nx.empty_graph(arcs.size, nx.DiGraph)
    weighted = zip(arcs.sources.tolist(), arcs.targets.tolist(), arcs.probabilities, strict=True)
    graph.add_weighted_edges_from(weighted, "activation_prob")
    model, number = networkx_to_ic_model(graph, rng=np.random.default_rng(0))
    numbers = [number[seed] for seed in seeds]
    evaluator = dynsub.influence(arcs, estimator="literal").evaluator()
    (ours, theirs), ((value, _), gains) = in_turns(
        20,
        lambda: measure(evaluator, seeds),
        lambda: model.compute_marginal_gains(numbers, [], 500),
    )
    return Race("500 literal cascades", "cynetdiff", 2, (ours, theirs), (value, gains[0]), 0.03)


def two_cores() -> Race:
    """The paper's coverage grid, cut to one sequence and short baselines."""
    instances = studies.instances("coverage", Settings())
    plan: Plan = studies.plan("coverage", Settings("paper"))._replace(runs=1, baseline=33_000)

    def grid(jobs: int) -> float:
        outcomes = run_comparison(instances, plan, Runner(jobs=jobs), f"{jobs} jobs")
        return sum(x.errors(*cell).mean() for x in outcomes for cell in x.records)

    (two, one), (total, same) = in_turns(3, partial(grid, 2), partial(grid, 1))
    return Race("the grid on two cores", "us on one", 1.8, (two, one), (total, same), 0)


def races() -> Iterator[Race]:
    graph = benchmark("frb30-15")
    problem = dynsub.coverage(graph, "outdegree")
    yield against_pymoo(problem, 20)
    yield against_pymoo(problem, 100)
    yield from against_ioh(graph, problem)
    yield against_greedy_libraries("GGA on frb35-17, 10 picks", benchmark("frb35-17"), 10)
    large = random_graph(100_000, 1_000_000)
    yield against_greedy_libraries("GGA on 100,000 nodes, 1,000 picks", large, 1000)
    yield against_cynetdiff()
    yield two_cores()


def duration(seconds: float) -> str:
    size, unit = next(
        (s, u) for s, u in [(1, "s"), (1e-3, "ms"), (1e-6, "µs"), (0, "ns")] if seconds >= s
    )
    return f"{seconds / (size or 1e-9):.3g} {unit}"


def main() -> None:
    print("| Work | Peer | Ours | Theirs | Ratio | Target | Values |\n" + "|---" * 7 + "|")
    for work, peer, target, (ours, theirs), values, tolerance in races():
        met = "" if theirs / ours >= target else " (missed)"
        fields = work, peer, duration(ours), duration(theirs), f"{theirs / ours:.2f}"
        print(
            "|",
            " | ".join([*fields, f"{target:g}{met}", "{:.1f}, {:.1f}".format(*values)]),
            "|",
            flush=True,
        )
        if abs(values[0] - values[1]) > tolerance * values[1]:
            raise SystemExit(f"{work}: the values differ by more than {tolerance:.0%}")
