"""Time and peak memory as the job grows. Each measurement has a process of its own."""

import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import dynsub
from benchmarks.shared import apart, in_turns, peak_megabytes, random_graph, timed

ALGORITHMS = ("GGA", "AdGGA", "POMC", "EAMC", "NSGA-II20")


def one_algorithm(name: str, nodes: int = 10_000, arcs: int = 100_000, budget: int = 100) -> float:
    warnings.filterwarnings("ignore", ".* evaluations are too few")  # only the time counts here
    problem = dynsub.coverage(random_graph(nodes, arcs))
    budgets = [budget * tenths // 10 for tenths in (10, 9, 11, 8, 12)]
    dynsub.solve(problem, [1], name, evaluations=100)
    return timed(lambda: dynsub.solve(problem, budgets, name, evaluations=100_000))[0]


def comparison(runs: int) -> float:
    problem, walk = dynsub.coverage(random_graph(450, 18_000)), dynsub.BudgetWalk(10, 5, 15, 1)
    dynsub.compare(problem, walk, ALGORITHMS, runs=1, changes=1, baseline=100)
    return timed(lambda: dynsub.compare(problem, walk, ALGORITHMS, runs=runs))[0]


def with_and_without_weights(nodes: int, arcs: int) -> str:
    """The tracker's time for an evaluation, on one graph under cardinality."""
    graph, evaluations = random_graph(nodes, arcs), 200_000
    weights = dict(enumerate(np.random.default_rng(0).integers(1, 100, nodes).tolist()))
    problems = dynsub.coverage(graph, weights=weights), dynsub.coverage(graph)
    solve = partial(dynsub.solve, budgets=[30], algorithm="tracker", evaluations=evaluations)
    seconds, _ = in_turns(5, *(partial(solve, problem) for problem in problems))
    weighted, plain = (x / evaluations * 1e9 for x in seconds)
    return f"{weighted:.0f} ns with weights, {plain:.0f} ns without: {weighted / plain:.1f} times"


def command(*words: Any) -> float:
    line = [sys.executable, "-m", "dynsub", *map(str, words)]
    return timed(lambda: subprocess.run(line, check=True, capture_output=True))[0]


def with_peak(work: Callable[[], float]) -> str:
    seconds = work()
    return f"{seconds:.2f} s, {peak_megabytes(getattr(work, 'func', None) is command):.0f} MB"


def measured(work: Callable[..., float], *arguments: Any, **options: Any) -> str:
    return apart(with_peak, partial(work, *arguments, **options))


def main() -> None:
    print("| | base | 10 × nodes | 10 × arcs | 10 × budget |\n" + "|---" * 5 + "|")
    for name in ALGORITHMS:
        sizes = {}, {"nodes": 100_000}, {"arcs": 1_000_000}, {"budget": 1000}
        print(
            f"| {name} |",
            *(f"{measured(one_algorithm, name, **size)} |" for size in sizes),
            flush=True,
        )
    for runs in (10, 100):
        print(f"A comparison with {runs} sequences:", measured(comparison, runs))
    for nodes, arcs in ((1000, 50_000), (10_000, 100_000)):
        print(f"A tracker's evaluation, {nodes:,} nodes:", with_and_without_weights(nodes, arcs))
    with tempfile.TemporaryDirectory() as folder:
        large, file = random_graph(100_000, 1_000_000), Path(folder, "large.txt")
        np.savetxt(file, np.c_[large.sources, large.targets], "%d")
        solve = "solve", file, "--problem", "coverage", "--cost", "outdegree", "--budgets", 5000
        for name in ("gga", "pomc"):
            words = *solve, "--algorithm", name, "--evaluations", 10**6
            print(f"dynsub solve, 100,000 nodes, {name}:", measured(command, *words))
        print(f"dynsub --help: {command('--help'):.2f} s")
        os.environ["NUMBA_CACHE_DIR"] = folder
        for state in ("cold", "warm"):
            seconds = command("reproduce", "--profile", "smoke", "--out", Path(folder, state))
            print(f"The smoke profile with a {state} compile cache: {seconds:.0f} s")
