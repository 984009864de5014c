"""The three files that the paper ran on and that we may not pass on: two of costs, and a graph.

Each is known by its SHA-256, which is checked whenever it is read.
"""

import hashlib
import math
import multiprocessing.pool
import os
import time
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

from dynsub.base.errors import InputError
from dynsub.base.files import write_atomically

INPUTS = ("drawn", "authors")  # our own substitutes, or these files
PAUSES = (1, 2, 4)  # seconds between tries, unless the server asks for more
BUSY = (408, 429, 500, 502, 503, 504)  # the answers after which another try may succeed


class Input(NamedTuple):
    name: str
    size: int
    sha256: str
    address: str
    credit: str


GITHUB = "https://raw.githubusercontent.com"
COSTS = f"{GITHUB}/0Ohh/EA_submodular/0c67fde0b17179bca00351754924d24685a2f4cd/example/MC"
COSTS_CREDIT = (
    "The random costs are from the EAMC package of Chao Bian, Chao Feng, Chao Qian and Yang Yu "
    "(2019), which is free for academic use."
)
FILES = {
    "frb30-15": Input(
        "frb30-15-1.cost.txt",
        6736,
        "fa3fb7767049ecb594e2f675c72f43e4bbe39506b28275d4d5973b5a5111a434",
        f"{COSTS}/frb30-15-1/random/cost.txt",
        COSTS_CREDIT,
    ),
    "frb35-17": Input(
        "frb35-17-1.cost.txt",
        8934,
        "63faeb645d21a748d7e84ad5c8db0b5f49f2560291d3f156477e0f7e6fdb40fb",
        f"{COSTS}/frb35-17-1/random/cost.txt",
        COSTS_CREDIT,
    ),
    "digg": Input(
        "digg_graph_100.tsv",
        848988,
        "ee90b7f8e46101f6147e2c0dca6791a79f02ef653943e2e477dbedce5066d0bc",
        f"{GITHUB}/himanshu-irl/k-submodular-influence-maximization/"
        "5fbf8da89ab50b3636e10eba582136cf2a433df5/dat/digg_graph_100.tsv",
        "The graph comes from the Digg 2009 data of Kristina Lerman's group. Its public copy "
        "states no licence, so do not pass it on.",
    ),
}


def folder() -> Path:
    usual = platformdirs.user_data_path("dynsub") / "inputs"
    return Path(os.environ.get("DYNSUB_INPUTS") or usual).expanduser().absolute()


def is_copy(path: Path, file: Input) -> bool:
    if not path.is_file() or path.stat().st_size != file.size:
        return False
    return hashlib.sha256(path.read_bytes()).hexdigest() == file.sha256


def missing() -> list[Input]:
    """The files that are absent, or wrong."""
    return [file for file in FILES.values() if not is_copy(folder() / file.name, file)]


def path_of(key: str) -> Path:
    path = folder() / FILES[key].name
    if not is_copy(path, FILES[key]):
        state = "is not the authors' file" if path.exists() else "is missing"
        raise InputError(f"inputs: {path} {state}; run dynsub inputs to get it")
    return path


def adopt(path: Path) -> Input:
    """Keep a copy of a file that the user has, whatever its name."""
    for file in FILES.values():
        if is_copy(path, file):
            write_atomically(folder() / file.name, path.read_bytes())
            return file
    raise InputError(
        f"{path} is none of the authors' files, by its checksum; it may be cut off, or saved with "
        "other line endings (dynsub inputs without a file downloads them)"
    )


def fetch(file: Input, seconds: float) -> None:
    """Download a file, trying again within `seconds`, or raise OSError with the last cause."""
    deadline = time.monotonic() + seconds
    for pause in (*PAUSES, math.inf):
        try:
            reply = download(file.address, deadline - time.monotonic())
        except multiprocessing.TimeoutError:
            cause = f"no complete answer in {seconds:g} seconds"
        except (OSError, ValueError) as error:
            cause = f"{type(error).__name__}: {first_cause(error)}"
        else:
            if hashlib.sha256(reply.content).hexdigest() == file.sha256:
                return write_atomically(folder() / file.name, reply.content)
            cause = f"the server answers {reply.status_code} {reply.reason}"
            if reply.ok:
                cause = "what arrived has the wrong checksum"
            if reply.status_code not in BUSY:
                break
            if (asked := reply.headers.get("Retry-After", "")).isdecimal():
                pause, cause = max(pause, int(asked)), f"{cause}, and asks for {asked} s of rest"
        if time.monotonic() + pause >= deadline:
            break
        time.sleep(pause)
    raise OSError(f"cannot download {file.name} ({cause})")


def download(address: str, seconds: float) -> Any:
    import requests  # slow to load

    # A socket's timeout covers neither looking up a name nor a slow trickle, so a thread waits.
    with multiprocessing.pool.ThreadPool(1) as thread:
        return thread.apply_async(requests.get, [address], {"timeout": seconds + 1}).get(seconds)


def first_cause(error: BaseException) -> BaseException:
    """requests wraps it in several errors, with pages of text."""
    inner = error.__cause__ or error.__context__
    return first_cause(inner) if inner else error
