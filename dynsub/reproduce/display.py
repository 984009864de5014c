"""Showing computed text, tables and figures, and remembering them for a page without code."""

import base64
import html
import io
import json
from collections import defaultdict
from typing import Any

import nbformat
import pandas as pd
from IPython.core.getipython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image

from dynsub.base.bundle import NOTEBOOKS
from dynsub.experiment.typesetting import captioned

SHOWN: dict[int, list[dict[str, Any]]] = defaultdict(list)  # by the number of the executed cell
FAILED: list[str] = []  # the claims that `check` found false in this kernel

# The handler stands in the element itself, so that a slider needs nothing from the page around it.
SHOW_CHOSEN_FRAME = (
    "const image = this.parentNode.querySelector('img'); "
    "[image.alt, image.src] = JSON.parse(this.dataset.frames)[this.value]"
)


def executed_cells() -> list[str]:
    shell: Any = get_ipython()
    return shell.history_manager.input_hist_raw if shell else []


def emit(kind: str, content: str, **metadata: str) -> None:
    item = {"data": {kind: content}, "metadata": {kind: metadata} if metadata else {}}
    SHOWN[len(executed_cells()) - 1].append(item)
    display(item["data"], metadata=item["metadata"], raw=True)


def as_shown(name: str) -> Any:
    """The bundled notebook, with what each of its cells has shown in this kernel."""
    notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)
    latest = {source.strip(): number for number, source in enumerate(executed_cells())}
    for cell in notebook.cells:
        cell["outputs"] = SHOWN[latest.get(cell.source.strip(), -1)]
    return notebook


def say(text: str) -> None:
    """Show a sentence that was computed from the run, as Markdown."""
    emit("text/markdown", text)


def check(claim: str, holds: Any) -> None:
    """Show a claim with its verdict. A failure is recorded in `FAILED`, and the cell runs on."""
    if not holds:
        FAILED.append(claim)
    say(f"✓ {claim}" if holds else f"✗ **Not so in this run:** {claim}")


def show_table(
    frame: pd.DataFrame, caption: str = "", digits: int = 2, folded: bool = False, missing: str = ""
) -> None:
    number = f"{{:.{digits}f}}".format
    table = frame.to_html(index=False, border=0, na_rep=missing, float_format=number)
    table = "".join(map(str.strip, table.splitlines()))
    if folded:
        summary = f"<summary>{html.escape(caption)}</summary>"
        emit("text/html", f"<details>{summary}{captioned(table, '')}</details>")
    else:
        emit("text/html", captioned(table, caption))


def show_figure(figure: Figure, description: str) -> None:
    emit("image/png", encoded(figure), alt=description)
    emit("text/html", caption_below(description))


def show_slider(figures: dict[str, Figure], description: str, start: int = 0) -> None:
    """Show one of the named figures at a time, with a slider to choose it, which needs no kernel.

    The others wait in an attribute. So where no script runs, as on GitHub, the reader sees the
    figure number `start` alone, and `description` must make sense for that too.
    """
    frames = [(name, f"data:image/png;base64,{encoded(x)}") for name, x in figures.items()]
    name, source = frames[start]
    control = (
        f'<input type="range" min="0" max="{len(frames) - 1}" value="{start}" autocomplete="off" '
        f'aria-label="{html.escape(description)}" oninput="{SHOW_CHOSEN_FRAME}" '
        f'data-frames="{html.escape(json.dumps(frames))}">'
    )
    frame = f'<div class="frame"><img alt="{html.escape(name)}" src="{source}"></div>'
    emit("text/html", f'<div class="slider">{control}{frame}</div>{caption_below(description)}')


def encoded(figure: Figure) -> str:
    return base64.b64encode(compact_png(figure, 110)).decode()


def caption_below(description: str) -> str:
    return f'<p class="caption below">{html.escape(description)}</p>'


def compact_png(figure: Figure, dpi: int) -> bytes:
    """A plot has few colours, and a palette makes it a third of the size."""
    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png", dpi=dpi, bbox_inches="tight")
    bitmap = Image.open(full).convert("RGB")
    bitmap.quantize(256, Image.Quantize.MAXCOVERAGE).save(small, "png", optimize=True)
    return small.getvalue()
