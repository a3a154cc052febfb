"""A forecast as the keys of a hotel scenario."""

from typing import Any

import numpy as np

from callrm.estimation.history.departures import iso
from callrm.estimation.hotel.forecast import HotelForecast
from callrm.estimation.hotel.inventory import TARIFF_KEYS
from callrm.estimation.hotel.pace import HORIZONS
from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.estimation.hotel.stays import Stays
from callrm.estimation.hotel.terms import Terms
from callrm.probability import Floats

OFFER, FLEXIBLE_OFFER = "buyback", "any_room"
_KNOTS = np.array([0, 1, 2, 3, 5, 7, 10, 14, 21, 30, 45, 60, 90, 120, 180, 270, LONGEST_LEAD])
_YEAR = 365
_LATER_DAYS = 14
"""The calendar reaches so many days past the last night of the last arrival's longest stay."""
_RARE = 0.002
"""A length of stay with a smaller share is left out."""


def scenario_keys(fitted: HotelForecast, known: Stays, rooms: int, terms: Terms) -> dict[str, Any]:
    """Returns a scenario's keys, but for the bookings. No figure depends on the last arrival."""
    demand, names = fitted.demand, fitted.segments.names
    sizes = np.array([sum(n * share for n, share in own.items()) for own in fitted.parties])
    keeps = (demand.lead * (1 - fitted.cancels)).sum(axis=1)
    requests, excess = fitted.rooms(known) / (sizes * keeps), _excess(fitted, sizes, keeps)
    means = np.average(requests[:_YEAR], 0, ~fitted.is_closed[:_YEAR] + 1e-9)
    usual = np.average(_base_rates(fitted)[:_YEAR], 0, requests[:_YEAR] + 1e-12)
    segments: dict[str, dict[str, Any]] = {
        name: _segment(fitted, n, means[n], excess, usual[n]) | _tariff(fitted, known, n)
        for n, name in enumerate(names)
    }
    longest = max(max(each["nights"]) for each in segments.values())
    offers, premiums = _offers(terms)
    return {
        "rooms": _types(fitted) or rooms,
        "today": iso(fitted.today),
        "last_arrival": iso(fitted.last),
        "walk_cost": terms.walk_cost,
        "offers": offers,
        **({"policy": premiums} if premiums else {}),
        "segments": segments,
        "calendar": _calendar(fitted, requests, longest),
    }


def _base_rates(fitted: HotelForecast) -> Floats:
    """Returns the rates at [date, segment] for a type whose `rate_factor` is 1."""
    return np.asarray(fitted.rates / (fitted.mix.shares @ fitted.mix.factors))


def _offers(terms: Terms) -> tuple[dict[str, Any], dict[str, float]]:
    """Returns the scenario's `offers` and its `policy`."""
    offer = {"participation": list(map(list, terms.participation)), "notice": terms.notice}
    offers = {OFFER: offer | ({"asked": terms.asked} if terms.asked else {})}
    premiums = {OFFER: terms.premium}
    if terms.flexible:
        offers[FLEXIBLE_OFFER] = terms.flexible.model_dump(mode="json", exclude={"premium"})
        premiums[FLEXIBLE_OFFER] = terms.flexible.premium
    return offers, {f"premium_{name}": each for name, each in premiums.items() if each is not None}


def _types(fitted: HotelForecast) -> dict[str, Any]:
    return {
        name: {"count": each.count, "rate_factor": round(float(factor), 3)}
        | ({"upgrades_to": list(each.upgrades_to)} if each.upgrades_to else {})
        for (name, each), factor in zip(
            fitted.calendar.types.items(), fitted.mix.factors, strict=False
        )
    }


def _tariff(fitted: HotelForecast, known: Stays, n: int) -> dict[str, float]:
    """Returns a segment's commission, cost and fee: the means of its bookings, where not 0."""
    own = known[fitted.segments.of(known) == n]
    columns = 1 - own.tariff["kept"], own.tariff["cost"], own.tariff["fee"]
    means = (round(float(np.average(e, weights=own.rooms * own.nights)), 4) for e in columns)
    return {key: mean for key, mean in zip(TARIFF_KEYS, means, strict=True) if mean}


def _calendar(fitted: HotelForecast, requests: Floats, longest: int) -> dict[str, Any]:
    """Returns a row for each arrival date, and for later ones whose demand bears on them.

    Past the last date whose books are complete, a row holds only closures and what was stated.
    """
    reach = fitted.last + 1 - fitted.today + longest + _LATER_DAYS
    arrivals = fitted.selling.complete + 1 - fitted.selling.today
    columns = {
        "demand": requests.round(4),
        "rate": _base_rates(fitted).round(2),
        "nights": fitted.demand.mean_nights[fitted.selling.today :].round(2),
    }
    rows = {}
    for day, is_closed in enumerate(fitted.is_closed[:reach]):
        stated = fitted.calendar.stated.get(fitted.today + day)
        row = stated.model_dump(include=stated.model_fields_set - {"closed"}) if stated else {}
        if is_closed:
            # Without rooms, a night may still hold guests, who must then be walked.
            row = {"rooms": 0} if row.get("rooms") == 0 else {"closed": True}
        elif day < arrivals:
            for key, values in columns.items():
                row[key] = dict(zip(fitted.segments.names, values[day].tolist(), strict=True))
        if row:
            rows[iso(fitted.today + day)] = row
    return rows


def _segment(
    fitted: HotelForecast, n: int, mean: float, excess: float, rate: float
) -> dict[str, Any]:
    demand, made = fitted.demand, fitted.demand.lead[n].cumsum()
    leads = np.flatnonzero((fitted.segments.table == n).any(axis=0))
    first, last = leads[0], max(leads[0], min(leads[-1], np.searchsorted(made, 1 - 1e-6)))
    knots = np.unique([max(first - 1, 0), *_KNOTS[(first <= _KNOTS) & (last >= _KNOTS)], last])
    ahead = np.unique([*_KNOTS[last >= _KNOTS], last])
    shares = demand.length_shares[n] * (demand.length_shares[n] >= _RARE)
    lengths = dict(zip(demand.lengths.tolist(), shares / shares.sum(), strict=True))
    # The types' rates explain a part of the spread, which the scenario would otherwise count twice.
    mix, factors = fitted.mix.shares[n], fitted.mix.factors
    spread = (1 + fitted.rate_spreads[n] ** 2) * (mix @ factors) ** 2 / (mix @ factors**2) - 1
    room = {
        name: round(float(share), 4)
        for name, share in zip(fitted.calendar.types, mix, strict=False)
    }
    return {
        "demand": {
            "distribution": "negative_binomial",
            "mean": max(round(float(mean), 4), 1e-4),
            "beta": round(excess, 3),
        },
        "rate": round(float(rate), 2),
        "rate_sd": round(float(rate * max(spread, 0) ** 0.5), 2),
        "nights": {length: round(float(share), 4) for length, share in lengths.items() if share},
        "party": {size: round(share, 5) for size, share in fitted.parties[n].items()},
        "lead": [[int(d), round(float(made[d] / made[last]), 4)] for d in knots],
        "cancels": [[int(d), round(float(fitted.cancels[n, d]), 4)] for d in ahead],
        **({"offer": [OFFER, FLEXIBLE_OFFER], "room": room} if len(room) > 1 else {"offer": OFFER}),
    }


def _excess(fitted: HotelForecast, sizes: Floats, keeps: Floats) -> float:
    """Returns the `beta` with which a night's rooms to come vary as much as past errors did."""
    demand, column = fitted.demand, int(np.searchsorted(HORIZONS, 28))
    offsets = np.arange(min(demand.lengths[-1], HORIZONS[column]))
    lasting = demand.length_shares @ (demand.lengths[:, None] > offsets)
    shares = (demand.lead * (1 - fitted.cancels)).cumsum(axis=1)[
        :, HORIZONS[column] - offsets
    ] * lasting
    rooms = demand.rooms[: fitted.selling.today + _YEAR].mean(axis=0) / keeps + 1e-12
    squares = np.array([sum(n * n * share for n, share in own.items()) for own in fitted.parties])
    mean, plain = (rooms @ shares).sum() + 1e-12, (rooms * squares / sizes @ shares).sum()
    wide = (rooms * sizes @ shares**2).sum() + 1e-12
    return float(np.clip((fitted.pace.variances[column] * mean - plain) / wide, 0, 50))


def booking_keys(
    fitted: HotelForecast, known: Stays, most_days: int, names: list[str]
) -> dict[str, dict[str, Any]]:
    """Returns the bookings on hand and in house. Rows booked together on like terms are one.

    Its name has those of all its rows, as each may be another guest's.
    """
    is_held = known.stands & (known.arrival + known.nights > fitted.today)
    is_held &= known.arrival <= fitted.today + most_days
    segments, held = fitted.segments.of(known)[is_held], known[is_held]
    types = list(fitted.calendar.types)
    found: dict[tuple[object, ...], tuple[list[str], dict[str, Any]]] = {}
    for n in np.argsort(held.arrival, kind="stable"):
        terms = {"callable": True, "premium": float(held.premium[n])} if held.agreed[n] else {}
        keys = {
            "arrival": iso(held.arrival[n]),
            "nights": int(held.nights[n]),
            "rooms": 0,
            "segment": fitted.segments.names[segments[n]],
            "rate": round(float(held.rate[n]), 4),
        }
        if len(types) > 1:
            keys["room"] = types[held.room_type[n]]
        alike = held.party[n], keys["rate"], held.room_type[n], *([n] if terms else [])
        rows, booking = found.setdefault(alike, ([], keys | terms))
        rows.append(names[held.rows[n]])
        booking["rooms"] += int(held.rooms[n])
    return {" + ".join(rows): booking for rows, booking in found.values()}
