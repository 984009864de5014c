"""numba's compiler, less the work that our kernels do not need. It shortens the first wait.

numba optimizes every function and turns it into machine code, then does both again inside each of
its callers. Here a step stays as it was lowered, and each kernel optimizes all its steps at once.

All of this leans on numba's internals. So on a release that we have not tested, importing this
module fails, and numba's usual pipeline serves instead.
"""

from collections import Counter
from types import SimpleNamespace
from typing import Any

import numba
from llvmlite import binding
from numba.core import cgutils, ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering

TESTED = [(0, 68)]
if numba.version_info.short not in TESTED:
    raise ImportError(f"this pipeline has not been tested with numba {numba.__version__}")

# These passes serve closures, array expressions and unrolled loops, which kernels do not have.
NEEDLESS = {
    "InlineClosureLikes",
    "LiteralPropagationSubPipelinePass",
    "LiteralUnroll",
    "MakeFunctionToJitFunction",
    "NopythonRewrites",
    "WithLifting",
}


class LeanLower(Lower):
    """Spares LLVM the copies of our large named tuples that numba makes on the stack."""

    def init(self) -> None:
        super().init()
        assignments = Counter(
            x.target.name for block in self.blocks.values() for x in block.find_insts(ir.Assign)
        )
        # A variable that is set only at the start needs no place on the stack.
        for x in self.blocks[min(self.blocks)].find_insts(ir.Assign):
            if assignments[x.target.name] == 1:
                self._singly_assigned_vars.add(x.target.name)

    def delvar(self, name: str) -> None:
        """Kernels count no references, so the end of a variable's life needs no code."""
        if self.context.enable_nrt:
            super().delvar(name)


@register_pass(mutates_CFG=True, analysis_only=False)
class LeanLowering(NativeLowering):
    _name = "dynsub_lowering"
    lowering_class = LeanLower


class StepLibrary(JITCodeLibrary):
    """Holds a step's code until a kernel wants it, and makes no machine code."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def __init__(self, codegen: Any, name: str) -> None:
        super().__init__(codegen, name)
        self.sources: list[Any] = []

    def add_ir_module(self, module: Any) -> None:
        self.sources.append(module)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


def is_ours(function: Any) -> bool:
    """Whether an LLVM function is a named one of this package, and not an operator on blocks."""
    return function.name.startswith("_ZN6dynsub") and "lambda" not in function.name


class KernelLibrary(JITCodeLibrary):
    """Links each of a kernel's steps once, and optimizes the whole once."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        exported = {function.name for function in self.get_defined_functions()}
        libraries = list(dict.fromkeys(self._linking_libraries))
        for library in libraries:  # which grows as we go
            if isinstance(library, StepLibrary):
                libraries += [
                    x for x in dict.fromkeys(library._linking_libraries) if x not in libraries
                ]
                for source in library.sources:
                    text = cgutils.normalize_ir_text(str(source))
                    self.add_llvm_module(binding.parse_assembly(text))
        self._linking_libraries = [x for x in libraries if not isinstance(x, StepLibrary)]
        self.exported = exported
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self.get_defined_functions():
            if function.name not in self.exported:
                function.linkage = "internal"  # so LLVM may drop it, or its unused arguments
            if is_ours(function) and b"alwaysinline" not in b" ".join(function.attributes):
                function.add_function_attribute("noinline")  # a routine, or a kernel
        # Our loops are short, so unrolling them gains little, and it triples the code.
        options = binding.create_pipeline_tuning_options(speed_level=3)
        options.loop_unrolling = options.loop_interleaving = False
        builder = binding.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class KernelCompiler(Compiler):
    library: Any = KernelLibrary

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (LeanLowering if kind is NativeLowering else kind, description)
            for kind, description in pipeline.passes
            if kind.__name__ not in NEEDLESS
        ]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


COMPILED_STEPS: dict[tuple, Any] = {}


class StepCompiler(KernelCompiler):
    library = StepLibrary

    def compile_extra(self, function: Any) -> Any:
        """numba would compile a step again for each kind of caller: kernel, routine and step."""
        key = function, self.state.args
        if key not in COMPILED_STEPS:
            COMPILED_STEPS[key] = super().compile_extra(function)
        return COMPILED_STEPS[key]._replace(metadata={})  # where each caller notes its own times
