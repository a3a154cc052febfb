"""Decorators that compile a model's inner loops with numba.

A kernel allocates nothing and takes named tuples of arrays. Python cannot interrupt one, so each
call should take a second at most. With `NUMBA_DISABLE_JIT=1` all of them run as plain Python.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from callrm.numerics.cache import kernel_cache
from callrm.probability import Integers

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels do without reference counts, which would cost more than their arithmetic. Sums may be
# reordered, but infinities must stay.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}

unsigned = np.uintp
"""Converts an index that cannot be negative. numba tests every signed index, to count it from the
end if it is negative, and in an innermost loop that can take a third of the time."""


def kernel(function: _Function) -> _Function:
    """Compiles a function that Python calls, once for each machine and release."""
    if numba.config.DISABLE_JIT:
        # Compiled code wraps its integers and meets infinities without a warning.
        return np.errstate(all="ignore")(function)
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    compiled._cache = kernel_cache(function) or compiled._cache
    return cast(_Function, compiled)


def subroutine(function: _Function) -> _Function:
    """Lets kernels call a function, which stays plain Python for other callers."""
    return cast(_Function, register_jitable(**_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """Makes a `subroutine` that is copied into its callers, to save passing its arguments."""
    return cast(_Function, register_jitable(forceinline=True, **_OPTIONS)(function))


@inlined
def span(starts: Integers, run: int) -> range:
    """Returns the unsigned indices of one of several runs, given where each of them starts."""
    return range(unsigned(starts[unsigned(run)]), unsigned(starts[unsigned(run + 1)]))
