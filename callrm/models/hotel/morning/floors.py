"""The lowest prices in full: for each offer, each tariff and each number of rooms sold."""

import numpy as np

from callrm.models.exhibits import Column, Table
from callrm.models.hotel.booking.policy import CALLABLE, FLEXIBLE, Policy
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.morning.columns import cells, dates, prices, with_types
from callrm.models.hotel.morning.controls import LISTED_NIGHTS, Controls, busy_day
from callrm.models.hotel.morning.morning import requests
from callrm.probability import Floats, Integers

_MOST_STEPS = 40
"""The most numbers of rooms sold for which a night's hurdle rates are listed."""


class Floors:
    def __init__(self, hotel: Hotel, controls: Controls) -> None:
        self._hotel, self._controls, pools = hotel, controls, hotel.pools
        # There are also rows for each set of types that a segment books either of.
        choices = {pools.of(choice): choice for e in hotel.segments for choice in e.room or ()}
        self._either = {pool: text for pool, text in choices.items() if pool not in pools.homes}
        self._names = [*pools.types.names, *self._either.values()]
        self._pools = np.array([*pools.homes, *self._either])
        self._columns = _price_columns(hotel, controls.policy)

    @property
    def go_beyond_hurdle_rates(self) -> bool:
        """Whether some guests' prices differ, by their tariff, their choice or a flexible offer."""
        others = [kind for _, kind in self._columns.values() if kind != CALLABLE]
        return len(others) > 1 or bool(self._either)

    def lowest_prices(self, days: Integers) -> Table:
        hotel = self._hotel
        lengths = np.union1d(np.arange(min(hotel.lengths[-1], LISTED_NIGHTS)) + 1, hotel.lengths)
        arrivals, types, nights = cells(days, np.arange(len(self._names)), lengths)
        table: dict[str, Column] = {"arrival": dates(hotel, arrivals), "nights": nights}
        for ending, found in self._prices(arrivals, nights, types, 0).items():
            is_short = nights < hotel.min_nights[arrivals]
            table[f"lowest_price{ending}"] = prices(np.where(is_short, np.inf, found))
        table["nights_not_forecast"] = (arrivals + nights - hotel.reported.stop).clip(0)
        return with_types(table, self._names, types)

    def hurdles(self, days: Integers) -> Table:
        """Returns the hurdle rates as rooms sell, up to a busy day's sales or the sell limit."""
        pools, controls = self._hotel.pools, self._controls
        spare = controls.spare_rooms(days[:, None], np.arange(len(pools.homes))).clip(0)
        limits = np.hstack([spare, spare @ pools.members[[*self._either]].T])
        most = np.minimum(busy_day(controls.policy)[days, None], limits)
        sold = np.unique(np.linspace(0, most.max(), _MOST_STEPS + 1).astype(int))
        rows, types, steps = np.nonzero(sold <= most[..., None])
        table: dict[str, Column] = {
            "date": dates(self._hotel, days[rows]),
            "sold_today": sold[steps],
        }
        for ending, found in self._prices(days[rows], 1, types, sold[steps]).items():
            table[f"hurdle_rate{ending}"] = prices(found)
        return with_types(table, self._names, types)

    def _prices(
        self, arrivals: Integers, nights: Integers | int, types: Integers, sold: Integers | int
    ) -> dict[str, Floats]:
        """Returns, by column, the least that its guests must pay, after any flexible discount."""
        morning, found = self._controls.morning, {}
        for ending, (segment, kind) in self._columns.items():
            asked = requests(arrivals, nights, self._pools[types], segment)
            found[ending] = own = morning.lowest_prices(asked, sold, kind)
            if kind == FLEXIBLE:
                paid = np.where(own < np.inf, 1 - morning.policy.terms["premium"][segment, kind], 1)
                found[ending] = np.ceil((100 * own * paid).round(6)) / 100
        return found


def _price_columns(hotel: Hotel, policy: Policy) -> dict[str, tuple[int, int | None]]:
    """Returns the columns of prices by their ending, each with a segment and its kind of offer.

    The first is for the largest segment. Each other tariff gets its own.
    """
    problem, tariffs, terms = hotel.problem, hotel.tariffs, policy.terms
    names, columns = list(problem.segments), dict[str, tuple[int, int | None]]()
    for kind in (None, CALLABLE, FLEXIBLE):
        for segment in hotel.largest_first.tolist():
            if kind is not None and not terms["share"][segment, kind]:
                continue
            offer = "" if kind is None else f"_{problem.offer_of(names[segment], kind == FLEXIBLE)}"
            alike = (
                tariffs[each] == tariffs[segment]
                for each, k in columns.values()
                if k == kind and (kind is None or terms[each, k] == terms[segment, k])
            )
            if offer not in columns:
                columns[offer] = segment, kind
            elif not any(alike):
                columns[f"{offer}_for_{names[segment]}"] = segment, kind
    return columns
