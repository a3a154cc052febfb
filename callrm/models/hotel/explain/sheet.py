"""Today's sheet: the policy as tables that a revenue manager can follow."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from callrm.models.exhibits import Column, Table
from callrm.models.hotel.booking.decisions import accepts_each
from callrm.models.hotel.booking.estimates import NIGHTLY
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.booking.requests import Samples
from callrm.models.hotel.booking.simulation import run, simulate, this_morning
from callrm.models.hotel.inputs.hotel import NEVER, STAY, Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.settings import Settings
from callrm.models.hotel.solver import HotelResult
from callrm.probability import Flags, Floats, Integers

NOTES = {
    "nights": "For each night: the rooms on the books, the occupied rooms to expect with a 90% "
    "interval, the hurdle rate, how many more rooms may be sold to the best stays, and the chance "
    "of a walk. An empty hurdle rate says to sell nothing. Nights after the last arrival date "
    "lack the guests who would arrive on them.",
    "lowest_prices": "Accept a request if the price of one room for the whole stay is at least "
    "this. A column with an offer's name is for guests who are made that offer. An empty price "
    "says to refuse the stay. Where nights_not_forecast is above 0, the stay runs past the last "
    "arrival date, and its price is too low if other guests will want those nights.",
    "hurdles": "As rooms sell today, the hurdle rates rise. Raise a stay's lowest price by the "
    "rise on each of its nights. For a party, take the mean over its rooms.",
    "calls": "The callable guests whose notice is due. At the end of the day, after the "
    "cancellations and no-shows, count the rooms on the books for a guest's first night. Call her "
    "if they are at least call_from. The column call says so for the books as they stand. "
    "If tonight is still over capacity, call any other callable arrival before you walk one.",
}
"""By table, for the workbook."""
_NOON = 0.5
_COMMON = 0.95
_LISTED_NIGHTS = 14
_MOST_STEPS = 40
"""Of the rooms that a night's hurdle rates, or its calls, are worked out for."""


def details(problem: HotelProblem, result: HotelResult) -> dict[str, Table]:
    sheet = TodaysSheet(result.workings.hotel, result.advised)
    return {name: getattr(sheet, name)() for name in NOTES}


class TodaysSheet:
    def __init__(self, hotel: Hotel, policy: Policy) -> None:
        self._hotel, self._outlook = hotel, this_morning(hotel, policy)
        self._policy, self._plain = policy, policy._replace(terms=np.zeros_like(policy.terms))
        self._nights = np.arange(hotel.reported.start, len(hotel.rooms))
        held = hotel.on_hand
        self._books = Samples.one(held).by_night(held["rooms"], len(hotel.rooms))[0].astype(int)
        if len(held):
            self._nights = np.arange(len(hotel.rooms))
        self.dates = self._dates(self._nights)
        self._offers = {
            each.offer: number
            for number, each in enumerate(hotel.segments)
            if policy.terms["share"][number]
        }
        """By offer that is made, a segment that gets it."""

    def nights(self) -> Table:
        hotel, nights = self._hotel, self._nights
        occupied, walked = self._simulated()
        samples, risk = len(occupied), (walked[:, nights] > 0).mean(axis=0)
        occupied = occupied[:, nights]
        # A walk that no sample had may still happen.
        variance = np.maximum(risk * (1 - risk), 1 / samples)
        low, high = np.quantile(occupied, (0.05, 0.95), axis=0, method="weibull").round()
        return {
            "date": self.dates,
            "rooms": hotel.rooms[nights],
            "on_the_books": self._books[nights],
            "expected_occupancy": occupied.mean(axis=0).round(1),
            "occupancy_low": low.astype(int),
            "occupancy_high": high.astype(int),
            "hurdle_rate": _cells(self._lowest(nights, 1)),
            "rooms_to_sell": self.rooms_to_sell,
            "walk_risk": risk.round(4),
            "occupancy_error": (occupied.std(axis=0, ddof=1) / samples**0.5).round(2),
            "walk_risk_error": np.sqrt(variance / samples).round(4),
        }

    def _simulated(self) -> tuple[Floats, Floats]:
        """At [sample, night], the rooms that are occupied, and those that are walked."""
        hotel, parts = self._hotel, []
        samples = min(Settings.in_use.nightly.samples(hotel.work), 20_000)
        for (played,) in simulate(hotel, [self._policy], samples, NIGHTLY):
            occupied, drawn = played.by_night(played.fates["held"]), played.samples
            places = drawn.owners * len(hotel.rooms) + drawn.stays["arrival"].clip(0)
            walked = np.bincount(places, played.fates["walked"], occupied.size)
            parts.append((occupied, walked.reshape(occupied.shape)))
        return np.concatenate([each[0] for each in parts]), np.concatenate([e[1] for e in parts])

    def lowest_prices(self) -> Table:
        hotel = self._hotel
        lengths = np.union1d(np.arange(min(hotel.lengths[-1], _LISTED_NIGHTS)) + 1, hotel.lengths)
        days = np.arange(hotel.reported.start, hotel.reported.stop)
        arrivals, nights = np.repeat(days, len(lengths)), np.tile(lengths, len(days))
        is_short = nights < hotel.min_nights[arrivals]

        def prices(segment: int | None) -> list[float | None]:
            return _cells(np.where(is_short, np.inf, self._lowest(arrivals, nights, segment)))

        return {
            "arrival": self._dates(arrivals),
            "nights": nights,
            "lowest_price": prices(None),
            **{f"lowest_price_{name}": prices(segment) for name, segment in self._offers.items()},
            "nights_not_forecast": (arrivals + nights - hotel.reported.stop).clip(0),
        }

    def hurdles(self) -> Table:
        """For as many rooms as one day could well sell, until the night is closed."""
        nights = self._nights
        most = np.minimum(self._likely_sales()[nights], self.rooms_to_sell)
        sold = np.unique(np.linspace(0, most.max(), _MOST_STEPS + 1).astype(int))
        is_listed = sold <= most[:, None]
        table: dict[str, Column] = {
            "date": self._dates(nights[is_listed.nonzero()[0]]),
            "sold_today": sold[is_listed.nonzero()[1]],
        }
        for suffix, segment in {"": None, **{f"_{n}": s for n, s in self._offers.items()}}.items():
            rates = np.empty(is_listed.shape)
            for step, listed in enumerate(is_listed.T):
                rates[listed, step] = self._lowest(nights[listed], 1, segment, sold[step])
            table[f"hurdle_rate{suffix}"] = _cells(rates[is_listed])
        return table

    def _likely_sales(self) -> Integers:
        """By night, a number of rooms that today's requests seldom exceed."""
        hotel, days = self._hotel, np.arange(self._hotel.days)
        sizes = np.array([rooms @ shares for rooms, shares in hotel.parties])
        asked = hotel.means * np.diff(hotel.lead).T * sizes
        by_length = np.einsum("as,ask->ak", asked, hotel.length_shares)
        stays = np.zeros(by_length.size, STAY)
        stays["arrival"] = np.repeat(days, len(hotel.lengths))
        stays["nights"] = np.tile(hotel.lengths, len(days))
        mean = Samples.one(stays).by_night(by_length.ravel(), len(hotel.rooms))[0].clip(0)
        return np.asarray(mean + 4 * np.sqrt(mean) + 5).astype(int)

    def calls(self) -> Table:
        hotel, held = self._hotel, self._hotel.on_hand
        due = np.flatnonzero(held["call_day"] == 0)
        nights, shifts = np.unique(held["arrival"][due]), np.full(len(due), np.inf)
        reach = self._likely_sales()[nights].max(initial=0) + self._books[nights].max(initial=0) / 5
        steps = np.linspace(reach, -reach, 2 * _MOST_STEPS + 1).round().astype(int)
        # A fuller book is played as a smaller hotel.
        for shift in np.unique([*steps, *range(-5, 6)])[::-1] if len(due) else ():
            rooms = self._policy.rooms - shift * np.isin(np.arange(len(hotel.rooms)), nights)
            played = run(self._policy._replace(rooms=rooms), Samples.one(held), days=1)
            shifts[played.fates["called_on"][due] < NEVER] = shift
        order = np.lexsort((held["price"][due], shifts))
        due, shifts, names = due[order], shifts[order], list(hotel.problem.bookings)
        thresholds = self._books[held["arrival"][due]] + shifts
        return {
            "booking": [names[index] for index in due],
            "arrival": self._dates(held["arrival"][due]),
            "nights": held["nights"][due],
            "rooms": held["rooms"][due],
            "payment": (held["rooms"] * held["premium"] * held["price"])[due].round(2),
            "call": (shifts <= 0).tolist(),
            "call_from": [max(int(each), 1) if each < np.inf else None for each in thresholds],
        }

    @cached_property
    def rooms_to_sell(self) -> Integers:
        """By night, the rooms that it would sell in a row, to the best stays that may come.

        It stops where one more would all but surely be a walk, though a long stay may pay for that.
        """
        hotel, nights = self._hotel, np.arange(len(self._hotel.rooms))
        days = np.minimum(nights, hotel.days - 1)
        highs = hotel.rates * np.exp(2 * hotel.rate_spreads)
        longest = hotel.lengths[(hotel.length_shares.cumsum(axis=2) >= _COMMON).argmax(axis=2)]
        walk = hotel.problem.walk_cost + hotel.rates.min(axis=1) / 2
        rates = np.maximum(highs.max(axis=1), np.minimum((highs * longest).max(axis=1), walk))[days]
        low, high = np.zeros_like(nights), 20 * hotel.rooms
        while (low < high).any():
            middle = (low + high + 1) // 2
            fits = self._accepts(nights, 1, rates, None, middle - 1)
            low, high = np.where(fits, middle, low), np.where(fits, high, (middle - 1).clip(low))
        return np.asarray(low * (hotel.rooms > 0))[self._nights]

    @cached_property
    def _keeping(self) -> Floats:
        """By night, the share of the rooms that are sold for it today which will stay."""
        hotel = self._hotel
        asked = hotel.means * (np.diff(hotel.lead).T + 1e-9) + 1e-18
        keeping = np.average(1 - hotel.cancels[:, 1:].T, axis=1, weights=asked)
        return np.pad(keeping, (0, len(hotel.rooms) - hotel.days), "edge")

    def _lowest(
        self,
        arrivals: Integers,
        nights: Integers | int,
        segment: int | None = None,
        sold: Integers | int = 0,
    ) -> Floats:
        """The lowest price that is accepted, rounded up to a cent; infinite if none is."""
        hotel = self._hotel
        top = (
            10 * (hotel.problem.walk_cost + hotel.rates.max() + 1) * np.ones(len(arrivals)) * nights
        )
        low, high = -np.ones(len(arrivals)), np.ceil(100 * top)
        is_open = self._accepts(arrivals, nights, top, segment, sold)
        while (high - low > np.maximum(1, 1e-9 * high)).any():
            middle = np.ceil((low + high) / 2)
            fits = self._accepts(arrivals, nights, middle / 100, segment, sold)
            low, high = np.where(fits, low, middle), np.where(fits, middle, high)
        return np.where(is_open, np.abs(high) / 100, np.inf)

    def _accepts(
        self,
        arrivals: Integers,
        nights: Integers | int,
        prices: Floats,
        segment: int | None,
        sold: Integers | int,
    ) -> Flags:
        """One room at noon, once more are `sold`, with the offer of this `segment` or none."""
        stays, answers = np.zeros(len(arrivals), STAY), np.zeros(len(arrivals), bool)
        stays["time"], stays["rooms"], stays["segment"] = _NOON, 1, segment or 0
        stays["arrival"], stays["nights"], stays["price"] = arrivals, nights, prices
        policy = self._plain if segment is None else self._policy
        policy = policy._replace(rooms=policy.rooms - sold * self._keeping)
        accepts_each(policy, self._outlook, stays, answers)
        return answers

    def _dates(self, days: Integers) -> NDArray[np.datetime64]:
        return np.asarray(np.datetime64(self._hotel.problem.today) + days)


def _cells(prices: Floats) -> list[float | None]:
    return [price if price < np.inf else None for price in prices.tolist()]
