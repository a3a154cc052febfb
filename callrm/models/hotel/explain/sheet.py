"""Today's sheet: the policy as tables that a revenue manager can follow."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from callrm.models.exhibits import Column, Table
from callrm.models.hotel.booking.estimates import NIGHTLY
from callrm.models.hotel.booking.outlook import Outlook
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.policy import CALLABLE, FLEXIBLE, Policy, with_limit
from callrm.models.hotel.booking.requests import Samples
from callrm.models.hotel.booking.simulation import hurdle_policy, simulate
from callrm.models.hotel.explain.morning import Morning, requests
from callrm.models.hotel.inputs.hotel import NEVER, STAY, Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.settings import DEFAULT_SETTINGS, Effort
from callrm.models.hotel.solver import HotelResult
from callrm.numerics.arrays import Records
from callrm.probability import Floats, Integers

NOTES = {
    "nights": "For each night: the rooms on the books, the occupied rooms to expect with a 90% "
    "interval, the hurdle rate, how many more rooms may be sold, and the chance of a walk. An "
    "empty hurdle rate says to sell nothing. Beyond the sell limit, a room at the usual rate is "
    "not worth its risk of a walk.",
    "lowest_prices": "Accept a request if the price of one room for the whole stay is at least "
    "this. A column with an offer's name is for guests who are made that offer, and one with a "
    "segment's name allows for its commission, cost and fee. Make a flexible offer if the price "
    "after its discount clears its column, and by more than the full price clears the plain one. "
    "An empty price says to refuse the stay. Where nights_not_forecast is above 0, the stay runs "
    "into nights without a forecast, and its price is too low if other guests will want them.",
    "hurdles": "As rooms sell today, the hurdle rates rise. Raise a stay's lowest price by the "
    "rise on each of its nights. For a party, take the mean over its rooms.",
    "calls": "The callable guests whose notice is due. At the end of the day, after the "
    "cancellations and no-shows, count the rooms of a guest's type on the books for her first "
    "night. Call her if they are at least call_from. The column call says so for the books as they "
    "stand. If tonight is still over capacity, call another callable arrival before you walk one.",
}
"""How to use each table, for the workbook."""
_LISTED_NIGHTS = 14
_MOST_STEPS = 40
"""The most numbers of rooms for which a night's hurdle rates, or its calls, are worked out."""


def details(problem: HotelProblem, result: HotelResult) -> dict[str, Table]:
    sheet = sheet_of(result)
    return {name: getattr(sheet, name)() for name in NOTES}


def sheet_of(result: HotelResult) -> "TodaysSheet":
    """Returns the sheet of the advised policy."""
    return TodaysSheet(result.workings.hotel, result.advised, result.workings.settings.nightly)


class TodaysSheet:
    """The tables for a scenario's dates. With several types, each has its own rows."""

    def __init__(
        self, hotel: Hotel, policy: Policy, effort: Effort = DEFAULT_SETTINGS.nightly
    ) -> None:
        self._arrivals, self._effort = np.arange(hotel.reported.start, hotel.reported.stop), effort
        self._nights = np.arange(0 if len(hotel.on_hand) else self._arrivals[0], len(hotel.rooms))
        if (longer := hotel.problem.with_later_demand()) is not hotel.problem:
            # The last stays compete with later arrivals, which the calendar foresees.
            hotel, self._nights = Hotel.of(longer), self._nights[self._nights <= self._arrivals[-1]]
            hurdles = hurdle_policy(hotel)._replace(terms=policy.terms)
            policy = hurdles if policy.limit == np.inf else with_limit(hurdles, policy.limit)
        self._hotel, self._policy, self._morning = hotel, policy, Morning(hotel, policy)
        self._homes, self._types = hotel.pools.homes, hotel.pools.types.names
        # Prices also have rows for each set of types that a segment books either of.
        choices = {hotel.pools.of(c): c for each in hotel.segments for c in each.room or ()}
        either = {pool: choice for pool, choice in choices.items() if pool not in self._homes}
        self._choices = [*self._types, *either.values()]
        self._pools = np.array([*self._homes, *either])
        self._segments = np.argsort(-(hotel.means * hotel.rates).sum(axis=0), kind="stable")

    @cached_property
    def _booked_types(self) -> Integers:
        """By pool, the type under which its bookings are listed: its own, or the lowest in it."""
        pools = self._hotel.pools
        return np.asarray((pools.members * pools.members.sum(axis=1)[pools.homes]).argmax(axis=1))

    @cached_property
    def _books(self) -> Integers:
        """The rooms on the books, at [night, type]."""
        held, nights = self._hotel.on_hand, len(self._hotel.rooms)
        rooms = held["rooms"] * (self._booked_types[held["pool"]] == np.c_[: len(self._types)])
        return np.column_stack([Samples.one(held).by_night(e, nights)[0] for e in rooms]).astype(
            int
        )

    @cached_property
    def _price_columns(self) -> dict[str, tuple[int, int | None]]:
        """The columns of prices by their ending, each with a segment and its kind of offer.

        The first is for the largest segment. Each other tariff gets its own.
        """
        problem, tariffs = self._hotel.problem, self._hotel.tariffs
        terms = self._policy.terms
        names, columns = list(problem.segments), dict[str, tuple[int, int | None]]()
        for kind in (None, CALLABLE, FLEXIBLE):
            for segment in self._segments.tolist():
                if kind is not None and not terms["share"][segment, kind]:
                    continue
                offer = (
                    "" if kind is None else f"_{problem.offer_of(names[segment], kind == FLEXIBLE)}"
                )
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

    def _with_types(self, table: dict[str, Column], types: Integers) -> Table:
        return (
            table | {"room_type": np.array(self._choices)[types].tolist()}
            if self._types[1:]
            else table
        )

    def _lowest(
        self, asked: Records, segment: int, kind: int | None, outlook: Outlook | None = None
    ) -> Floats:
        """Returns the least that these guests must pay, which is after a flexible discount."""
        prices = self._morning.lowest_prices(asked, kind, outlook)
        if kind != FLEXIBLE:
            return prices
        paid = np.where(prices < np.inf, 1 - self._policy.terms["premium"][segment, kind], 1)
        return np.asarray(np.ceil((100 * prices * paid).round(6)) / 100)

    def nights(self) -> Table:
        nights, types = at = _cells(self._nights, len(self._types))
        occupied, walked = (each[:, nights, types] for each in self._simulated())
        samples, risk = len(occupied), (walked > 0).mean(axis=0)
        # A walk that no sample had may still happen.
        variance = np.maximum(risk * (1 - risk), 1 / samples)
        low, high = np.quantile(occupied, (0.05, 0.95), axis=0, method="weibull").round()
        asked = requests(nights, 1, self._homes[types], self._segments[0])
        table: dict[str, Column] = {
            "date": self._dates(nights),
            "rooms": self._hotel.counts[at],
            "on_the_books": self._books[at],
            "expected_occupancy": occupied.mean(axis=0).round(1),
            "occupancy_low": low.astype(int),
            "occupancy_high": high.astype(int),
            "hurdle_rate": _prices(self._morning.lowest_prices(asked)),
            "rooms_to_sell": self.rooms_to_sell[at],
            "walk_risk": risk.round(4),
            "occupancy_error": (occupied.std(axis=0, ddof=1) / samples**0.5).round(2),
            "walk_risk_error": np.sqrt(variance / samples).round(4),
            "sell_limit": (self._books + self.rooms_to_sell)[at],
        }
        return self._with_types(table, types)

    def _simulated(self) -> tuple[Floats, Floats]:
        """Returns the rooms occupied, and those walked on arrival, at [sample, night, type]."""
        hotel, occupied, walks = self._hotel, [], []
        for (played,) in simulate(hotel, [self._policy], self._effort.samples(hotel.work), NIGHTLY):
            occupied.append(np.stack([played.by_night(each) for each in played.given.T], axis=-1))
            rows = np.flatnonzero(played.bookings["walked"])
            stays, walked = played.samples.stays[rows], np.zeros_like(occupied[-1])
            walked[
                played.samples.owners[rows], stays["arrival"], self._booked_types[stays["pool"]]
            ] = 1
            walks.append(walked)
        return np.concatenate(occupied) + hotel.in_house, np.concatenate(walks)

    def lowest_prices(self) -> Table:
        hotel = self._hotel
        lengths = np.union1d(np.arange(min(hotel.lengths[-1], _LISTED_NIGHTS)) + 1, hotel.lengths)
        cells = _cells(self._arrivals, len(self._choices))
        arrivals, types = (np.repeat(each, len(lengths)) for each in cells)
        nights = np.resize(lengths, len(arrivals))
        is_short, table = nights < hotel.min_nights[arrivals], dict[str, Column]()
        for ending, (segment, kind) in self._price_columns.items():
            asked = requests(arrivals, nights, self._pools[types], segment)
            prices = np.where(is_short, np.inf, self._lowest(asked, segment, kind))
            table[f"lowest_price{ending}"] = _prices(prices)
        table["nights_not_forecast"] = (arrivals + nights - hotel.reported.stop).clip(0)
        return self._with_types(
            {"arrival": self._dates(arrivals), "nights": nights, **table}, types
        )

    def hurdles(self) -> Table:
        """Returns the hurdle rates as rooms sell, up to a busy day's sales or the sell limit."""
        either = self._hotel.pools.members[self._pools[len(self._types) :]]
        limits = np.hstack([self.rooms_to_sell, self.rooms_to_sell @ either.T])
        most = np.minimum(self._likely_sales()[:, None], limits)[self._nights]
        sold = np.unique(np.linspace(0, most.max(), _MOST_STEPS + 1).astype(int))
        rows, types, steps = np.nonzero(sold <= most[..., None])
        nights, columns = self._nights[rows], self._price_columns
        rates = np.zeros((len(columns), len(rows)))
        for own_type, step in np.unique([types, steps], axis=1).T:
            own, pool = (types == own_type) & (steps == step), self._pools[own_type]
            outlook = self._morning.after(sold[step], pool)
            for column, (segment, kind) in zip(rates, columns.values(), strict=True):
                asked = requests(nights[own], 1, pool, segment)
                column[own] = self._lowest(asked, segment, kind, outlook)
        prices = {
            f"hurdle_rate{end}": _prices(own) for end, own in zip(columns, rates, strict=True)
        }
        table: dict[str, Column] = {
            "date": self._dates(nights),
            "sold_today": sold[steps],
            **prices,
        }
        return self._with_types(table, types)

    def _likely_sales(self) -> Integers:
        """Returns, by night, a number of rooms that today's requests seldom exceed."""
        hotel, days = self._hotel, np.arange(self._hotel.days)
        sizes = np.array([rooms @ shares for rooms, shares in hotel.parties])
        asked = hotel.means * np.diff(hotel.lead).T * sizes
        by_length = np.einsum("as,ask->ak", asked, hotel.length_shares)
        stays = np.zeros(by_length.size, STAY)
        stays["arrival"] = np.repeat(days, len(hotel.lengths))
        stays["nights"] = np.tile(hotel.lengths, len(days))
        mean = Samples.one(stays).by_night(by_length.ravel(), len(hotel.rooms))[0].clip(0)
        return np.asarray(mean + 4 * np.sqrt(mean) + 5).astype(int)

    def _call_shifts(self, due: Integers, own_type: int) -> Floats:
        """Returns by how many rooms this type's books must rise for each guest to be called."""
        hotel, held = self._hotel, self._hotel.on_hand
        nights, shifts = np.unique(held["arrival"][due]), np.full(len(due), np.inf)
        reach = self._likely_sales()[nights].max() + self._books[nights, own_type].max() / 5
        steps = np.linspace(reach, -reach, 2 * _MOST_STEPS + 1).round().astype(int)
        for shift in np.unique([*steps, *range(-5, 6)])[::-1]:
            # A fuller book is played as a hotel with fewer rooms.
            counts = hotel.counts.copy()
            counts[nights, own_type] -= shift
            policy = self._policy._replace(counts=np.maximum(counts, hotel.in_house))
            called_on = run(policy, Samples.one(held), days=1).bookings["called_on"]
            shifts[called_on[due] < NEVER] = shift
        return shifts

    def calls(self) -> Table:
        hotel, held = self._hotel, self._hotel.on_hand
        due, types = np.flatnonzero(held["call_day"] == 0), self._booked_types[held["pool"]]
        shifts = np.zeros(len(due))
        for own_type in np.unique(types[due]):
            own = types[due] == own_type
            shifts[own] = self._call_shifts(due[own], own_type)
        order = np.lexsort((held["price"][due], shifts))
        due, shifts, names = due[order], shifts[order], list(hotel.problem.bookings)
        thresholds = self._books[held["arrival"][due], types[due]] + shifts
        table: dict[str, Column] = {
            "booking": [names[index] for index in due],
            "arrival": self._dates(held["arrival"][due]),
            "nights": held["nights"][due],
            "rooms": held["rooms"][due],
            "payment": (held["rooms"] * held["premium"] * held["price"])[due].round(2),
            "call": (shifts <= 0).tolist(),
            "call_from": [max(int(each), 1) if each < np.inf else None for each in thresholds],
        }
        return self._with_types(table, types[due])

    @cached_property
    def rooms_to_sell(self) -> Integers:
        """At [night, type], how many more rooms at the usual rate are worth their risk."""
        hotel, nights = self._hotel, np.arange(len(self._hotel.rooms))
        # Without demand to come, a request is weighed against the books alone.
        books = Morning(hotel, with_limit(self._policy, self._policy.limit))
        found = np.zeros_like(hotel.counts)
        for own_type, pool in enumerate(self._homes):
            asked = requests(nights, 1, pool, self._segments[0])
            low, high = np.zeros_like(nights), 20 * hotel.rooms
            while (low < high).any():
                middle = (low + high + 1) // 2
                outlook = books.after(middle - 1, pool)
                fits = books.surpluses(asked, books.policy.usual_rates, None, outlook) >= 0
                low, high = (
                    np.where(fits, middle, low),
                    np.where(fits, high, (middle - 1).clip(low)),
                )
            found[:, own_type] = low
        return found

    def _dates(self, days: Integers) -> NDArray[np.datetime64]:
        return np.asarray(np.datetime64(self._hotel.problem.today) + days)


def _cells(days: Integers, types: int) -> tuple[Integers, Integers]:
    """Returns each of these days with each of so many types."""
    return np.repeat(days, types), np.tile(np.arange(types), len(days))


def _prices(prices: Floats) -> list[float | None]:
    return [price if price < np.inf else None for price in prices.tolist()]
