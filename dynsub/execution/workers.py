"""Where tasks run: on threads, in processes, or on a Dask cluster."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import psutil
from joblib.externals.loky import ProcessPoolExecutor

from dynsub.base.code_digests import whole_digest
from dynsub.base.errors import InputError
from dynsub.execution.runs import Record, Task

CONNECT_SECONDS = 5


class Workers(NamedTuple):
    submit: Callable[[Task], Future]
    slots: Callable[[], int]


@contextmanager
def threads(jobs: int) -> Iterator[Workers]:
    """Kernels release the GIL, so threads use every core, share the tables and compile once."""
    stop = np.zeros(1, bool)
    pool = ThreadPoolExecutor(jobs)
    try:
        yield Workers(lambda task: pool.submit(task.execute, stop), lambda: jobs)
    finally:
        stop[0] = True
        pool.shutdown(cancel_futures=True)


@contextmanager
def processes(jobs: int) -> Iterator[Workers]:
    """For tasks that call Python, and so hold the GIL."""
    pool = ProcessPoolExecutor(jobs, initializer=exit_with, initargs=(os.getpid(),))
    try:
        yield Workers(
            lambda task: pool.submit(execute_elsewhere, task, whole_digest()), lambda: jobs
        )
    finally:
        pool.shutdown(kill_workers=True)


def exit_with(parent: int) -> None:
    first_parent = os.getppid()

    def watch() -> None:
        # An orphan gets a new parent, except on Windows, where it keeps the dead one's number.
        while os.getppid() == first_parent and psutil.pid_exists(parent):
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def execute_elsewhere(task: Task, code: str) -> Record:
    if code != whole_digest():
        raise InputError("a worker has another version of dynsub; install the same everywhere")
    return task.execute(np.zeros(1, bool))


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "scheduler needs Dask: in the dynsub checkout, run pip install '.[cluster]'"
        ) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        cause = str(error).partition("\n")[0] or "timed out"
        raise InputError(f"no Dask scheduler answers at {address} ({cause})") from None


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    """Tasks carry their problem and return their arrays, so workers need none of our disk."""
    with connect(address) as client:
        from distributed import KilledWorker

        def slots() -> int:
            return max(1, sum(client.nthreads().values()))

        def answers() -> bool:
            try:
                return bool(
                    client.sync(client.scheduler.identity, callback_timeout=CONNECT_SECONDS)
                )
            except Exception:
                return False

        try:
            if not client.nthreads():
                print(f"{address} has no workers yet; waiting for them", file=sys.stderr)
            executor = client.get_executor(pure=False)
            yield Workers(
                lambda task: executor.submit(execute_elsewhere, task, whole_digest()), slots
            )
        except KilledWorker:
            raise OSError(
                f"the Dask scheduler at {address} gave up a run, since each worker that tried it "
                "died, perhaps for lack of memory. Finished runs are in the store, so the same "
                "command continues"
            ) from None
        except Exception as error:  # which one depends on the call that Dask was making
            if not isinstance(error, CancelledError) and answers():
                raise
            raise OSError(
                f"the Dask scheduler at {address} went away. Finished runs are in the store, so "
                "the same command continues once a scheduler answers"
            ) from None
