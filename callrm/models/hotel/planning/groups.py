"""What a group displaces, from the same requests played with and without its rooms."""

from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from callrm.errors import Fault, InputError, unknown
from callrm.models.hotel.booking.estimates import GROUPS
from callrm.models.hotel.booking.played import Played
from callrm.models.hotel.booking.simulation import simulate
from callrm.models.hotel.inputs.horizon import around, usual_reach, with_later_demand
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.planning.plans import daily_plan
from callrm.models.hotel.settings import DEFAULT_SETTINGS, Settings
from callrm.models.protocol import Row
from callrm.models.shared.estimates import PairedMeans
from callrm.probability import Floats

NEARBY_DAYS = 3
_FURTHER = 3
"""The arrival that was asked for gets so many times the samples again, as it decides the price."""


class Group(NamedTuple):
    """A request for a block of rooms. It neither cancels nor is walked."""

    arrival: date
    nights: int
    rooms: int
    room: str | None = None
    """Its type of room, by default the one with most upgrades."""

    @property
    def last_night(self) -> date:
        return self.arrival + timedelta(self.nights - 1)


def quote(problem: HotelProblem, group: Group, settings: Settings = DEFAULT_SETTINGS) -> list[Row]:
    """Returns a row for the group's arrival, and for each nearby one that the forecast covers."""
    problem = with_later_demand(problem)
    pool = _checked_pool(problem, group)
    shifted = (
        group._replace(arrival=group.arrival + timedelta(days))
        for days in range(-NEARBY_DAYS, NEARBY_DAYS + 1)
    )
    groups = [
        e for e in shifted if problem.today <= e.arrival and e.last_night <= problem.last_arrival
    ]
    # Nights further off would add time and noise, but hardly change the rate.
    hotel = Hotel.of(
        around(problem, groups[0].arrival, groups[-1].last_night, usual_reach(problem))
    )
    smaller = {each: own for each in groups if (own := _without(hotel, each, pool))}
    plan = daily_plan(hotel.problem, settings.rivals)
    policy, samples = plan.policy(hotel), settings.group.samples(hotel.work)
    policies = {each: plan.policy(own) for each, own in smaller.items()}
    means, rng = {each: PairedMeans() for each in smaller}, np.random.default_rng(GROUPS)
    rounds = [([*means], samples), *([([group], _FURTHER * samples)] if group in means else [])]
    for tried, count in rounds:
        for plain, *others in simulate(
            hotel, [policy, *map(policies.__getitem__, tried)], count, rng
        ):
            base = _figures(plain)
            for each, played in zip(tried, others, strict=True):
                means[each].add(base, _figures(played))
    factor = hotel.pools.types.rate_factors[hotel.pools.listed[pool]]
    return [_row(hotel, e, means.get(e), factor * policy.usual_rates) for e in groups]


def _checked_pool(problem: HotelProblem, group: Group) -> int:
    """Returns the pool of the group's rooms, or raises the reason why it cannot be quoted."""
    pools = problem.pools()
    if group.arrival < problem.today:
        message = f"must not be before today ({problem.today}), got {group.arrival}"
        raise InputError(Fault("", "--arrival", message))
    if group.last_night > problem.last_arrival:
        message = (
            f"the stay lasts to {group.last_night}, but the forecast ends on {problem.last_arrival}"
        )
        raise InputError(Fault("", "--arrival", f"{message}, so what it displaces is unknown"))
    names = pools.types.names
    if group.room and names == [""]:
        raise InputError(Fault("", "--room", "names a type, but the hotel has none; leave it out"))
    if group.room and pools.types.number(group.room) is None:
        raise InputError(
            Fault.of("", "--room", unknown(f'room type "{group.room}"', group.room, names))
        )
    pool = pools.of(group.room or names[pools.lowest_first[0]])
    counts = [each.count for each in problem.room_types.values()]
    if group.rooms > (most := int(pools.members[pool] @ counts)):
        what = "rooms of that type and its upgrades" if names[1:] else "rooms that the hotel has"
        raise InputError(
            Fault("", "--rooms", f"must be at most the {most:,} {what}, got {group.rooms:,}")
        )
    return pool


def _without(hotel: Hotel, group: Group, pool: int) -> Hotel | None:
    """Returns the hotel less the group's rooms, or None if those in house leave too few."""
    first = (group.arrival - hotel.problem.today).days
    nights = slice(first, first + group.nights)
    taken = hotel.pools.house(
        (hotel.counts - hotel.in_house)[nights], [(pool, group.nights, group.rooms)]
    )
    if taken is None:
        return None
    counts = hotel.counts.copy()
    counts[nights] -= taken
    return replace(hotel, counts=counts)


def _figures(played: Played) -> dict[str, Floats]:
    """Returns a play's totals by sample, and its rooms and revenue at [sample, night]."""
    nights = played.samples.stays["nights"]
    return {
        "revenue": played.revenue,
        "rooms": played.total(played.housed * nights),
        "walks": played.total(played.bookings["walked"]),
        "nightly_rooms": played.by_night(played.housed),
        "nightly_revenue": played.by_night(played.net_revenue / nights),
    }


def _row(hotel: Hotel, group: Group, means: PairedMeans | None, usual_rates: Floats) -> Row:
    """Returns the group's row, which has no figures if it does not fit."""
    row: Row = {"arrival": str(group.arrival), "break_even_rate": None, "rate_error": None}
    row |= dict.fromkeys(("displaced_rooms", "displaced_revenue", "more_walks"))
    first, size = (group.arrival - hotel.problem.today).days, group.rooms * group.nights
    nights = slice(first, first + group.nights)
    row["usual_rate"] = round(float(usual_rates[nights].mean()), 2)
    row["rooms_left"] = int((hotel.rooms - hotel.books.sum(axis=1))[nights].min())
    row["min_nights"] = int(hotel.min_nights[first])
    if means:
        lost = means["more_revenue"]
        cost = hotel.tariffs["cost"][hotel.means.sum(axis=0).argmax()]
        row["break_even_rate"] = round(float(max(lost.value, 0) / size + cost), 2)
        row["rate_error"] = round(float(lost.error / size), 2)
        row["displaced_rooms"] = round(float(means["more_rooms"].value), 1)
        row["displaced_revenue"] = round(float(lost.value), 2)
        row["more_walks"] = round(0.0 - float(means["more_walks"].value), 2)
    for night in range(group.nights):
        for name, digits in (("rooms", 1), ("revenue", 2)):
            value = means[f"more_nightly_{name}"].value[first + night] if means else None
            row[f"{name}_night_{night + 1}"] = (
                None if value is None else round(float(value), digits)
            )
    return row
