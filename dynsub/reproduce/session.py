"""A notebook's link to the package: its checked parameters, its runner and its output files."""

import ast
import hashlib
import io
import json
import os
import platform
import textwrap
import time
import warnings
from collections.abc import Callable, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.core.getipython import get_ipython
from matplotlib.figure import Figure

from dynsub.algorithms.custom import Algorithm
from dynsub.algorithms.user_files import FileSearch, name_of
from dynsub.base.bundle import DATA
from dynsub.base.code_digests import whole_digest
from dynsub.base.files import write_atomically
from dynsub.base.names import in_figure
from dynsub.execution.runner import Runner, terminal
from dynsub.execution.store import RunStore
from dynsub.experiment.protocol import Instance, as_pairs
from dynsub.experiment.style import GREY, use_style
from dynsub.experiment.typesetting import as_csv, as_html, as_latex
from dynsub.experiment.walks import walk_in_words
from dynsub.paper import inputs
from dynsub.paper.profiles import PROFILES, Settings
from dynsub.paper.studies import plan
from dynsub.paper.tables import beside_published
from dynsub.reproduce import display, navigation
from dynsub.reproduce.index import write_index
from dynsub.reproduce.parameters import (
    assigned_names,
    check_names,
    check_suited,
    declared,
    parse_settings,
)

MANIFEST_FORMAT = 1
PAPERMILLS_OWN = ("PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH")  # from --inject-paths
ORIGINS: dict[tuple[str | None, str], str] = {
    (None, "authors"): "Inputs: the authors' costs and Digg graph; the Digg probabilities and the "
    "routing networks are ours.",
    (None, "drawn"): "Inputs: our own draws, and a stand-in for the Digg graph.",
    ("coverage", "authors"): "Inputs: the authors' random costs.",
    ("coverage", "drawn"): "Inputs: random costs that we drew.",
    ("influence", "authors"): "Inputs: the authors' Digg graph; its probabilities and the routing "
    "networks are ours.",
    ("influence", "drawn"): "Inputs: routing networks that we drew, and a generated stand-in for "
    "the Digg graph.",
}
LIBRARIES = ("dynsub", "numba", "numpy", "scipy", "networkx", "pandas", "matplotlib", "papermill")


class FalseChecks(Exception):
    """A notebook's checks found a statement false, and nobody was there to read the ✗."""


class Session:
    """Call as `Session(name, globals())`, in the cell after the parameters."""

    def __init__(self, notebook: str, namespace: dict[str, Any]) -> None:
        self.began, self.notebook = time.monotonic(), notebook
        known = declared(notebook)
        # papermill injects whatever it is given, misspelled or not, as a cell of its own.
        for cell in display.executed_cells():
            if cell.startswith("# Parameters"):
                names = assigned_names(ast.parse(cell))
                check_names([x for x in names if x not in PAPERMILLS_OWN], known)
        self.settings = settings = parse_settings({name: namespace[name] for name in known})
        check_suited(notebook, settings)
        self.parameters = {name: getattr(settings, name) for name in known}
        self.folder = settings.output_dir
        # A part of `dynsub paper` has a folder of its own, but the store of the whole.
        store = RunStore(os.environ.get("_DYNSUB_STORE") or self.folder / "runs")
        self.runner = Runner(store, settings.jobs, settings.scheduler)
        self.walks: dict[str, str] = {}  # in words, by the name of the instance
        self.digests: dict[str, str] = {}  # likewise; one tells a problem's content from another's
        self.files: dict[str, str] = {}  # those written so far, each with what it shows
        use_style()
        if headless():
            warnings.showwarning = warn_on_terminal

    def note_walks(self, instances: Sequence[Instance]) -> None:
        """Let the captions and the CSV files say what these instances and their walks are."""
        self.walks |= {instance.name: walk_in_words(instance.walk) for instance in instances}
        self.digests |= {instance.name: instance.problem.digest[:16] for instance in instances}

    def scale(self, study: str | None = None) -> str:
        """The profile and, for a study, how its settings differ from the paper's."""
        settings = self.settings
        if study is None:
            smaller = " (fewer and shorter runs than the paper profile)"
            size = "" if settings.profile == "paper" else smaller
            text = f"Profile {settings.profile}{size}, seed {settings.seed}."
            if "inputs" in self.parameters and not settings.graph:
                text += f" {ORIGINS[None, settings.inputs]}"
            return text + self.changed()
        ours, paper = plan(study, settings), plan(study, Settings("paper"))
        parts = [
            against("{} sequences", ours.runs, paper.runs),
            against("{} changes", ours.changes, paper.changes),
            against("τ = {}", ", ".join(map(str, ours.taus)), ", ".join(map(str, paper.taus))),
            against("baselines of {} evaluations", f"{ours.baseline:,}", f"{paper.baseline:,}"),
        ]
        if study == "influence":
            parts.append(f"{settings.estimator} estimator")
            if settings.graph is None:
                parts.append(f"{settings.choices.route} routes")
        if settings.algorithms:
            parts.append(f"only {', '.join(map(name_of, settings.algorithms))}")
        if settings.has_own_walk or settings.graph:
            parts += [f"a budget that walks {walk}" for walk in dict.fromkeys(self.walks.values())]
        parts += [f"{settings.reading} reading", f"seed {settings.seed}"]
        origin = "" if settings.graph else f" {ORIGINS[study, settings.inputs]}"
        return f"Profile {settings.profile}: {'; '.join(parts)}.{origin}{self.changed()}"

    def changed(self) -> str:
        overrides = self.settings.overrides
        return f" Settings changed: {as_pairs(overrides)}." if overrides else ""

    @property
    def made_with(self) -> dict[str, Any]:
        """The columns by which a row of results says how it was made."""
        settings, on_influence = self.settings, "estimator" in self.parameters
        return {
            "profile": settings.profile,
            "reading": settings.reading,
            "inputs": "yours" if settings.graph else settings.inputs,
            "overrides": as_pairs(settings.overrides or {}),
            "seed": settings.seed,
            "sequences": settings.grid.runs,
            "changes": settings.grid.changes,
            "baseline": settings.grid.baseline,
            "estimator": settings.estimator if on_influence else "",
            "route": settings.choices.route if on_influence else "",
        }

    def with_origin(self, rows: pd.DataFrame) -> pd.DataFrame:
        walk, digest = rows["instance"].map(self.walks), rows["instance"].map(self.digests)
        return rows.assign(**self.made_with, walk=walk, digest=digest)

    def pick(self, smoke: Any, quick: Any, paper: Any) -> Any:
        """The one of three values that belongs to this run's profile."""
        return dict(zip(PROFILES, (smoke, quick, paper), strict=True))[self.settings.profile]

    def show(
        self,
        figure: Figure,
        description: str,
        save_as: str = "",
        study: str | None = None,
        stamp: bool = True,
    ) -> None:
        """Show a figure with the caption `description`. The `stamp` under it names the profile."""
        if stamp:
            note = textwrap.fill(self.scale(study), int(figure.get_figwidth() * 19))
            figure.text(0, -0.01, in_figure(note), color=GREY, fontsize=7, va="top")
        # Laying out takes longer than drawing, so it is done once for all three copies.
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        if save_as:
            self.save(f"{save_as}.png", display.compact_png(figure, 160), description)
            pdf = io.BytesIO()
            figure.savefig(pdf, format="pdf", bbox_inches="tight", metadata={"CreationDate": None})
            self.save(f"{save_as}.pdf", pdf.getvalue(), description)
        display.show_figure(figure, description)
        plt.close(figure)

    def save(self, name: str, content: str | bytes, description: str) -> None:
        """Write a file, which the folder's index then lists under this notebook."""
        write_atomically(self.folder / name, content)
        self.files[name] = description

    def save_csv(self, name: str, frame: pd.DataFrame, description: str = "") -> None:
        self.save(f"{name}.csv", as_csv(frame), description)

    def table(
        self, name: str, cells: pd.DataFrame, title: str, study: str, published: bool = True
    ) -> None:
        """Write cells as `name`.csv and `name`.tex, and show them beside the published ones."""
        if cells.empty:  # one that an earlier run left would pass for this run's
            for suffix in ("csv", "tex"):
                (self.folder / f"{name}.{suffix}").unlink(missing_ok=True)
            return
        caption = f"{title} {self.scale(study)}"
        self.save_csv(name, self.with_origin(cells), title)
        self.save(f"{name}.tex", as_latex(cells, caption), title)
        self.show_cells(beside_published(cells) if published else cells, caption)

    def show_cells(self, cells: pd.DataFrame, caption: str) -> None:
        if len(cells):
            display.emit("text/html", as_html(cells, caption))

    def save_errors(self, study: str, errors: pd.DataFrame) -> None:
        """Replace this study's rows of errors.csv, which both studies share."""
        columns = [
            "study",
            *errors.columns.drop("audited_error", errors="ignore"),
            "audited_error",
        ]
        ours = as_csv(self.with_origin(errors.assign(study=study).reindex(columns=columns)))

        def merged(old: str) -> str:
            parts = [
                pd.read_csv(io.StringIO(x), dtype=str, na_filter=False) for x in (ours, old) if x
            ]
            parts[1:] = [part[part["study"] != study] for part in parts[1:]]
            return as_csv(pd.concat(parts).sort_values("study", kind="stable"))

        self.update("errors.csv", merged)
        self.files["errors.csv"] = "The offline error of every run behind the tables."

    def write_page(self, name: str) -> None:
        """Write the prose of this notebook and all that it has shown, without the code."""
        navigation.write_page(self.folder, name, display.as_shown(self.notebook))
        self.files[f"{name}.html"] = "This notebook without its code."

    def finish(self) -> None:
        """Record this run in manifest.json. A headless run then fails if a check was false."""
        private = ("output_dir", "scheduler")
        entry: dict[str, Any] = {
            "parameters": {k: portable(v) for k, v in self.parameters.items() if k not in private},
            "wall_seconds": round(time.monotonic() - self.began, 1),
            "runs_computed": self.runner.computed,
            "runs_from_store": self.runner.loaded,
            "files": self.files,
        }
        if self.made_with["inputs"] == "authors":
            entry["input_checksums"] = {x.name: x.sha256 for x in inputs.FILES.values()}

        def merged(old: str) -> str:
            notebooks = json.loads(old or "{}").get("notebooks", {}) | {self.notebook: entry}
            manifest = {
                "format": MANIFEST_FORMAT,
                "profile": self.settings.profile,
                "seed": self.settings.seed,
                "wall_seconds": round(sum(x["wall_seconds"] for x in notebooks.values()), 1),
                "notebooks": notebooks,
                "versions": {"python": platform.python_version(), "code": whole_digest()}
                | {name: metadata.version(name) for name in LIBRARIES},
                "data_checksums": {
                    path.name: checksum(path)
                    for path in sorted(DATA.iterdir())
                    if path.suffix in (".dimacs", ".csv")
                },
            }
            return json.dumps(manifest, indent=2) + "\n"

        self.update("manifest.json", merged)
        write_index(self.folder)
        if display.FAILED and headless():
            raise FalseChecks("\n".join(f"✗ {claim}" for claim in display.FAILED))

    def update(self, name: str, change: Callable[[str], str]) -> None:
        path = self.folder / name
        with navigation.lock(self.folder):
            old = path.read_text("utf-8") if path.exists() else ""
            try:
                new = change(old)
            except (ValueError, KeyError, AttributeError):
                aside = path.replace(path.with_name(f"{name}.{int(time.time())}.unreadable"))
                display.say(f"`{name}` was not as we write it, and is now `{aside.name}`.")
                new = change("")
            write_atomically(path, new)


def headless() -> bool:
    """Whether a program runs this notebook. Unlike JupyterLab, it offers the kernel no keyboard."""
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel is not None and not kernel.get_parent()["content"].get("allow_stdin")


def warn_on_terminal(message: Warning | str, *_: Any, **__: Any) -> None:
    """A page is no place for a warning, nor for the path of the file that gave it."""
    print(f"dynsub: warning: {message}", file=terminal())


def against(template: str, ours: object, paper: object) -> str:
    text = template.format(ours)
    return text if ours == paper else f"{text} (paper: {paper})"


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def portable(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(portable, value))
    if isinstance(value, Algorithm):
        if isinstance(search := value.search, FileSearch):
            file = f"{search.path.name}:{search.attribute}"
            return {"name": value.name, "file": file, "sha256": search.digest}
        return {"name": value.name, "version": value.version}
    return {"file": value.name, "sha256": checksum(value)} if isinstance(value, Path) else value
