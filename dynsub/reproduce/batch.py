"""`dynsub reproduce`: run notebooks under papermill, and render them."""

import logging
import re
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import chdir
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from dynsub.algorithms.user_files import AlgorithmError, FileSearch
from dynsub.bundle import NOTEBOOKS
from dynsub.checks import choice
from dynsub.errors import InputError
from dynsub.execution.workers import connect
from dynsub.files import write_atomically
from dynsub.paper.profiles import check_names
from dynsub.reproduce.pages import render
from dynsub.reproduce.parameters import REPORT, check_suited, declared, parse_settings

EXPERIMENTS = ("influence_maximization", "max_coverage")
DERIVATIONS = ("theory_counterexamples", "eamc_pathologies", "population_dynamics")
ORDER = (*DERIVATIONS, *EXPERIMENTS, REPORT)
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
    settings = parse_settings(parameters)
    if settings.has_own_algorithm and not asked:
        takes = {name: takes[name] for name in EXPERIMENTS}
        check_names(parameters, {key: None for keys in takes.values() for key in keys})
    for name in takes:
        check_suited(name, settings)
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
    batch = Batch({name: {k: plain[k] for k in takes[name] if k in plain} for name in takes})
    print(f"Running at the {settings.profile} profile", file=sys.stderr)
    with chdir(folder):
        # The derivations use one core, and the experiments leave one idle while they start.
        lanes: list[Sequence[str]] = [EXPERIMENTS, DERIVATIONS]
        if len(takes) == len(ORDER) and settings.profile != "paper" and not settings.jobs:
            # Small runs are mostly compiling and drawing, on one core, and influence is longest.
            lanes = [EXPERIMENTS[:1], EXPERIMENTS[1:] + DERIVATIONS]
        batch.run([ORDER[:-1]] if settings.jobs == 1 else lanes)
        batch.run([[REPORT]])
    print(f"The results are in {folder}", file=sys.stderr)


def for_papermill(value: Any) -> Any:
    if isinstance(value, Path):
        return str(value.resolve())
    if isinstance(search := getattr(value, "search", None), FileSearch):
        return f"{search.path}:{search.attribute}"
    return list(map(for_papermill, value)) if isinstance(value, tuple) else value


class Batch:
    """papermill runs on threads, so that Ctrl-C reaches us, and we can end its kernels at once."""

    def __init__(self, parameters: dict[str, dict[str, Any]]) -> None:
        self.parameters = parameters
        self.kernels: list[Any] = []
        logging.getLogger("papermill").setLevel(logging.CRITICAL)

    def run(self, lanes: Sequence[Sequence[str]]) -> None:
        """Lanes run side by side, and the notebooks of a lane in turn."""
        with ThreadPoolExecutor(len(lanes)) as threads:
            running = [threads.submit(self.run_lane, lane) for lane in lanes]
            try:
                unfinished = set(running)
                while unfinished:  # on Windows, Ctrl-C cannot end a wait without a timeout
                    done, unfinished = wait(unfinished, timeout=0.1)
                    for lane in done:
                        lane.result()
            finally:
                while wait(running, timeout=0.05).not_done:
                    for kernel in self.kernels:
                        if process := getattr(kernel.provisioner, "process", None):
                            process.kill()  # every write is atomic, so nothing is left half done

    def run_lane(self, lane: Sequence[str]) -> None:
        for name in (name for name in lane if name in self.parameters):
            began = time.monotonic()
            notebook = self.execute(name)
            write_atomically(Path(f"{name}.ipynb"), nbformat.writes(notebook) + "\n")
            write_atomically(Path(f"{name}.html"), render(notebook))
            erase = "\r\x1b[K" * sys.stderr.isatty()  # the other lane's progress bar
            sys.stderr.write(f"{erase}{name}: done in {time.monotonic() - began:.0f} s\n")

    def execute(self, name: str) -> Any:
        kernels = self.kernels

        class OwnKernel(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                super().__init__(kernel_spec_manager=OwnInterpreter(), **options)
                kernels.append(self)

        try:
            notebook = papermill.execute_notebook(
                NOTEBOOKS / f"{name}.ipynb",
                None,
                self.parameters[name],
                progress_bar=False,
                kernel_manager_class=OwnKernel,
                record_timing=False,
                shutdown_kernel="immediate",
            )
        except papermill.PapermillExecutionError as error:
            if error.ename == "InputError":
                raise InputError(error.evalue) from None
            if error.ename == "AlgorithmError":
                raise AlgorithmError(error.evalue) from None
            if error.ename in ("OSError", "PermissionError"):
                raise OSError(error.evalue) from None
            trace = re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(error.traceback))
            raise RuntimeError(f"{name} failed in cell {error.exec_count}:\n{trace}") from None
        notebook.metadata.papermill.update(input_path=f"{name}.ipynb", output_path=f"{name}.ipynb")
        return notebook
