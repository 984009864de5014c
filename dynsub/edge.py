"""Where the library meets the paper: `compare` takes a reading by its name."""

from dataclasses import replace
from functools import wraps
from typing import Any

from dynsub.api import comparing, named_instances
from dynsub.base.checks import choice
from dynsub.base.errors import InputError
from dynsub.paper import studies
from dynsub.paper.profiles import Settings
from dynsub.paper.readings import OF_INSTANCES, READINGS, checked_overrides


@wraps(comparing.compare, assigned=["__doc__", "__annotations__"])
def compare(problem: Any, *others: Any, **options: Any) -> Any:
    name, overrides = options.get("reading"), options.get("overrides")
    reading = READINGS[choice("reading", "tables" if name is None else name, READINGS)]
    overrides = {} if overrides is None else checked_overrides(overrides)
    if shaping := sorted(OF_INSTANCES & overrides.keys()):
        if not isinstance(problem, comparing.PaperInstance):
            raise InputError(f"overrides: {shaping[0]} applies to a paper_instance only")
        inputs = "authors" if problem.note in (studies.AUTHORS_COSTS, studies.DIGG) else "drawn"
        settings = Settings("paper", inputs=inputs, overrides=overrides)
        problem = problem._replace(problem=named_instances.under(problem.name, settings).problem)
    options.update(reading=replace(reading, **overrides), overrides=overrides)
    return comparing.compare(problem, *others, **options)
