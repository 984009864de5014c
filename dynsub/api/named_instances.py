"""The paper's six instances by name, each with all that its tables were made with."""

from dynsub.api.comparing import PaperInstance
from dynsub.base.checks import choice
from dynsub.paper import studies
from dynsub.paper.inputs import INPUTS
from dynsub.paper.profiles import Settings
from dynsub.paper.tables import INTERVALS


def paper_instance(name: str, inputs: str = "drawn") -> PaperInstance:
    """One of the paper's instances, for `compare`.

    Parameters
    ----------
    name : str
        "frb30-15/outdegree", "frb35-17/outdegree", "frb30-15/random" or "frb35-17/random" for
        coverage, and "routing" or "cardinality" for influence.
    inputs : {"drawn", "authors"}, default "drawn"
        With "authors", the random costs and the Digg graph are those that the command
        `dynsub inputs` gets. With "drawn" they are our own substitutes, which need no download.
        The routing networks and the probabilities on the Digg graph are always ours.

    Returns
    -------
    PaperInstance
        A named tuple with a `name`, a `problem`, a `walk`, a `note` on its origin, the
        `baseline`'s evaluations, and the `intervals`, `taus` and `algorithms` of the paper's table.

    Examples
    --------
    >>> import dynsub
    >>> instance = dynsub.paper_instance("frb30-15/outdegree")
    >>> len(instance.problem.items), instance.walk.start
    (450, 500.0)
    """
    settings = Settings("paper", inputs=choice("inputs", inputs, INPUTS))
    return under(choice("instance", name, studies.STUDY_OF), settings)


def under(name: str, settings: Settings) -> PaperInstance:
    study = studies.STUDY_OF[name]
    plan = studies.plan(study, settings)
    table = INTERVALS[study], tuple(plan.taus), studies.LINEUPS[study]
    return PaperInstance(*studies.instance(name, settings), plan.baseline, *table)
