"""Subset selection under a budget that changes.

The names in `__all__` are the public interface. The submodules serve the notebooks and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dynsub.base.errors import InputError as InputError

if TYPE_CHECKING:
    from dynsub.algorithms.custom import Algorithm as Algorithm
    from dynsub.algorithms.custom import Candidate as Candidate
    from dynsub.algorithms.custom import Oracle as Oracle
    from dynsub.api.comparing import compare as compare
    from dynsub.api.comparing import paper_instance as paper_instance
    from dynsub.api.comparison import Comparison as Comparison
    from dynsub.api.solving import solve as solve
    from dynsub.api.tracking import Tracker as Tracker
    from dynsub.experiment.walks import BudgetWalk as BudgetWalk
    from dynsub.formats.objects import read_graph as read_graph
    from dynsub.problems.builders import coverage as coverage
    from dynsub.problems.builders import influence as influence
    from dynsub.problems.builders import problem as problem
    from dynsub.problems.problem import Problem as Problem

__version__ = "1.2.0"

HOMES = {
    "Algorithm": "algorithms.custom",
    "BudgetWalk": "experiment.walks",
    "Candidate": "algorithms.custom",
    "Comparison": "api.comparison",
    "Oracle": "algorithms.custom",
    "Problem": "problems.problem",
    "Tracker": "api.tracking",
    "compare": "api.comparing",
    "coverage": "problems.builders",
    "influence": "problems.builders",
    "paper_instance": "api.comparing",
    "problem": "problems.builders",
    "read_graph": "formats.objects",
    "solve": "api.solving",
}
__all__ = sorted([*HOMES, "InputError"])


def __getattr__(name: str) -> Any:
    """Import on first use, so that `dynsub --help` does not wait for numba."""
    if name in HOMES:
        return getattr(import_module(f"dynsub.{HOMES[name]}"), name)
    raise AttributeError(f"module 'dynsub' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
