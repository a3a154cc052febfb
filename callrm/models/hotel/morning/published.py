"""The controls as tables, in the fields of a hotel's systems."""

from collections.abc import Mapping

import numpy as np

from callrm.models.exhibits import Column, Table
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.morning.columns import cells, dates, with_types
from callrm.models.hotel.morning.controls import PATTERN_NIGHTS, Controls
from callrm.probability import Integers

_ONLY_TYPE = "all"


def hurdle_rates(hotel: Hotel, controls: Controls, days: Integers) -> Table:
    """Returns the ladder of each stay that arrives on one of these days."""
    kinds, lengths = np.arange(len(controls.factors)), np.arange(controls.longest + 1)
    arrivals, types, nights = cells(days, kinds, lengths + 1)
    # A minimum stay beyond the listed lengths gets a row of its own.
    is_extra, shortest = nights > controls.longest, hotel.min_nights[arrivals]
    nights, rows = np.where(is_extra, shortest, nights), ~is_extra | (shortest > controls.longest)
    arrivals, types, nights = arrivals[rows], types[rows], nights[rows]
    hurdle, delta, ceiling, most = controls.ladders(arrivals, nights, types)
    # A system might read an empty hurdle as 0, and open the stay to all.
    prohibitive = 10 ** np.ceil(np.log10(controls.morning.dearest(nights.max()) + 1)) - 1
    return {
        "hurdleDate": dates(hotel, arrivals),
        "roomType": np.array([name or _ONLY_TYPE for name in hotel.pools.types.names])[
            types
        ].tolist(),
        "lengthOfStay": nights,
        "hurdle": np.minimum(hurdle, prohibitive),
        "delta": delta,
        "ceiling": ceiling,
        "maximumSolds": most,
    }


def restrictions(
    hotel: Hotel, controls: Controls, days: Integers, levels: Mapping[str, float]
) -> Table:
    """Returns the lengths of stay that are open at each rate level, for each of these arrivals."""
    rates, kinds = np.array([*levels.values()]), np.arange(len(controls.factors))
    arrivals, types, nights = cells(days, kinds, np.arange(PATTERN_NIGHTS) + 1)
    # The last letter stands for all longer stays, so a longer minimum stay is tried in its place.
    shortest = np.where(nights == PATTERN_NIGHTS, hotel.min_nights[arrivals], 1)
    nights = np.maximum(nights, shortest)
    by_stay = controls.open_levels(arrivals, nights, types, rates)
    is_open = (
        by_stay.reshape(-1, PATTERN_NIGHTS, len(rates)).swapaxes(1, 2).reshape(-1, PATTERN_NIGHTS)
    )
    lengths = np.repeat(nights.reshape(-1, PATTERN_NIGHTS), len(rates), axis=0)
    least = [
        min(own[flags].tolist(), default=None) for own, flags in zip(lengths, is_open, strict=True)
    ]
    patterns = list(map("".join, np.where(is_open & (lengths <= PATTERN_NIGHTS), "Y", "N")))
    arrivals, types, level = cells(days, kinds, np.arange(len(rates)))
    table: dict[str, Column] = {
        "arrival": dates(hotel, arrivals),
        "level": np.array([*levels])[level].tolist(),
        "rate": (rates[level] * controls.factors[types]).round(2),
        "pattern": patterns,
        "min_nights": least,
        "closed_to_arrival": [each is None for each in least],
        "max_nights": [each.find("YN") + 1 or None for each in patterns],
    }
    return with_types(table, hotel.pools.types.names, types)
