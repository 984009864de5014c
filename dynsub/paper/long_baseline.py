"""The coverage baselines at the text's length: a million generations of NSGA-II100.

`make long-baseline` runs this module, with an output folder and the file to write.
"""

import sys
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from dynsub.base.bundle import RESULTS
from dynsub.base.files import write_atomically
from dynsub.execution.runner import Runner
from dynsub.execution.store import RunStore
from dynsub.experiment.protocol import Outcome, lay_out
from dynsub.experiment.typesetting import as_csv
from dynsub.paper import studies
from dynsub.paper.profiles import Settings

SETTINGS = Settings("paper", inputs="authors", baseline=100 * 1_000_000)
FILE = RESULTS / "long_baseline.csv"


def write(folder: Path, file: Path, settings: Settings = SETTINGS) -> None:
    """Each finished run is kept in the store under `folder`, so a second call resumes."""
    runs = {
        (instance.name, budget): run
        for instance in studies.instances("coverage", settings)
        for budget, run in lay_out(instance, studies.plan("coverage", settings)).baselines.items()
    }
    records = Runner(RunStore(folder / "runs")).results(list(runs.values()), "long baselines")
    rows = [(*key, record["values"][0]) for key, record in zip(runs, records, strict=True)]
    write_atomically(file, as_csv(pd.DataFrame(rows, columns=["instance", "budget", "value"])))


def applied(outcomes: Sequence[Outcome], settings: Settings, file: Path = FILE) -> list[Outcome]:
    """The coverage outcomes against the file's baselines. There are none unless the file exists,
    and is of these very instances and budgets."""
    if not file.is_file() or settings.inputs != SETTINGS.inputs:
        return []
    values = pd.read_csv(file).set_index(["instance", "budget"])["value"]
    budgets = {(x.instance.name, budget) for x in outcomes for budget in x.baselines}
    usual = {instance.problem.digest for instance in studies.instances("coverage", SETTINGS)}
    if budgets != set(values.index) or {x.instance.problem.digest for x in outcomes} != usual:
        return []
    return [against(values, outcome) for outcome in outcomes]


def against(values: pd.Series, outcome: Outcome) -> Outcome:
    """The same runs, with these values by instance and budget as their baselines."""
    own = values[outcome.instance.name]
    baselines = {budget: {"values": own.loc[[budget]].to_numpy()} for budget in outcome.baselines}
    return Outcome(outcome.instance, outcome.budgets, baselines, outcome.records)


if __name__ == "__main__":
    write(Path(sys.argv[1]), Path(sys.argv[2]))
