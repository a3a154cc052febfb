"""The types of array that kernels and sparse algebra use, beside `Floats` and `Integers`."""

from collections.abc import Collection, Sequence
from operator import itemgetter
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


class _Fields(np.void):  # type: ignore[misc]
    """Has a property for each field of any `record_type`. np.record takes six times as long."""

    __slots__ = ()


def record_type(**fields: type) -> np.dtype[Any]:
    """Returns a dtype whose fields can be read as attributes, in compiled and plain code."""
    for name in fields:
        setattr(_Fields, name, _field(name))
    return np.dtype((_Fields, list(fields.items())))


def _field(name: str) -> property:
    return property(itemgetter(name), lambda record, value: record.__setitem__(name, value))


def starts(sizes: ArrayLike) -> Integers:
    """Returns where each of several runs starts when laid end to end, and where the last ends."""
    return np.concatenate(([0], np.cumsum(sizes))).astype(np.int64)


def distinct_rows(rows: NDArray[Any]) -> tuple[Integers, Integers]:
    """Returns where each distinct row first stands, and which of those each row is.

    They are in the order of their bytes. np.unique compares rows far more slowly.
    """
    keys = np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}").ravel()
    return np.unique(keys, return_index=True, return_inverse=True)[1:]


def incidence(sets: Sequence[Collection[int]], width: int) -> Sparse:
    """Returns a matrix with a row for each set, and a 1 in the column of each of its members."""
    members = np.array([member for each in sets for member in sorted(each)], np.int64)
    entries = np.ones(len(members), np.int64), members, starts([len(each) for each in sets])
    return csr_array(entries, shape=(len(sets), width))
