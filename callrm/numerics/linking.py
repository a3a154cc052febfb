"""Compiling a subroutine only as far as a kernel needs, to link it in.

numba would also make machine code of the subroutine by itself. That takes time, and the process
that compiled a kernel would call that code in place of the kernel's own, faster copy.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        """Without machine code, there is no address to set an environment at."""
        return SimpleNamespace(set_env=lambda *_: None)


class SubroutineCompiler(Compiler):  # type: ignore[misc]
    def __init__(self, typing: Any, target: Any, _: None, *rest: Any) -> None:
        super().__init__(typing, target, _Library(target.codegen(), "subroutine"), *rest)
