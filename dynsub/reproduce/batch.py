"""`dynsub reproduce`: run notebooks under papermill, and render them."""

import logging
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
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
from dynsub.reproduce.navigation import write_page
from dynsub.reproduce.parameters import (
    REPORT,
    VERDICT,
    check_names,
    check_suited,
    declared,
    parse_settings,
)

EXPERIMENTS = ("influence_maximization", "max_coverage")
DERIVATIONS = ("theory_counterexamples", "eamc_pathologies", "population_dynamics")
ORDER = (*DERIVATIONS, *EXPERIMENTS, VERDICT, REPORT)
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
    chosen = [name for name in ORDER if name in (asked or usual)]
    check_names(parameters.keys() - {"scheduler"}, taken_by(chosen))
    settings = parse_settings(parameters)
    if settings.has_own_algorithm and not asked:
        chosen = list(EXPERIMENTS)
        check_names(parameters, taken_by(chosen))
    batch = Batch(chosen, parameters, settings)
    print(f"Running at the {settings.profile} profile", file=sys.stderr)
    if len(chosen) < len(ORDER) or settings.jobs:
        # The derivations use one core, and the experiments leave one idle while they start.
        batch.run([[*EXPERIMENTS, VERDICT, REPORT], DERIVATIONS])
    elif settings.profile == "paper":
        batch.run([EXPERIMENTS, DERIVATIONS])
        batch.run([[VERDICT], [REPORT]])
    else:
        # Small runs are mostly compiling and drawing, on one core, and influence is longest.
        batch.run([EXPERIMENTS[:1], EXPERIMENTS[1:] + DERIVATIONS[1:]])
        batch.run([[REPORT], [DERIVATIONS[0], VERDICT]])
    print(f"The results are in {settings.output_dir}", file=sys.stderr)
    batch.raise_false_checks()


def taken_by(notebooks: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(key for name in notebooks for key in declared(name)))


def for_papermill(value: Any) -> Any:
    if isinstance(value, Path):
        return str(value.resolve())
    if isinstance(search := getattr(value, "search", None), FileSearch):
        return f"{search.path}:{search.attribute}"
    return list(map(for_papermill, value)) if isinstance(value, tuple) else value


class Batch:
    """papermill runs on threads, so that Ctrl-C reaches us, and we can end its kernels at once."""

    def __init__(self, names: Sequence[str], given: dict[str, Any], settings: Settings) -> None:
        """Checks all that can be checked before a notebook starts."""
        for name in names:
            check_suited(name, settings)
        if settings.inputs == "authors":
            for key in inputs.FILES:
                inputs.path_of(key)
        if settings.scheduler:
            connect(settings.scheduler).close()
        self.folder, self.one_at_a_time = settings.output_dir.resolve(), settings.jobs == 1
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
        self.when_done: Callable[[str, float], None] = announce
        logging.getLogger("papermill").setLevel(logging.CRITICAL)

    def run(self, lanes: Sequence[Sequence[str]]) -> None:
        """Lanes run side by side, and the notebooks of a lane in turn."""
        with self.running(lanes):
            pass

    @contextmanager
    def running(self, lanes: Sequence[Sequence[str]]) -> Iterator[Callable[[], None]]:
        """Run lanes in the background. Gives a function that waits for them, as leaving does."""
        if self.one_at_a_time:
            lanes = [[name for lane in lanes for name in lane]]
        with ThreadPoolExecutor(len(lanes)) as threads:
            running = [threads.submit(self.run_lane, lane) for lane in lanes]

            def finish() -> None:
                unfinished = set(running)
                while unfinished:  # on Windows, Ctrl-C cannot end a wait without a timeout
                    done, unfinished = wait(unfinished, timeout=0.1)
                    for lane in done:
                        lane.result()

            try:
                yield finish
                finish()
            finally:
                while wait(running, timeout=0.05).not_done:
                    for kernel in self.kernels:
                        if process := getattr(kernel.provisioner, "process", None):
                            process.kill()  # every write is atomic, so nothing is left half done

    def run_lane(self, lane: Sequence[str]) -> None:
        for name in (name for name in lane if name in self.parameters):
            began = time.monotonic()
            notebook = self.execute(name)
            write_atomically(self.folder / f"{name}.ipynb", nbformat.writes(notebook) + "\n")
            write_page(self.folder, name, notebook)
            self.when_done(name, time.monotonic() - began)

    def raise_false_checks(self) -> None:
        if self.false_checks:
            raise RuntimeError("\n".join(self.false_checks))

    def execute(self, name: str) -> Any:
        kernels, folder = self.kernels, self.folder

        class OwnKernel(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                super().__init__(kernel_spec_manager=OwnInterpreter(), **options)
                kernels.append(self)

            def start_kernel(self, *words: Any, **options: Any) -> Any:
                return super().start_kernel(*words, **options | {"cwd": str(folder)})

        with tempfile.TemporaryDirectory() as scratch:
            executed = Path(scratch, f"{name}.ipynb")
            try:
                notebook = papermill.execute_notebook(
                    NOTEBOOKS / f"{name}.ipynb",
                    executed,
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


def announce(name: str, seconds: float) -> None:
    erase = "\r\x1b[K" if sys.stderr.isatty() else ""  # the other lane's progress bar
    sys.stderr.write(f"{erase}{name}: done in {seconds:.0f} s\n")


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
