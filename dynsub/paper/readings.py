"""Every setting that the paper leaves open, with our choice and the evidence for it."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from dynsub.algorithms.lineup import by_name
from dynsub.algorithms.search import Compiled
from dynsub.experiment.protocol import Instance
from dynsub.problems.influence.objective import Influence


def guess(default: Any, evidence: str, fitted: bool = False) -> Any:
    """A *fitted* guess was made because it came closest to the published numbers."""
    return field(default=default, metadata={"evidence": evidence, "fitted": fitted})


@dataclass(frozen=True)
class Reading:
    """The defaults are the `tables` reading."""

    pomc_look_ahead: float | Literal["step"] = guess(
        "step",
        "POMC admits offspring up to the budget plus this. The text has 1. The coverage tables fit "
        "the largest change, which the text gives to NSGA-II.",
        fitted=True,
    )
    pomc_drops: bool = guess(
        True,
        "A change removes POMC's members beyond that limit. The text keeps them, but in Figure 3 "
        "the population falls with the budget.",
        fitted=True,
    )
    pomc_by_the_text_on_influence: bool = guess(
        True,
        "On influence, POMC looks ahead by 1 and drops nothing. Figure 3 shows only coverage.",
    )
    eamc_warm_up: int = guess(
        10_000, "The text gives a warm-up to POMCwp alone. Table 3 fits one for EAMC.", fitted=True
    )
    eamc_replaces_ties: bool = guess(False, "The text replaces a member only by a better set.")
    nsga20_warm_up: int = guess(10_000, "Likewise for NSGA-II20.", fitted=True)
    nsga100_warm_up: int = guess(10_000, "Likewise for NSGA-II100.", fitted=True)
    nsga_start: Literal["empty", "random"] = guess(
        "empty", "Not given. POMC starts from the empty set.", fitted=True
    )
    nsga_crossover: Literal["one-point", "uniform"] = guess(
        "one-point", "The text names no operators. This one is usual for bit strings.", fitted=True
    )
    nsga_crossover_rate: float = guess(0.9, "Not given. This is the usual rate.", fitted=True)
    other_warm_up: int = guess(10_000, "An algorithm that the paper lacks gets POMCwp's warm-up.")
    coverage_baseline: str = guess(
        "NSGA-II100",
        "The text has NSGA-II for a million generations, with no population size. We count "
        "evaluations, as it does for POMC.",
        fitted=True,
    )
    influence_baseline: str = guess(
        "POMC", "The text has POMCwp. At a fixed budget, its warm-up is part of the million."
    )
    both_directions: bool = guess(
        False,
        "The text calls the benchmark graphs directed, and their files list each edge once. We "
        "read one arc, from the lower node to the higher.",
        fitted=True,
    )
    links: int = guess(
        2, "The edges of each new node in the Barabási–Albert network. Not given.", fitted=True
    )
    route: str = guess(
        "tree",
        "The route cost is not defined. A spanning tree of the roads among the set's own nodes "
        "fits Table 1 better than a tour over shortest paths.",
        fitted=True,
    )
    stand_in_skew: float = guess(
        0.72,
        "The Digg network was not published. In our stand-in, a node is an arc's source with "
        "weight one over its rank to this power.",
        fitted=True,
    )
    stand_in_probability: float = guess(
        0.3, "An arc of the stand-in fires with this over its target's in-degree.", fitted=True
    )
    cost_draw: int = guess(0, "The seed of the random costs, which were not published.")
    network_draw: int = guess(0, "The seed of the routing networks and of the stand-in.")

    def algorithm(self, name: str, instance: Instance) -> Compiled:
        by_the_text = self.pomc_by_the_text_on_influence and is_influence(instance)
        return by_name(name, instance.walk.step, self.with_pomc_by_the_text(by_the_text))

    def baseline(self, instance: Instance) -> Compiled:
        """It is the yardstick, so other readings of the algorithms leave it as it is."""
        name = self.influence_baseline if is_influence(instance) else self.coverage_baseline
        return TABLES.algorithm(name, instance)._replace(warm_up=0)

    def with_pomc_by_the_text(self, wanted: bool = True) -> "Reading":
        return replace(self, pomc_look_ahead=1.0, pomc_drops=False) if wanted else self


def is_influence(instance: Instance) -> bool:
    return isinstance(instance.problem.objective, Influence)


TABLES = Reading()
TEXT = replace(TABLES.with_pomc_by_the_text(), eamc_warm_up=0)
READINGS = {"tables": TABLES, "text": TEXT}


def guesses(reading: Reading) -> list[dict[str, str]]:
    """A row for each field, for the report and the manual."""
    return [
        {
            "setting": x.name,
            "ours": str(getattr(reading, x.name)),
            "fitted": "yes" if x.metadata["fitted"] else "no",
            "evidence": x.metadata["evidence"],
        }
        for x in fields(reading)
    ]
