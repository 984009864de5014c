"""A compiler pipeline for steps, which run only as parts of a kernel.

numba optimizes every function and turns it into machine code, then does both again inside each of
its callers. Leaving that to the kernel alone shortens a first run. This leans on numba's internals,
so on a release that we have not tested, its usual pipeline serves instead.
"""

from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

TESTED = [(0, 68)]


class StepLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for own in self._final_module.functions:
            if not own.is_declaration:
                if own.linkage.name == "external":
                    self._shared_module.get_function(own.name).linkage = "linkonce_odr"
                own.linkage = "available_externally"  # no machine code is made for these


class StepCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        if numba.version_info.short in TESTED:
            codegen = self.state.targetctx.codegen()
            self.state.library = StepLibrary(codegen, function.__qualname__)
        return super().compile_extra(function)
