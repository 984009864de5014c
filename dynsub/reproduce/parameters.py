"""Which parameters a notebook takes. Its cell tagged `parameters` is the one list of them."""

import ast
import json

from dynsub.bundle import NOTEBOOKS
from dynsub.errors import InputError
from dynsub.paper.settings import Settings

REPORT = "replication_report"


def assigned_names(cell: ast.Module) -> list[str]:
    targets = [t for line in cell.body if isinstance(line, ast.Assign) for t in line.targets]
    return [ast.unparse(target) for target in targets]


def check_suited(notebook: str, settings: Settings) -> None:
    if notebook == REPORT and settings.has_own_algorithm:
        raise InputError(
            f"algorithms: {REPORT} judges the paper, and takes none of your own; "
            "run max_coverage or influence_maximization"
        )


def declared(notebook: str) -> list[str]:
    cells = json.loads((NOTEBOOKS / f"{notebook}.ipynb").read_text("utf-8"))["cells"]
    for cell in cells:
        if "parameters" in cell["metadata"].get("tags", []):
            return assigned_names(ast.parse("".join(cell["source"])))
    raise InputError(f"{notebook}.ipynb has no cell tagged 'parameters'")
