"""A forecast as the keys of a hotel scenario."""

from typing import Any

import numpy as np

from callrm.estimation.history.departures import iso
from callrm.estimation.hotel.forecast import HotelForecast
from callrm.estimation.hotel.pace import HORIZONS
from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.estimation.hotel.stays import Stays
from callrm.estimation.hotel.terms import Terms
from callrm.probability import Floats

OFFER = "buyback"
_KNOTS = np.array([0, 1, 2, 3, 5, 7, 10, 14, 21, 30, 45, 60, 90, 120, 180, 270, LONGEST_LEAD])
_RARE = 0.002
"""A length of stay with a smaller share is left out."""


def scenario_keys(
    fitted: HotelForecast, factors: Floats, rooms: int, terms: Terms
) -> dict[str, Any]:
    """All but the bookings. The `factors` are the forecast's own, or 1 for each date."""
    demand, names = fitted.demand, fitted.segments.names
    days = np.arange(fitted.today, fitted.last + 1)
    sizes = np.array([sum(n * share for n, share in own.items()) for own in fitted.parties])
    keeps = (demand.lead * (1 - fitted.cancels)).sum(axis=1)
    requests = demand.rooms[days - fitted.first] * factors[: len(days), None] / (sizes * keeps)
    rates, nights = (each[days - fitted.first] for each in (fitted.rates, demand.mean_nights))
    excess = _excess(fitted, sizes, keeps)
    is_open = ~fitted.is_closed[days - fitted.first] + 1e-9
    means, usual = np.average(requests, 0, is_open), np.average(rates, 0, requests + 1e-12)
    segments = {
        name: _segment(fitted, n, means[n], excess, usual[n]) for n, name in enumerate(names)
    }
    columns = zip(
        *(e.round(n).tolist() for e, n in ((requests, 4), (rates, 2), (nights, 2))), strict=True
    )
    calendar: dict[str, Any] = {
        iso(day): {"closed": True}
        if fitted.is_closed[day - fitted.first]
        else {
            key: dict(zip(names, values, strict=True))
            for key, values in zip(("demand", "rate", "nights"), own, strict=True)
        }
        for day, own in zip(days, columns, strict=True)
    }
    # The last arrivals stay on, into nights that may be closed.
    longest = max(max(each["nights"]) for each in segments.values())
    later = fitted.is_closed[fitted.last + 1 - fitted.first :][: longest - 1]
    calendar |= {iso(fitted.last + 1 + n): {"closed": True} for n in np.flatnonzero(later)}
    offer = {"participation": list(map(list, terms.participation)), "notice": terms.notice}
    return {
        "rooms": rooms,
        "today": iso(fitted.today),
        "last_arrival": iso(fitted.last),
        "walk_cost": terms.walk_cost,
        "offers": {OFFER: offer | ({"asked": terms.asked} if terms.asked else {})},
        **({} if terms.premium is None else {"policy": {f"premium_{OFFER}": terms.premium}}),
        "segments": segments,
        "calendar": calendar,
    }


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
    return {
        "demand": {
            "distribution": "negative_binomial",
            "mean": max(round(float(mean), 4), 1e-4),
            "beta": round(excess, 3),
        },
        "rate": round(float(rate), 2),
        "rate_sd": round(float(rate * fitted.rate_spreads[n]), 2),
        "nights": {length: round(float(share), 4) for length, share in lengths.items() if share},
        "party": {size: round(share, 5) for size, share in fitted.parties[n].items()},
        "lead": [[int(d), round(float(made[d] / made[last]), 4)] for d in knots],
        "cancels": [[int(d), round(float(fitted.cancels[n, d]), 4)] for d in ahead],
        "offer": OFFER,
    }


def _excess(fitted: HotelForecast, sizes: Floats, keeps: Floats) -> float:
    """The `beta` with which a night's rooms to come vary as much as the past errors did."""
    demand, column = fitted.demand, int(np.searchsorted(HORIZONS, 28))
    offsets = np.arange(min(demand.lengths[-1], HORIZONS[column]))
    lasting = demand.length_shares @ (demand.lengths[:, None] > offsets)
    shares = (demand.lead * (1 - fitted.cancels)).cumsum(axis=1)[
        :, HORIZONS[column] - offsets
    ] * lasting
    rooms = demand.rooms.mean(axis=0) / keeps + 1e-12
    squares = np.array([sum(n * n * share for n, share in own.items()) for own in fitted.parties])
    mean, plain = (rooms @ shares).sum() + 1e-12, (rooms * squares / sizes @ shares).sum()
    wide = (rooms * sizes @ shares**2).sum() + 1e-12
    return float(np.clip((fitted.pace.variances[column] * mean - plain) / wide, 0, 50))


def booking_keys(
    fitted: HotelForecast, known: Stays, most_days: int, names: list[str]
) -> dict[str, dict[str, Any]]:
    """Those on hand and in house. Rows that were booked together on the same terms are one."""
    is_held = known.stands & (known.arrival + known.nights > fitted.today)
    is_held &= known.arrival <= fitted.today + most_days
    segments, held = fitted.segments.of(known)[is_held], known[is_held]
    found: dict[tuple[object, ...], tuple[int, dict[str, Any]]] = {}
    for n in np.argsort(held.arrival, kind="stable"):
        terms = {"callable": True, "premium": float(held.premium[n])} if held.agreed[n] else {}
        keys = {
            "arrival": iso(held.arrival[n]),
            "nights": int(held.nights[n]),
            "rooms": 0,
            "segment": fitted.segments.names[segments[n]],
            "rate": round(float(held.rate[n]), 4),
        }
        alike = held.party[n], keys["rate"], *([n] if terms else [])
        found.setdefault(alike, (held.rows[n], keys | terms))[1]["rooms"] += int(held.rooms[n])
    return {names[row]: booking for row, booking in found.values()}
