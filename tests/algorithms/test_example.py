"""examples/heavy_tailed.py, as a user's own copy of it."""

import math
import sys
from importlib import import_module

import numpy as np
import plain
import pytest
from scipy import stats
from support import ROOT, as_set, covering

import dynsub
from dynsub.algorithms.pomc import POMCwp
from dynsub.paper.plain.pomc import POMC
from dynsub.paper.plain.problems import Problem
from dynsub.paper.readings import TABLES


@pytest.fixture
def example(monkeypatch):
    monkeypatch.setattr(sys, "path", [str(ROOT / "examples"), *sys.path])
    return import_module("heavy_tailed")


class HeavyDraws(plain.SharedDraws):
    def mutate(self, items, size):
        ends = np.cumsum([k**-1.5 for k in range(1, size // 2 + 1)])
        rate = (1 + np.sum(ends <= self.uniform() * ends[-1])) / size
        flips, item = set(), -1
        while (item := item + 1 + int(math.log(1 - self.uniform(), 1 - rate))) < size:
            flips.add(item)
        return items ^ flips


def test_its_population_is_that_of_plain_pomc_with_the_same_mutation(example):
    problem, f, c = covering(70, seed=0)
    configured = TABLES.set_up(example.HeavyTailed, 0.3)
    assert configured[2:] == TABLES.set_up("POMCwp", 0.3)[2:]
    search = configured.start(problem.evaluator(seed=5), 3.0)
    reference = POMC(Problem(70, f, lambda x: float(c(x))), 3.0, HeavyDraws(70, 5), 0.3, drop=True)
    for budget in 3.0, 8.0, 2.0, 5.0:
        for each in search, reference:
            each.change(budget)
            each.run(500)
        assert [as_set(x) for x in search.members()] == [x.items for x in reference.population]


def test_skipping_to_the_next_flip_equals_a_coin_for_every_bit():
    draws, rng, strengths = HeavyDraws(20, seed=0), np.random.default_rng(1), np.arange(1, 11)
    skipped = [len(draws.mutate(frozenset(), 20)) for _ in range(5000)]
    rates = rng.choice(strengths, 5000, p=strengths**-1.5 / np.sum(strengths**-1.5)) / 20
    tossed = (rng.random((20, 5000)) < rates).sum(axis=0)
    assert stats.ks_2samp(skipped, tossed).pvalue > 0.001


def test_it_runs_beside_the_papers_columns_and_its_runs_are_stored(example, tmp_path, capsys):
    for _ in range(2):
        example.main(taus=[100], runs=2, changes=3, baseline=200, store=tmp_path)
    lines = capsys.readouterr().out.splitlines()
    columns = [*dynsub.paper_instance("frb30-15/outdegree").algorithms, "Heavy-tailed"]
    assert [line.split()[2] for line in lines[1:8]] == columns
    assert lines[:8] == lines[8:]
    assert sum(b"Heavy-tailed" in np.load(x)["header"].tobytes() for x in tmp_path.glob("*/*")) == 2


def test_a_variant_may_not_pass_for_its_parent():
    class Nameless(POMCwp):
        pass

    with pytest.raises(dynsub.InputError, match="Nameless needs a name of its own"):
        dynsub.compare({"a": [1]}, dynsub.BudgetWalk(1, 1, 2, 1), [Nameless])
