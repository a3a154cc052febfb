"""Compiling kernels once, wherever a cache can be kept."""

import getpass
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from callrm.progress import announce

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they do without reference counts, which would cost more than their
# arithmetic. Sums may be reordered, but infinities must stay.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}
_VECTORIZED: set[Callable[..., Any]] = set()


def kernel(function: _Function) -> _Function:
    """One that Python calls. numba caches it beside the package, or else in the user's folder."""
    for _ in range(2):
        with suppress(RuntimeError):
            return cast(
                _Function,
                numba.njit(cache=True, no_cfunc_wrapper=True, nogil=True, **_OPTIONS)(function),
            )
        numba.config.CACHE_DIR = _private_folder()
    return cast(_Function, numba.njit(**_OPTIONS)(function))


def vectorized(function: _Function) -> _Function:
    """A `kernel` with long straight loops, which is worth the compiler's whole effort."""
    _VECTORIZED.add(function)
    return kernel(function)


def part(function: _Function) -> _Function:
    """One that only kernels call."""
    return cast(_Function, register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """A `part` that is called so often that passing its arguments would count."""
    options = {"forceinline": True, "no_cfunc_wrapper": True, **_OPTIONS}
    return cast(_Function, register_jitable(**options)(function))


def spliced(function: _Function) -> _Function:
    """A large `part` that is called in one place, and so need not be compiled by itself too."""
    return cast(_Function, numba.njit(inline="always", **_OPTIONS)(function))


def _private_folder() -> str:
    """A cache holds code, so nobody else may be able to write it."""
    with suppress(OSError, KeyError):
        owner = os.getuid() if hasattr(os, "getuid") else None
        folder = Path(
            tempfile.gettempdir(), f"callrm-{getpass.getuser() if owner is None else owner}"
        )
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if owner is None or (status.st_uid == owner and not status.st_mode & 0o077):
            return str(folder)
    return ""


@cache
def _announce_once() -> None:
    announce("compiling the network model for this machine; only the first run waits for that")


class _Compiling(event.Listener):  # type: ignore[misc]
    """Says what the wait is for, and shortens it.

    Most kernels' loops are short and branchy, so LLVM's higher levels only take longer. numba sets
    the level for the whole process, and other code gets its own back.
    """

    def __init__(self) -> None:
        self._settings: list[tuple[Any, Any]] = []

    def on_start(self, happening: Any) -> None:
        config, function = numba.config, happening.data["dispatcher"].py_func
        self._settings.append((config.OPT, config.LOOP_VECTORIZE))
        if function.__module__.startswith(__package__):
            _announce_once()
            if function not in _VECTORIZED:
                config.OPT, config.LOOP_VECTORIZE = type(config.OPT)(1), 0

    def on_end(self, happening: Any) -> None:
        if self._settings:
            numba.config.OPT, numba.config.LOOP_VECTORIZE = self._settings.pop()


event.register("numba:compile", _Compiling())
