"""Synthetic booking history, from known parameters.

`python -m tests.synthetic` writes the samples in configs/samples again.
"""

import csv
import datetime
import math

import numpy as np
from openpyxl import Workbook

from callrm.resources import CONFIGS

TITLE = "Synthetic sample: no real airline or flight"
HEADERS = [
    *("flight", "date", "capacity", "low_fare", "high_fare", "low_bookings", "high_bookings"),
    *("low_limit", "high_closed", "recall_price", "callable_bookings"),
]
# capacity, fares, low-fare limit, (mean, beta) of low and of high demand, recall prices offered
FLIGHTS = {
    "XX101": (100, (150, 300), 65, (64, 2), (36, 6), (170, 200, 230, 260)),
    "XX205": (150, (90, 240), 105, (102, 3), (45, 8), (110, 140, 170, 200)),
    "XX318": (180, (120, 380), 135, (130, 0), (44, 0), ()),
}


def draw(rng, mean, beta, size=None):
    if beta:
        return rng.negative_binomial(mean / beta, 1 / (1 + beta), size)
    return rng.poisson(mean, size)


def true_participation(price, fares):
    return 0.8 * (price - fares[0]) / (fares[1] - fares[0])


def departures(count, seed=1):
    rng = np.random.default_rng(seed)
    for name, (capacity, fares, limit, low, high, prices) in FLIGHTS.items():
        for week in range(count):
            sold = min(int(draw(rng, *low)), limit)
            asking = int(draw(rng, *high))
            price = prices[week // 2 % len(prices)] if prices and week % 2 else None
            granted = int(rng.binomial(sold, true_participation(price, fares))) if price else None
            date = datetime.date(2025, 1, 6) + datetime.timedelta(weeks=week)
            room = capacity - sold
            row = (name, date.isoformat(), capacity, *fares, sold, min(asking, room), limit)
            yield [*row, "yes" if asking >= room else "no", price, granted]


LOG_TITLE = "Synthetic sample: no real hotel or guest"
LOG_HEADERS = ["Property", "Check-in", "Nights", "Rooms", "Channel", "Rate", "Status"]
FIRST_NIGHT, LAST_NIGHT = datetime.date(2023, 11, 1), datetime.date(2025, 12, 31)
# Rooms, the low fare's limit, and for each fare: its rate, mean, beta, the factors of the weekdays
# from Monday, the season's amplitude in logarithms, and the growth in a year.
INNS = {
    "Harbour": (
        (40, 28),
        (70, 20, 1.0, (1, 1, 1, 1, 1, 1, 1), 0.25, 0.0),
        (150, 14, 1.5, (0.8, 0.8, 0.8, 0.9, 1.4, 1.5, 0.8), 0.35, 0.1),
    ),
    "Station": (
        (30, 20),
        (60, 16, 0.5, (0.9, 0.9, 0.9, 0.9, 1.2, 1.3, 0.9), 0.0, 0.0),
        (110, 11, 1.0, (1.2, 1.4, 1.4, 1.2, 0.6, 0.6, 0.6), 0.0, 0.0),
    ),
}
CHANNELS = ("Group", "Tour"), ("Direct", "Web")


def summer(night):
    return math.cos(2 * math.pi * (night - datetime.date(2024, 7, 20)).days / 365.25)


def true_mean(fare, night):
    _, mean, _, weekdays, season, growth = fare
    years = (night - datetime.date(2025, 1, 1)).days / 365.25
    return mean * weekdays[night.weekday()] * math.exp(season * summer(night) + growth * years)


def true_rate(fare, night):
    return fare[0] * math.exp(fare[4] / 2 * summer(night))


def nights(first=FIRST_NIGHT, last=LAST_NIGHT):
    return [first + datetime.timedelta(days) for days in range((last - first).days + 1)]


def rooms_sold(rng, inn):
    """At each fare, by night. The low fare books first, and both can sell out."""
    (capacity, limit), *fares = INNS[inn]
    low, high = (draw(rng, np.array([true_mean(f, n) for n in nights()]), f[2]) for f in fares)
    low = np.minimum(low, limit)
    return low, np.minimum(high, capacity - low)


def stays(rng, sold):
    """The first night, nights and rooms of stays that fill exactly what was `sold`."""
    free = list(sold)
    for first in range(len(free)):
        while free[first]:
            rooms, wish = min(rng.integers(1, 4), free[first]), rng.integers(1, 7)
            length = 0
            while length < wish and first + length < len(free) and free[first + length] >= rooms:
                free[first + length] -= rooms
                length += 1
            yield FIRST_NIGHT + datetime.timedelta(first), length, int(rooms)


def bookings(seed=1):
    rng, rows = np.random.default_rng(seed), []
    for inn, (_, *fares) in INNS.items():
        for fare, channels, sold in zip(fares, CHANNELS, rooms_sold(rng, inn), strict=True):
            for night, length, rooms in stays(rng, sold):
                rate = round(true_rate(fare, night) * rng.uniform(0.9, 1.1))
                row = [inn, night, length, rooms, str(rng.choice(channels)), rate]
                rows += [[*row, "Stayed"]] + [[*row, "Cancelled"]] * (rng.random() < 0.08)
    return [
        [inn, f"{night:%d/%m/%Y}", *rest] for inn, night, *rest in sorted(rows, key=lambda r: r[1])
    ]


def contents(history):
    """A history's departures as plain data, for comparing."""
    return {
        name: [
            np.nan_to_num(a).tolist() for a in (d.days, d.capacity, *d.low, *d.high, d.callables)
        ]
        for name, d in history.flights.items()
    }


def write_csv(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    write_csv(CONFIGS / "samples" / "bookings.csv", [[LOG_TITLE], LOG_HEADERS, *bookings()])
    rows = [[TITLE], HEADERS, *departures(52)]
    write_csv(CONFIGS / "samples" / "history.csv", rows)
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.save(CONFIGS / "samples" / "history.xlsx")
