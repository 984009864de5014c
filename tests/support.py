"""Instances that come both as a package problem and as plain Python functions."""

import json
import os
import subprocess
import sys
import time
from fractions import Fraction
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scikit_posthocs
from scipy import stats

import dynsub
from dynsub.paper import inputs
from dynsub.reproduce.check import read_tables

ROOT = Path(__file__).parents[1]
DYNSUB = [sys.executable, "-m", "dynsub"]
needs_authors_inputs = pytest.mark.skipif(
    bool(inputs.missing()), reason="needs the authors' files, which the command dynsub inputs gets"
)


def covering(n, seed, degree=3, free_items=False):
    """A random coverage problem with costs in tenths, and its exact `f` and `c`."""
    graph = nx.fast_gnp_random_graph(n, min(1, degree / n), seed=seed, directed=True)
    tenths = np.random.default_rng(seed).integers(0 if free_items else 1, 12, n).tolist()
    problem = dynsub.coverage(graph, {v: tenths[v] / 10 for v in graph})

    @cache
    def f(items):
        return len(set(items).union(*(graph[v] for v in items)))

    def c(items):
        return Fraction(sum(tenths[v] for v in items), 10)

    return problem, f, c


def as_set(solution):
    return frozenset(solution.items.tolist())


def run(*command, **options):
    environment = os.environ | {"PYTHONUTF8": "1"} | options.pop("env", {})
    words = [str(word) for word in command]
    return subprocess.run(words, capture_output=True, encoding="utf-8", env=environment, **options)


def reproduce_from_install(package, home, *notebooks, first=None):
    """The smoke profile from a read-only install, whose user's own kernel would not even start.

    `first` is a Python program to run there before. What it prints is kept in first.txt.
    """
    site, elsewhere, kernel = home / "site", home / "some folder", home / "kernels" / "python3"
    installed = run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, package)
    assert installed.returncode == 0, installed.stderr
    files = set(site.rglob("*"))
    for path in files:
        path.chmod(path.stat().st_mode & ~0o222)
    elsewhere.mkdir()
    kernel.mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "Python 3", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    env = {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1", "JUPYTER_PATH": str(home)}
    env |= {"DYNSUB_INPUTS": str(home / "no inputs")}
    options = {"cwd": elsewhere, "env": env}
    where = run(sys.executable, "-c", "import dynsub.base.bundle as b; print(b.DATA)", **options)
    assert where.stdout.startswith(str(site))
    if first:
        done = run(sys.executable, "-c", first, **options)
        assert done.returncode == 0, done.stderr
        (home / "first.txt").write_text(done.stderr + done.stdout, "utf-8")
    done = run(site / "bin" / "dynsub", "reproduce", *notebooks, "--profile", "smoke", **options)
    assert done.returncode == 0, done.stderr
    assert set(site.rglob("*")) == files
    return elsewhere / "out"


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def check_tables_against_errors(folder):
    """Redo every cell from errors.csv as a reader would, with scipy and scikit-posthocs."""
    row = ["instance", "tau", "interval"]
    errors = pd.read_csv(folder / "errors.csv").groupby(row)
    audited = read_tables(folder, ["table1_audited"])
    for cells, column in ((read_tables(folder), "error"), (audited, "audited_error")):
        for key, part in cells.groupby(row):
            runs = errors.get_group(key).groupby("algorithm")[column]
            samples = np.array([runs.get_group(name) for name in part["algorithm"]])
            assert part["mean"].tolist() == pytest.approx(samples.mean(axis=1), abs=1e-8)
            assert part["std"].tolist() == pytest.approx(samples.std(axis=1, ddof=1), abs=1e-8)
            samples = samples.round(9)
            dunn = scikit_posthocs.posthoc_dunn(samples.tolist(), p_adjust="bonferroni").to_numpy()
            ranks = stats.rankdata(samples).reshape(samples.shape).mean(axis=1)
            wins = (
                (dunn < 0.05) & (ranks[:, None] < ranks) & (stats.kruskal(*samples).pvalue < 0.05)
            )
            numbers = part["number"].astype(str).to_numpy()
            assert part["better_than"].tolist() == [" ".join(numbers[x]) for x in wins]
            assert part["worse_than"].tolist() == [" ".join(numbers[x]) for x in wins.T]
