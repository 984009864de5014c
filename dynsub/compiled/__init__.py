"""How our loops are compiled, cached on disk, and matched to the problem they run on.

Kernels never allocate: Python hands them every array. That lets numba leave out its reference
counting, which would otherwise cost more than an evaluation does. Without it a step cannot return
a slice, so steps fill a buffer and return a count.

To read the paper's algorithms without any of this, open dynsub/paper/plain/.

The modules `cache` and `pipeline` use numba's internals, and only save time. Where a release of
numba has changed something that one of them needs, kernels do without it.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload

from dynsub.base.errors import InputError

if cast(Any, numba.config).DISABLE_JIT:
    raise InputError(
        "NUMBA_DISABLE_JIT is set, but dynsub's kernels use machine instructions that Python "
        "cannot run; unset it (dynsub/paper/plain/ has the algorithms in plain Python)"
    )

Function = TypeVar("Function", bound=Callable[..., Any])

MOVED = (ImportError, AttributeError)  # what the use of a moved internal raises


def if_known(**options: Any) -> dict[str, Any]:
    """Those of these undocumented options that this release of numba has."""
    with suppress(*MOVED):
        from numba.core.cpu import CPUTargetOptions

        return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}
    return {}


OPTIONS = {"error_model": "numpy", **if_known(_nrt=False, no_cfunc_wrapper=True)}
KERNEL: Any = {**OPTIONS, "nogil": True}
ROUTINE: Any = {**OPTIONS, **if_known(no_cpython_wrapper=True)}
with suppress(*MOVED):
    from dynsub.compiled.pipeline import KernelCompiler, StepCompiler

    KERNEL["pipeline_class"], ROUTINE["pipeline_class"] = KernelCompiler, StepCompiler
STEP: Any = {**ROUTINE, "forceinline": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the GIL, so threads use all cores."""
    compiled = numba.njit(**KERNEL)(function)
    with suppress(*MOVED):
        from dynsub.compiled.cache import keep_on_disk

        keep_on_disk(compiled)
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a step of a kernel, inlined where it is called. Python cannot call it."""
    overload(function, jit_options=STEP, strict=False)(lambda *arguments: function)
    return function


def routine(function: Function) -> Function:
    """Compile a step that is too long to be worth inlining."""
    overload(function, jit_options=ROUTINE, strict=False)(lambda *arguments: function)
    return function


def overridable(default: Function) -> Function:
    """A step that the class of its first argument may replace with a method of the same name.

    The choice is made at compile time, so it costs nothing in the loop.
    """
    overload(default, jit_options=STEP, strict=False)(
        lambda first, *others: getattr(first.instance_class, default.__name__, default)
    )
    return default
