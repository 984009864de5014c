"""A long search for the best sets under outdegree costs. It rewrites data/best_known.csv.

Simulated annealing adds, removes and swaps nodes while a spring pulls the cost along the budgets.
Every set that it passes competes for the record of its own cost. The records start from the
file, and from any better answers in the run stores of `out/` and `results/`, so they only rise.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import numpy as np
import pandas as pd

import dynsub
from dynsub.base.bundle import DATA
from dynsub.base.files import write_atomically
from dynsub.compiled.instructions import popcount
from dynsub.execution.runs import sets_of
from dynsub.execution.store import read_entry
from dynsub.paper.instances import BENCHMARKS, PAPER_WALKS, benchmark
from dynsub.problems.costs.named import node_costs
from dynsub.problems.coverage.objective import Coverage, bit_table

SPRING = 1 / 400  # the loss of value, for each squared unit of cost from where the spring pulls
COOLINGS, STEPS, HOT, COLD = 400, 4_000_000, 0.55, 0.15


@numba.njit
def recount(rows: np.ndarray, chosen: np.ndarray, covered: np.ndarray, once: np.ndarray) -> None:
    covered[:], once[:] = 0, 0
    for node in chosen:
        for i in range(len(covered)):
            once[i] = once[i] & ~rows[node, i] | rows[node, i] & ~covered[i]
            covered[i] |= rows[node, i]


@numba.njit(nogil=True)
def search(
    rows: np.ndarray, costs: np.ndarray, records: np.ndarray, sets: np.ndarray, coolings: int
) -> None:
    """Improve the best value and its nodes, by cost. The last of `rows` is empty: no node."""
    np.random.seed(records.sum())
    n, highest = len(rows) - 1, len(records) - 1
    covered, once = np.zeros_like(rows[0]), np.zeros_like(rows[0])
    for cooling in range(coolings):
        # The value pulls too, so the cost settles some way above the spring's centre.
        centre, hot, start = np.random.randint(highest // 10, highest), HOT, sets[0]
        if 2 * cooling > coolings:  # start from a record, and melt it less
            hot, start = (HOT + COLD) / 2, sets[min(centre + 60, highest)]
        order, size = np.argsort(~start), start.sum()  # the chosen nodes come first
        recount(rows, order[:size], covered, once)
        value, cost = sum([popcount(word) for word in covered]), costs[order[:size]].sum()
        for step in range(STEPS):
            i, j = (
                int(np.random.random() * 1.15 * size),
                size + int(np.random.random() * 1.15 * (n - size)),
            )
            out, new = order[i] if i < size else n, order[j] if j < n else n
            gain, price = 0, costs[new] - costs[out]
            for k in range(len(covered)):
                lost = rows[out, k] & once[k]
                gain += popcount(rows[new, k] & (lost | ~covered[k])) - popcount(lost)
            change = gain - SPRING * price * (price + 2 * (cost - centre))
            heat = hot + (COLD - hot) * step / STEPS
            if out == new or change < -12 * heat or change < heat * np.log(np.random.random()):
                continue
            if new < n:
                order[j], order[size], size = order[size], new, size + 1
            if out < n:
                order[i], order[size - 1], size = order[size - 1], out, size - 1
            value, cost = value + gain, cost + price
            recount(rows, order[:size], covered, once)
            if cost <= highest and value > records[cost]:
                records[cost], sets[cost] = value, False
                sets[cost][order[:size]] = True


def known_sets(instance: str) -> Iterator[tuple[float, np.ndarray]]:
    """Each with its value."""
    problem = dynsub.paper_instance(instance).problem
    for row in pd.read_csv(DATA / "best_known.csv").query("instance == @instance").itertuples():
        yield row.value, np.flatnonzero(np.isin(problem.items, row.nodes.split()))
    for path in sorted(
        x for folder in ("out", "results") for x in Path(folder).glob("runs/*/*.npz")
    ):
        header, record = read_entry(path)
        if header.get("problem") == problem.digest and "costs" in record:
            yield from zip(record["values"], sets_of(record), strict=True)


def best_sets(name: str, coolings: int = COOLINGS) -> pd.DataFrame:
    graph, walk = benchmark(name), PAPER_WALKS["outdegree"]
    pairs = Coverage.from_graph(graph)
    rows = bit_table(graph.size + 1, graph.size, pairs.owners, pairs.elements)
    rows = rows[:, : -(-graph.size // 64)].copy()
    costs = np.r_[node_costs(graph, "outdegree").amounts, 0].astype(np.int64)
    records = np.zeros(int(walk.high) + 1, np.int64)
    sets = np.zeros((len(records), graph.size), bool)
    for value, items in known_sets(f"{name}/outdegree"):
        if (cost := costs[items].sum()) <= walk.high and value > records[cost]:
            records[cost], sets[cost] = value, np.isin(np.arange(graph.size), items)
    search(rows, costs, records, sets, coolings)
    found = []
    for budget in range(int(walk.low), int(walk.high) + 1):
        cost = records[: budget + 1].argmax()
        nodes = " ".join(str(graph.names[node]) for node in np.flatnonzero(sets[cost]))
        found.append((f"{name}/outdegree", budget, records[cost], nodes))
    return pd.DataFrame(found, columns=["instance", "budget", "value", "nodes"])


def main() -> None:
    with ThreadPoolExecutor() as threads:
        table = pd.concat(threads.map(best_sets, BENCHMARKS))
    write_atomically(DATA / "best_known.csv", table.to_csv(index=False, lineterminator="\n"))
    print(
        table[table["budget"] % 50 == 0].pivot(index="instance", columns="budget", values="value")
    )
