"""The paper's six instances by name, each with all that its tables were made with."""

from typing import NamedTuple

from dynsub.checks import choice
from dynsub.experiment.walks import BudgetWalk
from dynsub.paper import studies
from dynsub.paper.instances import BENCHMARKS
from dynsub.paper.settings import Settings
from dynsub.paper.tables import INTERVALS
from dynsub.problems.problem import Problem

STUDY_OF = {f"{graph}/{x}": "coverage" for graph in BENCHMARKS for x in ("outdegree", "random")}
STUDY_OF |= {"routing": "influence", "cardinality": "influence"}


class PaperInstance(NamedTuple):
    name: str
    problem: Problem
    walk: BudgetWalk
    note: str  # empty if the instance is the paper's own
    baseline: int  # evaluations for each distinct budget
    intervals: int  # the parts of a sequence that the paper's table scores apart
    taus: tuple[int, ...]
    algorithms: tuple[str, ...]


def paper_instance(name: str) -> PaperInstance:
    """One of the paper's instances, for `compare`.

    "frb30-15/outdegree" and "frb35-17/outdegree" are the paper's own. "frb30-15/random",
    "frb35-17/random" and "routing" are drawn again, and "cardinality" is a stand-in.

    The result has a `name`, a `problem`, a `walk`, a `note` on its origin, the `baseline`'s
    evaluations, and the `intervals`, `taus` and `algorithms` of the paper's table.
    """
    name = choice("instance", name, STUDY_OF)
    study, settings = STUDY_OF[name], Settings("paper", cost=name.partition("/")[2] or None)
    (instance,) = (x for x in studies.instances(study, settings) if x.name == name)
    plan, lineup = studies.plan(study, settings), studies.LINEUPS[study]
    return PaperInstance(*instance, plan.baseline, INTERVALS[study], tuple(plan.taus), lineup)
