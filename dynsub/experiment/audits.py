"""Estimating the reported sets of an influence problem again, in worlds that no search has seen."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dynsub.base.code_digests import code_digest
from dynsub.execution.runner import Runner
from dynsub.execution.runs import Record, sets_of
from dynsub.experiment.protocol import Outcome
from dynsub.problems.digests import digest
from dynsub.problems.influence.objective import Influence
from dynsub.problems.influence.worlds import WORLDS, Tally, moments
from dynsub.problems.problem import Sampled

AUDIT_POOLS = (1, 2, 3, 4)  # searches use pool 0


@dataclass(frozen=True, eq=False)
class Audit:
    """The mean spread of each of some sets in the worlds drawn from the seed `pool`."""

    influence: Influence
    pool: int
    sets: Record
    calls_python = False

    @property
    def description(self) -> dict[str, Any]:
        return {
            "code": code_digest(__name__),
            "audit": self.influence.digest,
            "pool": self.pool,
            "sets": digest((self.sets["sizes"], self.sets["items"])),
        }

    @property
    def effort(self) -> float:
        return 1000.0 * len(self.sets["sizes"])

    def execute(self, stop: np.ndarray) -> Record:
        worlds = self.influence.worlds(self.pool)
        tally, totals = Tally.for_worlds(worlds), []
        for items in sets_of(self.sets):
            if stop[0]:
                raise InterruptedError
            totals.append(moments(worlds, tally, items)[0])
        return {"values": np.array(totals) / WORLDS}


def audit(outcome: Outcome, runner: Runner) -> None:
    """Add "audited" to every record: its sets' spreads in worlds that no search has seen."""
    records = [*outcome.baselines.values(), *(r for cell in outcome.records.values() for r in cell)]
    keys = [[items.tobytes() for items in sets_of(record)] for record in records]
    # In order of appearance, so that each set resembles the one before.
    number = {key: i for i, key in enumerate(dict.fromkeys(key for row in keys for key in row))}
    sets = {
        "sizes": np.array([len(key) // 4 for key in number]),
        "items": np.frombuffer(b"".join(number), np.uint32).copy(),
    }
    objective = outcome.instance.problem.objective
    if isinstance(objective, Sampled):  # it has fresh samples of its own
        spreads = np.array([objective.report(items)["value"] for items in sets_of(sets)])
    else:
        tasks = [Audit(objective, pool, sets) for pool in AUDIT_POOLS]
        results = runner.results(tasks, f"audit of {outcome.instance.name}")
        spreads = np.mean([result["values"] for result in results], axis=0)
    for record, row in zip(records, keys, strict=True):
        record["audited"] = spreads[[number[key] for key in row]]
