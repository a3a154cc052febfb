"""The columns that the morning's tables have in common."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from callrm.models.exhibits import Column, Table
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.probability import Floats, Integers


def cells(*axes: Integers) -> list[Integers]:
    """Returns a column for each axis, with a row for each combination. The last varies fastest."""
    return [each.ravel() for each in np.meshgrid(*axes, indexing="ij")]


def dates(hotel: Hotel, days: Integers) -> NDArray[np.datetime64]:
    return np.asarray(np.datetime64(hotel.problem.today) + days)


def guest_columns(hotel: Hotel, rows: Integers) -> dict[str, Column]:
    """Returns the columns that say who these bookings on hand are."""
    held, names = hotel.on_hand[rows], list(hotel.problem.bookings)
    return {
        "booking": [names[index] for index in rows],
        "arrival": dates(hotel, held["arrival"]),
        "nights": held["nights"],
        "rooms": held["rooms"],
    }


def prices(amounts: Floats) -> list[float | None]:
    """Returns the prices, with an empty cell where none is enough."""
    return [price if price < np.inf else None for price in amounts.tolist()]


def with_types(table: dict[str, Column], names: Sequence[str], types: Integers) -> Table:
    """Returns the table with a last column for each row's type, if the hotel has several."""
    return table | {"room_type": np.array(names)[types].tolist()} if names[1:] else table
