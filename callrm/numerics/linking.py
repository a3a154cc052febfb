"""Compiling a subroutine only once, and only as far as a kernel needs, to link it in.

numba's own `register_jitable` compiles it again for each kind of caller, optimizes it at each
depth of calls, and makes machine code of it by itself. That takes time, and the process that
compiled a kernel would call that code in place of the kernel's own, faster copy.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.typing.templates import infer_global

from callrm.numerics.indices import KernelCompiler

_COMPILED: list[Any] = []
"""numba holds them only weakly."""


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """The kernel does that, once it holds all its subroutines."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        """Without machine code, there is no address to set an environment at."""
        return SimpleNamespace(set_env=lambda *_: None)


class _Compiler(KernelCompiler):
    def __init__(self, typing: Any, target: Any, _: None, *rest: Any) -> None:
        super().__init__(typing, target, _Library(target.codegen(), "subroutine"), *rest)


def _widened(kind: Any) -> Any:
    """Each constant that is passed, and each width of integer, would get a copy of its own."""
    kind = numba.types.unliteral(kind)
    return numba.types.int64 if kind in numba.types.signed_domain else kind


def link_into_kernels(function: Callable[..., Any], **options: Any) -> None:
    """Lets compiled code call the function. For Python it stays as it is."""
    if numba.config.DISABLE_JIT:
        return
    compiled = numba.njit(
        no_cpython_wrapper=True, no_cfunc_wrapper=True, pipeline_class=_Compiler, **options
    )(function)
    template = compiled.get_call_template
    compiled.get_call_template = lambda types, named: template(tuple(map(_widened, types)), named)
    _COMPILED.append(compiled)
    infer_global(function, numba.types.Dispatcher(compiled))
