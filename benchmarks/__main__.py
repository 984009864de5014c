import argparse
from importlib import import_module
from pathlib import Path

SUITES = {
    "peers": "our speed against other libraries",
    "scaling": "time and memory at ten times the size, and the waiting around the work",
    "grid": "a sample of the paper's runs here and in the checkout in FOLDER: time and records",
    "estimator": "the fast influence estimator against the literal one",
    "influence": "the reverse estimator against IMM",
    "limits": "what each estimator of influence takes, on four graphs",
    "oracle": "what an algorithm in Python pays for an evaluation, against ioh",
    "bpodc": "BPODC under its own protocol, beside POMCwp and the tracker",
    "reading": "a million arcs from a file, against the line-by-line reader and pandas",
    "tracker": "our own algorithm against EPOL's published values, and against GGA on Facebook",
    "sets": "the tracker on the set systems in FOLDER, against GGA and an integer program",
    "exact": "the algorithm exact, on sites and zones and on random sets",
    "best_known": "search for the best sets under outdegree costs, and rewrite data/best_known.csv",
}

USUAL = ["peers", "oracle", "influence"]

parser = argparse.ArgumentParser("python -m benchmarks", description=f"By default: {USUAL}")
parser.add_argument(
    "suite",
    nargs="?",
    choices=SUITES,
    help="; ".join(f"{name}: {text}" for name, text in SUITES.items()),
)
parser.add_argument("folder", nargs="?", type=Path, metavar="FOLDER", help="for grid and sets")
asked = parser.parse_args()
if (asked.suite in ("grid", "sets")) != (asked.folder is not None):
    parser.error("the suites grid and sets need a folder, and no other takes one")
folders = [asked.folder] if asked.folder else []
for suite in [asked.suite] if asked.suite else USUAL:
    import_module(f"benchmarks.{suite}").main(*folders)
    print()
