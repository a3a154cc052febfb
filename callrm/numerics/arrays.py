"""The types of array that kernels and sparse algebra use, beside `Floats` and `Integers`."""

from collections.abc import Collection, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from callrm.probability import Integers

Bits: TypeAlias = NDArray[np.uint64]
Records: TypeAlias = NDArray[Any]
"""An array of a `record_type`, which the docstring of each such array names."""
Record: TypeAlias = Any
Sparse: TypeAlias = "csr_array[Any, tuple[int, int]]"


def record_type(**fields: type) -> np.dtype[Any]:
    """Its fields can be read as attributes, in compiled and in plain code alike."""
    return np.dtype((np.record, list(fields.items())))


def starts(sizes: ArrayLike) -> Integers:
    """Where each of several runs starts when they are laid end to end, and where the last ends."""
    return np.concatenate(([0], np.cumsum(sizes))).astype(np.int64)


def incidence(sets: Sequence[Collection[int]], width: int) -> Sparse:
    """A matrix with a row for each set, and a 1 in the column of each of its members."""
    members = np.array([member for each in sets for member in sorted(each)], np.int64)
    entries = np.ones(len(members), np.int64), members, starts([len(each) for each in sets])
    return csr_array(entries, shape=(len(sets), width))
