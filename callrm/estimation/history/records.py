"""The bookings of a log as arrays, and ways to group them."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from callrm.probability import Flags, Floats, Integers


@dataclass(frozen=True)
class Bookings:
    """The rows of a log. Dates are ordinals.

    Exports often blank a cancelled booking, so its nights and seats may be 0 and its fare NaN.
    """

    rows: Integers
    """Each booking's index in the sheet, for reading further columns."""
    flights: Integers
    """Each booking's index among the names of the flights."""
    days: Integers
    """The date of the flight, or the first night."""
    nights: Integers
    seats: Integers
    """The seats or rooms, which are negative in a refund."""
    fares: Floats
    """The price of one seat and night; NaN where there is none that can be believed."""
    booked: Integers
    """The date on which it was made; 0 where the log does not say."""
    is_cancelled: Flags
    cancelled_on: Integers
    """The date of its cancellation; 0 where the log does not say."""
    segments: Integers
    """Each booking's index among the log's segments."""
    capacity: Floats
    low_limit: Floats

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: Flags | Integers) -> Self:
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))


def row_codes(*columns: Integers | Floats | Flags) -> Integers:
    """Returns a number from 0 for each row, which rows share if they are alike in these columns."""
    codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        own = np.unique(column, return_inverse=True)[1]
        codes = np.unique(codes * (own.max(initial=0) + 1) + own, return_inverse=True)[1]
    return codes


def last_alike(rows: Flags, codes: Integers) -> Integers:
    """Returns, for each of these rows, the last of them with its code. Any other is its own."""
    indices, last = np.arange(len(codes)), np.zeros(codes.max(initial=0) + 1, np.int64)
    np.maximum.at(last, codes[rows], indices[rows])
    return np.where(rows, last[codes], indices)


def places_in_runs(continues: Flags) -> tuple[Integers, Integers]:
    """Returns each item's place in its run, from 0, and that run's length.

    `continues` says of each item after the first whether it belongs to the run before it.
    """
    runs = np.append(0, np.cumsum(~continues))
    lengths = np.bincount(runs)
    return np.arange(len(runs)) - (lengths.cumsum() - lengths)[runs], lengths[runs]
