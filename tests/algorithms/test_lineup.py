"""The paper's rerun loads only what it runs."""

import sys

from support import run

SCRIPT = """
import sys
from dynsub.paper.readings import TABLES

print([x for x in ("pandas", "networkx", "scipy.sparse", "scipy.stats") if x in sys.modules])
from dynsub.paper import studies

for name in {name for lineup in studies.LINEUPS.values() for name in lineup}:
    TABLES.set_up(name, 1.0)
print([x for x in sys.modules if ".algorithms.later" in x or x.endswith("influence.reverse")])
"""


def test_the_readings_are_light_and_the_papers_algorithms_load_no_later_one():
    done = run(sys.executable, "-c", SCRIPT)
    assert done.stdout == "[]\n[]\n", done.stderr
