"""The dates for which a log's books are complete, and so can be forecast."""

from typing import NamedTuple

import numpy as np

from callrm.errors import Fault, InputError, too_large, warn
from callrm.estimation.history.departures import iso
from callrm.estimation.hotel.stays import HotelLog
from callrm.models.hotel.inputs.problem import MOST_DAYS

_YEAR = 364


class Horizon(NamedTuple):
    today: int
    last: int
    """The last arrival date to forecast."""
    complete: int
    """The log holds every booking for the arrivals up to this date, which is not before `last`."""


def find_horizon(log: HotelLog, today: int | None, last: int | None) -> Horizon:
    today = today or log.exported + 1
    final = max(int(each.arrival.max()) for each in log.properties.values())
    # An export by arrival date holds none of the bookings that were made for later dates.
    leads = np.concatenate([each.arrival - each.booked for each in log.properties.values()])
    is_cut = final - log.exported <= np.quantile(leads, 0.25)
    last = last or min(today + _YEAR, final if is_cut and today <= log.exported else today + _YEAR)
    if not 0 <= last - today <= MOST_DAYS:
        message = f"must be at most {MOST_DAYS} days after {iso(today)}, and not before it"
        raise InputError(Fault("", "--to", too_large(message) if last > today else message))
    if is_cut and last > final:
        text = (
            f"the log has no arrival after {iso(final)}. If bookings for later dates were left out "
            "of the export, the hotel looks far emptier than it is, and the hurdle rates are too "
            "low. Export them too, or take an earlier day as today with --from"
        )
        warn(text)
    if today > log.exported + 8:
        text = f"nothing was booked after {iso(log.exported)}, so any bookings since are missing"
        warn(text)
    return Horizon(today, last, final if is_cut else today + MOST_DAYS)
