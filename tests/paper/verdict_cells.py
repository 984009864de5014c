"""The verdict notebook's `headline`, taken from its cell."""

import nbformat
from support import ROOT

from dynsub.paper import differences
from dynsub.paper.claims import GREEDY, POMCS

CELLS = nbformat.read(ROOT / "notebooks" / "verdict.ipynb", as_version=4).cells
NAMES = {"differences": differences, "GREEDY": GREEDY, "POMCS": POMCS}
exec(next(cell.source for cell in CELLS if "def headline(" in cell.source), NAMES)
headline = NAMES["headline"]
