"""Compiled kernels on disk, kept so that a fault can only ever cost a compilation.

numba's own cache numbers its files in a shared index. A failed write or a second writer can leave
that index unreadable, or pointing at another signature's code. Here each entry is one file, named
by all that decided it, with a checksum. A lock for each entry lets a second process wait for the
first, and not do the same work beside it.
"""

import gc
import inspect
import os
import pickle
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, cast

import numba
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.serialize import dumps

from dynsub.base.code_digests import code_digest
from dynsub.base.files import write_atomically

ROOT = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("dynsub")
FOLDER = Path(ROOT, f"kernels-{code_digest('dynsub.compiled')[:16]}").absolute()
LONGEST_WAIT = 60  # seconds for another process's compilation, after which we do our own
KNOWN_PARAMETERS = [["sig"], ["sig", "target_context"], ["sig", "cres"]]


def keep_on_disk(dispatcher: Any) -> None:
    """Make a kernel look in the cache before it compiles, and leave there what it compiles."""
    compile_or_load, entries = dispatcher.compile, KernelCache(dispatcher.py_func)
    replaced = compile_or_load, NullCache().load_overload, NullCache().save_overload
    if [list(inspect.signature(method).parameters) for method in replaced] != KNOWN_PARAMETERS:
        return  # a release of numba that calls these in another way compiles as it always does

    def compile_alone(signature: Any) -> Any:
        # A process takes numba's lock first, so that two can never wait for each other.
        with global_compiler_lock, ExitStack() as stack:
            with suppress(Exception):  # without the lock, the work may be done twice
                entry = entries.locate(signature, dispatcher.targetctx.codegen())
                if not entry.exists():
                    explain_the_wait()
                    stack.enter_context(lock_of(entry))
            if gc.isenabled():  # the collector would take a tenth of the time, and find little
                gc.disable()
                stack.callback(gc.enable)
            return compile_or_load(signature)

    dispatcher._cache, dispatcher.compile = entries, compile_alone


def lock_of(entry: Path) -> Any:
    from filelock import FileLock  # slow to load, and a full cache does without

    entry.parent.mkdir(parents=True, exist_ok=True)
    return FileLock(entry.with_suffix(".lock"), timeout=LONGEST_WAIT)


@cache
def explain_the_wait() -> None:
    """Once in a process, and only to a person: not in a pipe, a log or a notebook."""
    if sys.stderr.isatty():
        notice = "dynsub: compiling for this kind of problem; later runs will skip this wait"
        print(notice, file=sys.stderr, flush=True)


def modules_of(types: Iterable[Any]) -> Iterator[str]:
    """Where the named tuples among these numba types are defined. Their methods get compiled in."""
    for kind in types:
        if isinstance(kind, numba.types.BaseNamedTuple):
            yield cast(Any, kind).instance_class.__module__
        if isinstance(kind, numba.types.BaseTuple):
            yield from modules_of(cast(Any, kind).types)


class KernelCache(NullCache):
    def __init__(self, function: Callable) -> None:
        self.function = function

    def locate(self, signature: Any, codegen: Any) -> Path:
        config: Any = numba.config
        compiler = sys.version, numba.__version__, config.BOUNDSCHECK, codegen.magic_tuple()
        source = code_digest(self.function.__module__, *modules_of(signature))
        key = sha256(repr((signature, compiler, source)).encode()).hexdigest()[:32]
        return FOLDER / f"{self.function.__name__}-{key}.kernel"

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own cache first loads all of its compiler, which a finished kernel does not need.
        with suppress(Exception):  # whatever is wrong with the entry, compiling replaces it
            entry = self.locate(signature, context.codegen()).read_bytes()
            checksum, content = entry[:32], entry[32:]
            if sha256(content).digest() == checksum:
                stored, parts = pickle.loads(content)
                if stored == signature:  # classes of two modules may print alike
                    return CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            if not result.library.has_dynamic_globals:  # those are addresses in this process
                content = dumps((signature, result._reduce()))
                entry = sha256(content).digest() + content
                write_atomically(self.locate(signature, result.codegen), entry)
