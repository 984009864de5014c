"""numba's compiler, told to optimize a kernel and all its steps once, together.

numba turns every function into machine code, and does so again inside each of its callers. Our
steps nest deeply, so that makes the first wait on an influence problem several times longer. This
leans on numba's internals: on an untested release the import fails, and numba's own way serves.
"""

from types import SimpleNamespace
from typing import Any

import numba
from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

if numba.version_info.short != (0, 68):
    raise ImportError(f"this pipeline has not been tested with numba {numba.__version__}")


class KernelLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        for function in self.get_defined_functions():
            if function.linkage == binding.Linkage.linkonce_odr:  # it was linked in
                function.linkage = "internal"  # so LLVM may drop it, or its unused arguments
            is_ours = function.name.startswith("_ZN6dynsub") and "lambda" not in function.name
            if is_ours and b"alwaysinline" not in b" ".join(function.attributes):
                function.add_function_attribute("noinline")  # a routine, or a kernel
        # Our loops are short, so unrolling them gains little, and it triples the code.
        options = binding.create_pipeline_tuning_options(speed_level=3)
        options.loop_unrolling = options.loop_interleaving = False
        builder = binding.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class StepLibrary(KernelLibrary):
    """Holds a step's code until a kernel wants it, and makes no machine code."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class KernelCompiler(Compiler):
    library: Any = KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class StepCompiler(KernelCompiler):
    library = StepLibrary
