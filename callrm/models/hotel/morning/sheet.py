"""Today's sheet: the policy as tables that a revenue manager and a hotel's systems can follow."""

from datetime import date, timedelta
from functools import cached_property

import numpy as np

from callrm.models.exhibits import Column, Table
from callrm.models.hotel.inputs.horizon import around, with_later_demand
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.morning import guests, published
from callrm.models.hotel.morning.columns import cells, dates, prices, with_types
from callrm.models.hotel.morning.controls import LISTED_NIGHTS, Controls
from callrm.models.hotel.morning.floors import Floors
from callrm.models.hotel.morning.morning import requests
from callrm.models.hotel.morning.occupancy import Occupancy, simulated_nights
from callrm.models.hotel.morning.volunteers import volunteers
from callrm.models.hotel.planning.plans import Plan
from callrm.models.hotel.settings import DEFAULT_SETTINGS, Settings
from callrm.probability import Floats

NOTES = {
    "nights": "For each night: the rooms on the books, the occupied rooms to expect with a 90% "
    "interval, the hurdle rate, how many more rooms may be sold, and the chance of a walk. An "
    "empty hurdle rate says to sell nothing. Beyond the sell limit, a room at the usual rate is "
    "not worth its risk of a walk.",
    "changes": "What differs from the last morning that was written to this folder.",
    "hurdle_rates": "Accept a stay if one room's price for the whole of it is at least the hurdle. "
    "Add the delta for each room of the type that is sold from now on for its first night, up to "
    "the ceiling, and stop at maximumSolds. A longer stay than any listed must pay as much a night "
    "as the longest.",
    "restrictions": "For each arrival and rate level, the pattern says whether stays of 1 to 7 "
    "nights are open (Y) or closed (N). Longer stays follow the last letter. A system that takes "
    "no pattern can use min_nights, max_nights and closed_to_arrival.",
    "volunteers": "For each oversold night, ask these guests in turn to give up their booking, "
    "until rooms_to_free rooms are free. Beside cancelling it at no charge, pay at most "
    "most_to_pay for the whole booking.",
    "upgrades": "Give these guests this room_type, and today's other arrivals the type that they "
    "booked. An empty type means that she has no room if everyone comes. Tell a guest who arrives "
    "later her type today.",
    "calls": "The callable guests whose notice is due. At the end of the day, after the "
    "cancellations and no-shows, count the rooms of a guest's type on the books for her first "
    "night. Call her if they are at least call_from. The column call says so for the books as they "
    "stand. If tonight is still over capacity, call another callable arrival before you walk one.",
    "lowest_prices": "Accept a request if the price of one room for the whole stay is at least "
    "this. A column with an offer's name is for guests who are made that offer, and one with a "
    "segment's name allows for its commission, cost and fee. Make a flexible offer if the price "
    "after its discount clears its column, and by more than the full price clears the plain one. "
    "An empty price says to refuse the stay. Where nights_not_forecast is above 0, the stay runs "
    "into nights without a forecast, and its price is too low if other guests will want them.",
    "hurdles": "As rooms sell today, the hurdle rates rise. Raise a stay's lowest price by the "
    "rise on each of its nights. For a party, take the mean over its rooms.",
}
"""How to use each table, in the order of the workbook."""


class TodaysSheet:
    """The tables for a scenario's dates, or those up to `last`. Each type has its own rows."""

    def __init__(
        self,
        problem: HotelProblem,
        plan: Plan,
        settings: Settings = DEFAULT_SETTINGS,
        last: date | None = None,
    ) -> None:
        today, end = problem.today, min(last or date.max, problem.last_arrival)
        # The last stays compete with later arrivals, where those are foreseen.
        longer = with_later_demand(problem)
        if last or end < longer.last_arrival:
            longer, last_night = around(longer, today, end), end
        else:
            leaving = [each.arrival + timedelta(each.nights) for each in problem.bookings.values()]
            last_night = max([end + timedelta(problem.longest_stay), *leaving]) - timedelta(1)
        shortest = (each.min_nights for each in problem.calendar.values())
        self.hotel = hotel = Hotel.of(longer, max([LISTED_NIGHTS, *shortest]))
        self.controls = Controls(hotel, plan.policy(hotel), hotel.on_hand)
        self.arrivals = np.arange(hotel.reported.start, (end - today).days + 1)
        first = 0 if len(hotel.on_hand) else hotel.reported.start
        self.days = np.arange(first, (last_night - today).days + 1)
        """The nights that it lists."""
        self._plan, self._settings, self._floors = plan, settings, Floors(hotel, self.controls)

    def tables(self) -> dict[str, Table]:
        """Returns the tables that a morning needs."""
        hotel, controls, levels = self.hotel, self.controls, self.hotel.problem.rate_levels
        found = {
            "nights": self.nights(),
            "hurdle_rates": published.hurdle_rates(hotel, controls, self.arrivals),
            **({"restrictions": self.restrictions} if levels else {}),
            "volunteers": self.volunteers,
            "upgrades": guests.upgrades(hotel, controls.policy),
            "calls": self.calls,
        }
        if self._floors.go_beyond_hurdle_rates:
            found["lowest_prices"] = self.lowest_prices
        return found

    def details(self) -> dict[str, Table]:
        """Returns the morning's tables, and the lowest prices in full."""
        return self.tables() | {"lowest_prices": self.lowest_prices, "hurdles": self.hurdles}

    @cached_property
    def hurdles(self) -> Table:
        return self._floors.hurdles(self.days)

    @cached_property
    def lowest_prices(self) -> Table:
        return self._floors.lowest_prices(self.arrivals)

    @cached_property
    def restrictions(self) -> Table:
        levels = self.hotel.problem.rate_levels
        return published.restrictions(self.hotel, self.controls, self.arrivals, levels)

    @cached_property
    def volunteers(self) -> Table:
        return volunteers(self.hotel, self.controls, self.days)

    @cached_property
    def calls(self) -> Table:
        return guests.calls(self.hotel, self.controls.policy)

    @cached_property
    def occupancy(self) -> Occupancy:
        return simulated_nights(self.hotel, self.controls.policy, self._plan, self._settings)

    @cached_property
    def nightly_hurdles(self) -> Floats:
        """At [night, type], the least that one more room must bring; infinite if none will do."""
        hotel, controls = self.hotel, self.controls
        nights, pools = cells(np.arange(len(hotel.rooms)), hotel.pools.homes)
        found = controls.morning.lowest_prices(requests(nights, 1, pools, controls.segment))
        return found.reshape(hotel.counts.shape)

    def nights(self) -> Table:
        hotel, simulated = self.hotel, self.occupancy
        nights, types = cells(self.days, np.arange(len(hotel.pools.homes)))
        at, spare = (nights, types), self.controls.spare_rooms(nights, types)
        table: dict[str, Column] = {
            "date": dates(hotel, nights),
            "rooms": hotel.counts[at],
            "on_the_books": hotel.books[at],
            "expected_occupancy": simulated.mean[at].round(1),
            "occupancy_low": simulated.low[at],
            "occupancy_high": simulated.high[at],
            "hurdle_rate": prices(self.nightly_hurdles[at]),
            "rooms_to_sell": spare.clip(0),
            "walk_risk": simulated.walk_risk[at].round(4),
            "occupancy_error": simulated.error[at].round(2),
            "walk_risk_error": simulated.walk_risk_error[at].round(4),
            "sell_limit": (hotel.books[at] + spare).clip(0),
        }
        return with_types(table, hotel.pools.types.names, types)
