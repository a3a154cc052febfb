"""Compiling without counting negative indices from the end, which can halve a kernel's time.

numba tests each signed index for that. In a module that sets `WRAPAROUND = False`, an array's
computed indices are taken as unsigned, so none of them may be negative. Slices and a lone constant
index are as usual.
"""

from typing import Any

from numba import types
from numba.core import ir
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.typed_passes import NoPythonSupportedFeatureValidation


def _unsigned(index: Any) -> Any:
    if isinstance(index, types.BaseTuple):
        return types.BaseTuple.from_types(list(map(_unsigned, index)))
    return types.uintp if isinstance(index, types.Integer) else index


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(FunctionPass):  # type: ignore[misc]
    _name = "callrm_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        if state.func_id.func.__globals__.get("WRAPAROUND", True):
            return False
        for access, signature in list(state.calltypes.items()):
            is_item = isinstance(access, ir.SetItem) or getattr(access, "op", "") == "getitem"
            if is_item and isinstance(signature.args[0], types.Array):
                array, index, *value = state.calltypes.pop(access).args
                state.calltypes[access] = signature.replace(args=(array, _unsigned(index), *value))
        return True


class KernelCompiler(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_UnsignedIndices, NoPythonSupportedFeatureValidation)
        passes.finalize()
        return [passes]
