"""Decorators that compile a model's inner loops with numba.

A kernel allocates nothing and takes named tuples of arrays. Python cannot interrupt one, so each
call should take a second at most. With `NUMBA_DISABLE_JIT=1` all of them run as plain Python.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from callrm.numerics.cache import kernel_cache
from callrm.numerics.indices import KernelCompiler
from callrm.numerics.linking import link_into_kernels
from callrm.progress import announce

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels do without reference counts, which would cost more than their arithmetic. Sums may be
# reordered, but infinities must stay.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}
_OURS: set[Callable[..., Any]] = set()
_VECTORIZED: set[Callable[..., Any]] = set()


def kernel(function: _Function) -> _Function:
    """A compiled function that Python calls. It is compiled once for each machine and release."""
    if numba.config.DISABLE_JIT:
        # Compiled code wraps its integers and meets infinities without a warning.
        return np.errstate(all="ignore")(function)
    _OURS.add(function)
    options = {"no_cfunc_wrapper": True, "nogil": True, "pipeline_class": KernelCompiler}
    compiled = numba.njit(**options, **_OPTIONS)(function)
    compiled._cache = kernel_cache(function) or compiled._cache
    return cast(_Function, compiled)


def vectorized(function: _Function) -> _Function:
    """A `kernel` with long straight loops, which the compiler may vectorize."""
    _VECTORIZED.add(function)
    return kernel(function)


def subroutine(function: _Function) -> _Function:
    """A function that is compiled where a kernel calls it, and is plain Python elsewhere."""
    _OURS.add(function)
    link_into_kernels(function, **_OPTIONS)
    return function


def inlined(function: _Function) -> _Function:
    """A `subroutine` whose arguments would cost too much to pass at each call."""
    _OURS.add(function)
    link_into_kernels(function, forceinline=True, **_OPTIONS)
    return function


@cache
def _announce_once() -> None:
    announce("compiling the model for this machine; only the first run waits for that")


class _Compiling(event.Listener):  # type: ignore[misc]
    """Says what the wait is for, and turns vectorizing off.

    Most kernels' loops are short and branchy, so vectorizing only makes them slower. numba sets
    that for the whole process, and other code gets its own setting back.
    """

    def __init__(self) -> None:
        self._settings: list[Any] = []

    def on_start(self, happening: Any) -> None:
        config, function = numba.config, happening.data["dispatcher"].py_func
        self._settings.append(config.LOOP_VECTORIZE)
        if function in _OURS:
            _announce_once()
            if function not in _VECTORIZED:
                config.LOOP_VECTORIZE = 0

    def on_end(self, happening: Any) -> None:
        if self._settings:
            numba.config.LOOP_VECTORIZE = self._settings.pop()


event.register("numba:compile", _Compiling())
