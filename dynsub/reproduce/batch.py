"""`dynsub reproduce`: run notebooks under papermill, and render them."""

import logging
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from papermill.execute import remove_error_markers

from dynsub.algorithms.user_files import AlgorithmError, FileSearch
from dynsub.base.bundle import NOTEBOOKS
from dynsub.base.checks import choice
from dynsub.base.errors import InputError
from dynsub.base.files import write_atomically
from dynsub.execution.workers import connect
from dynsub.paper import inputs
from dynsub.paper.profiles import Settings
from dynsub.paper.studies import STUDY_OF
from dynsub.reproduce.index import write_index
from dynsub.reproduce.navigation import write_page
from dynsub.reproduce.parameters import (
    DERIVATIONS,
    EXPERIMENTS,
    REPORT,
    VERDICT,
    check_names,
    check_suited,
    declared,
    parse_settings,
)

# The longest start first. The last two use the runs of the first two.
ORDER = (*EXPERIMENTS, *DERIVATIONS, REPORT, VERDICT)
OF_INSTANCES = {"instances", "graph", "cost", "budget_start", "budget_range", "budget_step"}


class OwnInterpreter(KernelSpecManager):
    """Ignores registered kernels, which may belong to a Python without dynsub."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        launch = ["-m", "ipykernel_launcher", "-f", "{connection_file}"]
        quiet = ["--HistoryManager.enabled=False", "--IPKernelApp.log_level=ERROR"]
        return KernelSpec(argv=[sys.executable, "-P", *launch, *quiet], language="python")


def reproduce(names: Sequence[str], parameters: dict[str, Any]) -> None:
    """Each parameter goes to the notebooks that take it. All are checked before any runs."""
    asked = {choice("notebook", Path(name).name.removesuffix(".ipynb"), ORDER) for name in names}
    settings, usual = parse_settings(parameters), list(ORDER)
    if OF_INSTANCES & set(parameters) or settings.has_own_algorithm:
        usual = experiments_for(settings.instances or STUDY_OF)
    chosen = [name for name in ORDER if name in (asked or usual)]
    taken = dict.fromkeys(key for name in chosen for key in declared(name))
    check_names(parameters.keys() - {"scheduler"}, taken)
    batch = Batch(chosen, parameters, settings)
    print(f"Running at the {settings.profile} profile", file=sys.stderr)
    batch.run(chosen)
    print(f"The results are in {settings.output_dir}", file=sys.stderr)
    batch.raise_false_checks()


def experiments_for(instances: Collection[str]) -> list[str]:
    return [name for name, study in EXPERIMENTS.items() if study in map(STUDY_OF.get, instances)]


def for_papermill(value: Any) -> Any:
    if isinstance(value, Path):
        return str(value.resolve())
    if isinstance(search := getattr(value, "search", None), FileSearch):
        return f"{search.path}:{search.attribute}"
    return list(map(for_papermill, value)) if isinstance(value, tuple) else value


class Batch:
    """papermill runs on threads, so that Ctrl-C reaches us, and we can end its kernels at once."""

    def __init__(
        self, names: Sequence[str], given: Collection[str], settings: Settings, subfolder: str = ""
    ) -> None:
        """Checks all that can be checked before a notebook starts."""
        for name in names:
            check_suited(name, settings)
        if settings.inputs == "authors":
            for key in inputs.FILES:
                inputs.path_of(key)
        if settings.scheduler:
            connect(settings.scheduler).close()
        output = settings.output_dir.resolve()
        self.folder, self.store = output / subfolder, output / "runs"
        self.at_a_time = 1 if settings.jobs else 2  # each may use all the cores that are allowed
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = error.strerror
            raise InputError(f"cannot create the output folder {self.folder}: {cause}") from None
        # The kernel stands in the output folder, so the executed notebooks name no path of ours.
        plain = {key: for_papermill(getattr(settings, key)) for key in given} | {"output_dir": "."}
        self.parameters = {
            name: {key: plain[key] for key in declared(name) if key in plain} for name in names
        }
        self.kernels: list[Any] = []
        self.false_checks: list[str] = []
        self.started: dict[str, Future[None]] = {}
        logging.getLogger("papermill").setLevel(logging.CRITICAL)

    def run(self, names: Sequence[str]) -> None:
        with self.running(names):
            pass

    @contextmanager
    def running(self, names: Sequence[str]) -> Iterator[Callable[[], None]]:
        """Run notebooks in the background. Leaving waits for them, as the given function does."""
        with ThreadPoolExecutor(self.at_a_time) as threads:
            for name in names:
                self.started[name] = threads.submit(self.run_notebook, name)
            running = self.started.values()

            def finish() -> None:
                unfinished = set(running)
                while unfinished:  # on Windows, Ctrl-C cannot end a wait without a timeout
                    done, unfinished = wait(unfinished, timeout=0.1)
                    for notebook in done:
                        notebook.result()

            try:
                yield finish
                finish()
            finally:
                for notebook in running:
                    notebook.cancel()
                while wait(running, timeout=0.05).not_done:
                    for kernel in self.kernels:
                        if process := getattr(kernel.provisioner, "process", None):
                            process.kill()  # every write is atomic, so nothing is left half done

    def run_notebook(self, name: str) -> None:
        if name in (VERDICT, REPORT):
            for experiment in EXPERIMENTS.keys() & set(self.started):
                self.started[experiment].result()
        began = time.monotonic()
        notebook = self.execute(name)
        write_atomically(self.folder / f"{name}.ipynb", nbformat.writes(notebook) + "\n")
        write_page(self.folder, name, notebook)
        write_index(self.folder)
        erase = "\r\x1b[K" if sys.stderr.isatty() else ""  # another notebook's progress bar
        sys.stderr.write(f"{erase}{name}: done in {time.monotonic() - began:.0f} s\n")

    def raise_false_checks(self) -> None:
        if self.false_checks:
            raise RuntimeError("\n".join(self.false_checks))

    def execute(self, name: str) -> Any:
        kernels = self.kernels
        place = {"cwd": str(self.folder), "env": os.environ | {"_DYNSUB_STORE": str(self.store)}}

        class OwnKernel(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                super().__init__(kernel_spec_manager=OwnInterpreter(), **options)
                kernels.append(self)

            def start_kernel(self, *words: Any, **options: Any) -> Any:
                return super().start_kernel(*words, **options | place)

        with tempfile.TemporaryDirectory() as scratch:
            executed = Path(scratch, f"{name}.ipynb")
            try:
                notebook = papermill.execute_notebook(
                    literal(NOTEBOOKS / f"{name}.ipynb"),
                    literal(executed),
                    self.parameters[name],
                    progress_bar=False,
                    request_save_on_cell_execute=False,
                    autosave_cell_every=0,
                    kernel_manager_class=OwnKernel,
                    record_timing=False,
                    shutdown_kernel="immediate",
                )
            except papermill.PapermillExecutionError as error:
                if error.ename != "FalseChecks":
                    raise as_our_error(name, error) from None
                self.false_checks.append(f"{name} has checks that are false:\n{error.evalue}")
                notebook = without_traceback(nbformat.read(executed, as_version=4))
        notebook.metadata.papermill.update(input_path=f"{name}.ipynb", output_path=f"{name}.ipynb")
        return notebook


def literal(path: Path) -> str:
    """papermill takes a path for a format string."""
    return str(path).replace("{", "{{").replace("}", "}}")


def as_our_error(name: str, error: papermill.PapermillExecutionError) -> Exception:
    if error.ename == "InputError":
        return InputError(error.evalue)
    if error.ename == "AlgorithmError":
        return AlgorithmError(error.evalue)
    if error.ename in ("OSError", "PermissionError"):
        return OSError(error.evalue)
    trace = re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(error.traceback))
    return RuntimeError(f"{name} failed in cell {error.exec_count}:\n{trace}")


def without_traceback(notebook: Any) -> Any:
    """Each false check has its ✗ on the page already, and a traceback would name our paths."""
    notebook = remove_error_markers(notebook)
    for cell in notebook.cells:
        if "outputs" in cell:
            cell.outputs = [x for x in cell.outputs if x.output_type != "error"]
    return notebook
