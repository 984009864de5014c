"""`dynsub reproduce`: run notebooks under papermill, and render them."""

import logging
import re
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from dynsub.bundle import NOTEBOOKS
from dynsub.errors import InputError, choice
from dynsub.experiment.settings import Settings, check_names
from dynsub.experiment.workers import connect
from dynsub.files import write_atomically
from dynsub.publishing.pages import render
from dynsub.publishing.parameters import declared

EXPERIMENTS = ("influence_maximization", "max_coverage")
REPORT = "replication_report"
ORDER = ("theory_counterexamples", *EXPERIMENTS, "eamc_pathologies", "population_dynamics", REPORT)
ABOUT_OTHER_INSTANCES = {"graph", "cost", "budget_start", "budget_range", "budget_step"}


class OwnInterpreter(KernelSpecManager):
    """Ignores registered kernels, which may belong to a Python without dynsub."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        launch = ["-m", "ipykernel_launcher", "-f", "{connection_file}"]
        quiet = ["--HistoryManager.enabled=False", "--IPKernelApp.log_level=ERROR"]
        return KernelSpec(argv=[sys.executable, "-P", *launch, *quiet], language="python")


def reproduce(names: Sequence[str], parameters: dict[str, Any]) -> None:
    """Each parameter goes to the notebooks that take it. All are checked before any runs."""
    asked = {choice("notebook", Path(name).name.removesuffix(".ipynb"), ORDER) for name in names}
    usual = EXPERIMENTS if ABOUT_OTHER_INSTANCES & set(parameters) else ORDER
    takes = {name: declared(name) for name in ORDER if name in (asked or usual)}
    known = dict.fromkeys(key for keys in takes.values() for key in keys)
    check_names(parameters.keys() - {"scheduler"}, known)
    settings = Settings.parse(parameters)
    if settings.scheduler:
        connect(settings.scheduler).close()
    folder = settings.output_dir.resolve()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot create the output folder {folder}: {error.strerror}") from None
    # The kernel stands in the output folder, so the executed notebooks name no path of ours.
    plain = {name: for_papermill(getattr(settings, name)) for name in parameters}
    plain["output_dir"] = "."
    for name, keys in takes.items():
        began = time.monotonic()
        print(f"{name}: running at the {settings.profile} profile", file=sys.stderr)
        notebook = execute(name, {key: plain[key] for key in keys if key in plain}, folder)
        write_atomically(folder / f"{name}.ipynb", nbformat.writes(notebook) + "\n")
        write_atomically(folder / f"{name}.html", render(notebook))
        print(f"{name}: done in {time.monotonic() - began:.0f} s", file=sys.stderr)
    print(f"The results are in {folder}", file=sys.stderr)


def for_papermill(value: Any) -> Any:
    if isinstance(value, Path):
        return str(value.resolve())
    return list(value) if isinstance(value, tuple) else value


def run_papermill(name: str, parameters: dict[str, Any], folder: Path) -> Any:
    """On a thread, so that Ctrl-C reaches us and not papermill, and ends the kernel at once."""
    kernels: list[Any] = []

    class OwnKernel(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            super().__init__(kernel_spec_manager=OwnInterpreter(), **options)
            kernels.append(self)

    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(
            papermill.execute_notebook,
            NOTEBOOKS / f"{name}.ipynb",
            None,
            parameters,
            cwd=folder,
            progress_bar=False,
            kernel_manager_class=OwnKernel,
            record_timing=False,
            shutdown_kernel="immediate",
        )
        try:
            return running.result()
        finally:
            while not wait([running], timeout=0.05).done:
                if kernels and (process := getattr(kernels[0].provisioner, "process", None)):
                    process.kill()  # every write is atomic, so nothing is left half done


def execute(name: str, parameters: dict[str, Any], folder: Path) -> Any:
    try:
        notebook = run_papermill(name, parameters, folder)
    except papermill.PapermillExecutionError as error:
        if error.ename == "InputError":
            raise InputError(error.evalue) from None
        if error.ename in ("OSError", "PermissionError"):
            raise OSError(error.evalue) from None
        trace = re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(error.traceback))
        raise RuntimeError(f"{name} failed in cell {error.exec_count}:\n{trace}") from None
    notebook.metadata.papermill.update(input_path=f"{name}.ipynb", output_path=f"{name}.ipynb")
    return notebook
