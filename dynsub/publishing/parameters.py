"""Which parameters a notebook takes. Its cell tagged `parameters` is the one list of them."""

import ast
import json

from dynsub.bundle import NOTEBOOKS
from dynsub.errors import InputError


def assigned_names(cell: ast.Module) -> list[str]:
    targets = [t for line in cell.body if isinstance(line, ast.Assign) for t in line.targets]
    return [ast.unparse(target) for target in targets]


def declared(notebook: str) -> list[str]:
    cells = json.loads((NOTEBOOKS / f"{notebook}.ipynb").read_text("utf-8"))["cells"]
    for cell in cells:
        if "parameters" in cell["metadata"].get("tags", []):
            return assigned_names(ast.parse("".join(cell["source"])))
    raise InputError(f"{notebook}.ipynb has no cell tagged 'parameters'")
