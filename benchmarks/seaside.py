"""A synthetic hotel whose truth is known, and the logs that it would keep.

`python -m benchmarks.seaside > configs/samples/stays.csv` writes the sample log.
"""

import re
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

import callrm
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.requests import draw
from callrm.models.hotel.booking.simulation import hurdle_policy
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.probability.moments import Mean
from callrm.scenario.loading import load as load_scenario

ROOMS, SAMPLE_LOAD = 40, 1.15
BETTER_ROOMS = {"STE": (5, 1.25), "SEA": (12, 1.05)}
"""By code, the rooms and the least rate, as a multiple of the channel's."""
FIRST, EXPORTED = date(2024, 4, 1), date(2026, 5, 31)
SEGMENTS: dict[str, Any] = {
    "Tour": {
        "demand": {"distribution": "negative_binomial", "mean": 3.2, "beta": 0.3},
        "rate": 80,
        "rate_sd": 8,
        "nights": {2: 0.3, 3: 0.3, 4: 0.2, 7: 0.2},
        "party": {1: 0.7, 2: 0.3},
        "lead": [[0, 0], [14, 0.03], [60, 0.4], [150, 1]],
        "cancels": [[0, 0.02], [14, 0.1], [150, 0.45]],
    },
    "Web": {
        "demand": {"distribution": "negative_binomial", "mean": 8, "beta": 0.3},
        "rate": 120,
        "rate_sd": 25,
        "nights": {1: 0.35, 2: 0.35, 3: 0.2, 4: 0.1},
        "lead": [[0, 0.04], [7, 0.25], [30, 0.65], [100, 1]],
        "cancels": [[0, 0.04], [7, 0.14], [100, 0.4]],
    },
    "Direct": {
        "demand": {"distribution": "negative_binomial", "mean": 4.5, "beta": 0.3},
        "rate": 175,
        "rate_sd": 30,
        "nights": {1: 0.65, 2: 0.35},
        "lead": [[0, 0.2], [3, 0.55], [21, 1]],
        "cancels": [[0, 0.05], [21, 0.15]],
    },
}


def calendar_day(day: date, load: float) -> dict[str, Any]:
    """High in late July, and on Fridays and Saturdays."""
    season = np.cos(2 * np.pi * (day - date(2024, 7, 25)).days / 365.25)
    level = load * (1 + 0.35 * season) * (1.25 if day.weekday() in (4, 5) else 0.9)
    return {
        "demand": {name: each["demand"]["mean"] * level for name, each in SEGMENTS.items()},
        "rate": {name: each["rate"] * (1 + 0.2 * season) for name, each in SEGMENTS.items()},
    }


def truth(today: date, first: date, last: date, load: float = 1.0) -> HotelProblem:
    days = (first + timedelta(n) for n in range((last - first).days + 1))
    return HotelProblem(
        rooms=ROOMS,
        today=today,
        first_arrival=first,
        last_arrival=last,
        walk_cost=300,
        segments=SEGMENTS,
        calendar={day: calendar_day(day, load) for day in days},
    )


def requests(seed: int, load: float = 1.0, years: int = 3) -> list[tuple[Any, ...]]:
    """In order, each with its time and dates as ordinals. The first arrivals are on `FIRST`."""
    rng, found = np.random.default_rng(seed), []
    for year in range(years):
        first = FIRST + timedelta(365 * year)
        today = first - timedelta(150)
        stays = draw(Hotel.of(truth(today, first, first + timedelta(364), load)), rng, 1).stays
        fields = ["time", "arrival", "nights", "rooms", "segment", "price", "cancels_on"]
        for time, arrival, nights, rooms, segment, price, cancels_on in stays[fields].tolist():
            dates = (each + today.toordinal() for each in (time, arrival, cancels_on))
            found.append((*dates, nights, rooms, list(SEGMENTS)[segment], price / nights))
    return sorted(found)


def log_text(asked: list[tuple[Any, ...]], limit: float = ROOMS, exported: date = EXPORTED) -> str:
    """What a hotel logs that takes every request, up to a `limit` of rooms on the books."""
    books, leaving = np.zeros(2000), dict[int, list[tuple[slice, int]]]()
    lines, today = ["Booked,Arrival,Nights,Rooms,Channel,Rate,Cancelled on"], int(asked[0][0])
    for time, arrival, cancels_on, nights, rooms, channel, rate in asked:
        for day in range(today, int(time)):
            for own, freed in leaving.pop(day, ()):
                books[own] -= freed
        today, own = (
            int(time),
            slice(arrival - FIRST.toordinal(), arrival - FIRST.toordinal() + nights),
        )
        if today <= exported.toordinal() and books[own].max() + rooms <= limit:
            books[own] += rooms
            leaving.setdefault(cancels_on, []).append((own, rooms))
            left = date.fromordinal(cancels_on) if cancels_on <= exported.toordinal() else ""
            dates = ",".join(str(date.fromordinal(day)) for day in (today, arrival))
            lines.append(f"{dates},{nights},{rooms},{channel},{rate:.0f},{left}")
    return "\n".join([*lines, ""])


def share_of_the_truth(description: Path, load: float, samples: int) -> Mean:
    """What the policy fitted from a log earns in the next summer, over what the truth's does."""
    today = EXPORTED + timedelta(1)
    scenario = load_scenario(callrm.fit(description, end=today + timedelta(119)).scenario)
    fitted: Any = scenario.template.problem(next(scenario.runs()))
    bookings = {
        name: each.model_copy(update={"segment": each.segment.split()[0]})
        for name, each in fitted.bookings.items()
    }
    real = Hotel.of(truth(today, today, fitted.last_arrival, load).but(bookings=bookings))
    own, drawn = Hotel.of(fitted), draw(real, np.random.default_rng(1), samples)
    stays = drawn.stays.copy()
    leads = stays["arrival"] - stays["time"].astype(int)
    for number, name in enumerate(fitted.segments):
        channel, first, last = re.fullmatch(r"(\w+)(?: (\d+)(?:-(\d+))?.*)?", name).groups()
        is_own = drawn.stays["segment"] == list(SEGMENTS).index(channel)
        stays["segment"][is_own & (int(first or 0) <= leads) & (leads <= int(last or 999))] = number
    stays["segment"][stays["time"] < 0] = np.tile(own.on_hand["segment"], samples)
    best = run(hurdle_policy(real), drawn).revenue
    share = Mean()
    share.add(
        1 + (run(hurdle_policy(own), drawn._replace(stays=stays)).revenue - best) / best.mean()
    )
    return share


def with_room_types(text: str) -> str:
    """Adds a column to a log. Those who pay most have the better rooms, while there are any."""
    header, *rows = text.splitlines()
    held, lines = {code: np.zeros(2000) for code in BETTER_ROOMS}, [f"{header},Room type"]
    for row in rows:
        _, arrival, nights, rooms, channel, rate, cancelled = row.split(",")
        day, chosen = date.fromisoformat(arrival), "STD"
        own = slice((day - FIRST).days, (day - FIRST).days + int(nights))
        for code, (count, least) in BETTER_ROOMS.items():
            pays = float(rate) > least * calendar_day(day, 1)["rate"][channel]
            if chosen == "STD" and pays and held[code][own].max() + int(rooms) <= count:
                held[code][own] += 0 if cancelled else int(rooms)
                chosen = code
        lines.append(f"{row},{chosen}")
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    log = with_room_types(log_text(requests(0, SAMPLE_LOAD)))
    print(f"Synthetic sample: no real hotel or guest\n{log}", end="")
