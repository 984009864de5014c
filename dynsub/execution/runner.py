"""Getting the results of many tasks: from the store where they are in it, else from workers."""

import os
import random
import sys
import time
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TextIO

import joblib
from numba.core import event
from tqdm import tqdm

from dynsub.execution import workers
from dynsub.execution.runs import Record, Task
from dynsub.execution.store import RunStore

BAR = "{desc}: {percentage:3.0f}%|{bar:20}| {elapsed} spent, {remaining} left{postfix}"
LINE = "{desc}: {percentage:.0f}%, {elapsed} spent, {remaining} left{postfix}"
LOG_SECONDS = 10
FIRST_ESTIMATE = 0.04  # the share of the work after which we estimate the time left
MANY_TASKS = 500  # with so many, it hardly matters which is the last


def terminal() -> TextIO:
    """Standard error. Inside a notebook's kernel, that of whoever started the kernel."""
    descriptor = getattr(sys.stderr, "_original_stdstream_copy", None)
    if descriptor is not None:
        return os.fdopen(descriptor, "w", buffering=1, encoding="utf-8", closefd=False)
    in_kernel = type(sys.stderr).__module__.startswith("ipykernel")
    return (sys.__stderr__ if in_kernel else None) or sys.stderr


class Lines:
    """For a log: a bar's state as a plain line now and then, where tqdm would redraw it."""

    def __init__(self, stream: TextIO) -> None:
        self.stream, self.due = stream, 0.0

    def write(self, text: str) -> None:
        line = text.replace("\x1b[A", "").strip()
        if line and time.monotonic() >= self.due:
            self.stream.write(f"{line}\n")
            self.due = time.monotonic() + LOG_SECONDS

    def flush(self) -> None:
        self.stream.flush()


def progress_bar(label: str, total: float, on_terminal_only: bool, in_parts: bool = True) -> tqdm:
    """It appears after a second. Work that is not `in_parts` can show only the time spent.

    With `on_terminal_only` it leaves no trace, and stays out of pipes, logs and notebooks.
    """
    stream = sys.stderr if on_terminal_only else terminal()
    on_terminal = stream is not None and stream.isatty()
    return tqdm(
        desc=label,
        total=total,
        file=stream if on_terminal else Lines(stream),
        disable=on_terminal_only and not on_terminal,
        leave=not on_terminal_only,
        bar_format=(BAR if on_terminal else LINE) if in_parts else "{desc}: {elapsed} spent",
        smoothing=0.01,  # the time left follows the pace of the last minute or so
        delay=1,
        miniters=0,
        mininterval=0.5,
    )


def storable(task: Task) -> bool:
    """We cannot tell when a user's code has changed, unless the task says so."""
    return getattr(task, "storable", not task.calls_python)


@dataclass
class Runner:
    store: RunStore | None = None
    jobs: int = 0  # 0 means every core
    scheduler: str | None = None
    computed: int = 0
    loaded: int = 0
    on_terminal_only: bool = False

    def results(self, tasks: Sequence[Task], label: str) -> list[Record]:
        """Each task's record, in the order of `tasks`."""
        records: dict[int, Record] = {}
        for i, task in enumerate(tasks):
            stored = self.store and storable(task) and self.store.load(task.description)
            if stored:
                records[i] = stored
        self.loaded += len(records)
        # Longest first, so that no core idles at the end. The list is used from its end.
        missing = sorted(set(range(len(tasks))) - set(records), key=lambda i: (tasks[i].effort, -i))
        if len(missing) > MANY_TASKS:
            # Efforts are rough. In a random order, the pace so far still foretells the rest.
            random.Random(0).shuffle(missing)
        # Python is so much slower that its pace says nothing of the others', so it has its own bar.
        for calls_python, title in ((True, f"{label}, in Python"), (False, label)):
            if waiting := [i for i in missing if tasks[i].calls_python == calls_python]:
                total = sum(tasks[i].effort for i in waiting)
                with (
                    progress_bar(title, total, self.on_terminal_only, len(tasks) > 1) as bar,
                    event.install_recorder("numba:compile") as compiler,
                    self.start_workers(calls_python and len(waiting) > 1) as pool,
                ):
                    self.compute(tasks, waiting, pool, records, bar, compiler)
        return [records[i] for i in range(len(tasks))]

    def start_workers(self, separate: bool) -> AbstractContextManager[workers.Workers]:
        jobs = self.jobs or joblib.cpu_count()
        if self.scheduler:
            return workers.cluster(self.scheduler)
        return workers.processes(jobs) if separate and jobs > 1 else workers.threads(jobs)

    def compute(
        self,
        tasks: Sequence[Task],
        waiting: list[int],
        pool: workers.Workers,
        records: dict[int, Record],
        bar: tqdm,
        compiler: event.RecordingListener,
    ) -> None:
        running: dict[Future, int] = {}
        interrupted: BaseException | None = None
        layout = "" if bar.disable else bar.bar_format
        while waiting or running:
            for _ in range(min(len(waiting), 2 * pool.slots() - len(running))):
                running[pool.submit(tasks[waiting[-1]])] = waiting[-1]
                waiting.pop()
            done = wait(running, timeout=1, return_when=FIRST_COMPLETED).done
            effort = sum(tasks[running[future]].effort for future in done)
            # A failure comes last, so that what has finished beside it is kept.
            for future in sorted(done, key=lambda x: x.exception() is not None):
                i = running.pop(future)
                if isinstance(future.exception(), InterruptedError):
                    # A task that fails stops the others. Its own error may still be on its way.
                    interrupted = future.exception()
                    waiting.clear()
                    continue
                records[i] = future.result()
                if self.store and storable(tasks[i]):
                    self.store.save(tasks[i].description, records[i])
                self.computed += 1
            compiling = sum(1 if x.is_start else -1 for _, x in compiler.buffer) > 0
            bar.bar_format = layout
            if compiling or bar.n + effort < FIRST_ESTIMATE * bar.total:
                state = "compiling" if compiling else "starting"
                bar.bar_format = layout.replace("{remaining} left", state)
            bar.set_postfix_str(f"{len(records)}/{len(tasks)} runs", refresh=False)
            if done or compiling:  # tqdm leaves the time before an update by 0 out of the pace
                bar.update(min(effort, bar.total - bar.n))
            else:
                bar.refresh()
        if interrupted:
            raise interrupted
