"""Subset selection under a budget that changes.

The names in `__all__` are the public interface. The submodules serve the notebooks and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dynsub.base.errors import InputError

if TYPE_CHECKING:
    from dynsub.algorithms.custom import Algorithm, Candidate, Oracle
    from dynsub.api.comparison import Comparison
    from dynsub.api.named_instances import paper_instance
    from dynsub.api.solving import solve
    from dynsub.api.tracking import Tracker
    from dynsub.edge import compare
    from dynsub.experiment.walks import BudgetWalk
    from dynsub.formats.objects import read_graph
    from dynsub.problems.builders import coverage, influence, problem
    from dynsub.problems.problem import Problem

__version__ = "1.2.0"

__all__ = [
    "Algorithm",
    "BudgetWalk",
    "Candidate",
    "Comparison",
    "InputError",
    "Oracle",
    "Problem",
    "Tracker",
    "compare",
    "coverage",
    "influence",
    "paper_instance",
    "problem",
    "read_graph",
    "solve",
]


HOMES = {
    "Algorithm": "algorithms.custom",
    "BudgetWalk": "experiment.walks",
    "Candidate": "algorithms.custom",
    "Comparison": "api.comparison",
    "Oracle": "algorithms.custom",
    "Problem": "problems.problem",
    "Tracker": "api.tracking",
    "compare": "edge",
    "coverage": "problems.builders",
    "influence": "problems.builders",
    "paper_instance": "api.named_instances",
    "problem": "problems.builders",
    "read_graph": "formats.objects",
    "solve": "api.solving",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `dynsub --help` does not wait for numba."""
    if name in HOMES:
        return getattr(import_module(f"dynsub.{HOMES[name]}"), name)
    raise AttributeError(f"module 'dynsub' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
