"""Synthetic booking history, from known parameters.

`python -m tests.synthetic` writes the sample in configs/samples again.
"""

import csv
import datetime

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


if __name__ == "__main__":
    rows = [[TITLE], HEADERS, *departures(52)]
    with (CONFIGS / "samples" / "history.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.save(CONFIGS / "samples" / "history.xlsx")
