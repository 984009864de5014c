"""The CPU time of one in 30 of the paper's runs, in this checkout and in another.

Each checkout has a process of its own. They take turns run by run, so that a slow spell of the
machine falls on both alike, and their records must be equal. Setting up is counted apart: that is
drawing an instance's worlds, and compiling or loading the kernels.
"""

import json
import os
import subprocess
import sys
import time
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

import numpy as np
import pandas as pd

EVERY = 30


def serve() -> None:
    """Do one piece of work for each line of input, with whichever dynsub is on the path."""
    from dynsub.experiment.protocol import lay_out
    from dynsub.paper import studies
    from dynsub.paper.profiles import Settings

    settings = Settings("paper", inputs="authors")
    for study in studies.NAMES:
        for instance in studies.instances(study, settings):
            runs = lay_out(instance, studies.plan(study, settings)).runs[::EVERY]
            first = {x.algorithm.name: replace(x, budgets=x.budgets[:1], tau=100) for x in runs}
            work = [("setting up", x) for x in first.values()]
            for part, run in [*work, *((x.algorithm.name, x) for x in runs)]:
                input()
                began = time.process_time()
                record = run.execute(np.zeros(1, bool))
                seconds = time.process_time() - began
                content = sha256(repr([x.tolist() for x in record.values()]).encode()).hexdigest()
                print(json.dumps([instance.name, part, seconds, content]), flush=True)
    input()


def take_turn(worker: subprocess.Popen) -> list | None:
    print(file=worker.stdin, flush=True)
    line = worker.stdout.readline()
    return json.loads(line) if line else None


def main(other: Path) -> None:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    workers = [
        subprocess.Popen(
            [sys.executable, "-P", __file__], env=os.environ | {"PYTHONPATH": str(root)}, **pipes
        )
        for root in (Path(__file__).parents[1], other.resolve())
    ]
    rows = []
    while all(turns := [take_turn(worker) for worker in workers]):
        (instance, part, here, record), (_, _, there, expected) = turns
        if record != expected:
            sys.exit(f"the records differ for {part} on {instance}")
        rows.append((instance, part, here, there))
    if any(turns) or any(worker.wait() for worker in workers):
        sys.exit("a checkout failed, or has other runs")
    table = pd.DataFrame(rows, columns=["instance", "part", "here", "there"])
    sums = table.groupby(["instance", "part"], sort=False).sum()
    is_run = table["part"] != "setting up"
    sums.loc[("all", "setting up"), :] = table.loc[~is_run, ["here", "there"]].sum()
    sums.loc[("all", "runs"), :] = table.loc[is_run, ["here", "there"]].sum()
    print(f"CPU seconds for {is_run.sum()} runs, whose records are equal:")
    print(sums.assign(ratio=sums["here"] / sums["there"]).round(2).to_string())


if __name__ == "__main__":
    serve()
