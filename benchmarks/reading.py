"""A million arcs from a file: with the shortcut, line by line, and in pandas alone."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from dynsub.formats import read_graph_file

NODES, ARCS, ROUNDS = 100_000, 1_000_000, 3


def seconds(work: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    began = time.process_time()
    work(*arguments, **options)
    return time.process_time() - began


def measure(path: Path, separator: str) -> tuple[float, float, float]:
    ours = min(seconds(read_graph_file, path, quiet=True) for _ in range(ROUNDS))
    with patch("dynsub.formats.edge_list.add_clean_rows", lambda *_: False):
        careful = seconds(read_graph_file, path, quiet=True)
    return ours, careful, seconds(pd.read_csv, path, sep=separator)


def main() -> None:
    rng = np.random.default_rng(0)
    ends = np.divmod(rng.choice(NODES**2, ARCS, replace=False), NODES)
    plain = pd.DataFrame({"source": ends[0], "target": ends[1]})
    files = {
        "numbers, spaces": (plain, " "),
        "CSV with probabilities": (plain.assign(probability=rng.random(ARCS).round(4)), ","),
        "words, tabs": ("user" + plain.astype(str), "\t"),
    }
    print(f"{NODES:,} nodes, {ARCS:,} arcs; CPU seconds, the first is the least of {ROUNDS}")
    print(f"{'file':24}{'read':>12}{'line by line':>14}{'ratio':>7}{'read_csv alone':>16}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges")
        for name, (table, separator) in files.items():
            table.to_csv(path, sep=separator, index=False, header=separator == ",")
            ours, careful, alone = measure(path, separator)
            print(f"{name:24}{ours:12.2f}{careful:14.2f}{careful / ours:7.1f}{alone:16.2f}")
