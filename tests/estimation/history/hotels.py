"""Clean synthetic exports of hotels that differ in size, history, seasons and groups."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

EXPORTED = date(2026, 4, 30)
DESCRIPTION = """\
model: hotel
history: log.csv
columns: {date: Arrival, fare: Rate, booked: Booked, nights: Nights, seats: Rooms,
  cancelled: Status, cancelled_on: Cxl, id: Ref}
capacity: %d
walk_cost: 300
"""


def clean_log(seed=0, rooms=12, days=120, season=0.0, groups=0.0, lead=25, is_seasonal=False):
    """A hotel that takes what fits. A `season` is the amplitude of the logarithm of demand."""
    rng = np.random.default_rng(seed)
    arrivals = np.arange(-days, 365)
    summer = np.cos(2 * np.pi * (arrivals / 365.25 - rng.random()))
    demand = 0.36 * rooms * np.exp(season * summer) * (summer > -0.3 if is_seasonal else 1)
    arrivals = np.repeat(arrivals, rng.poisson(demand / (1 + groups * max(rooms / 5, 2))))
    is_group = rng.random(len(arrivals)) < groups
    sizes = np.where(is_group, rng.integers(2, max(rooms * 2 // 5, 3), len(arrivals)), 1)
    leads = rng.exponential(lead * (1 + 3 * is_group)).astype(int).clip(max=500)
    nights, booked = rng.integers(1, 4, len(arrivals)), arrivals - leads
    cancels = np.where(rng.random(len(leads)) < 0.15, booked + rng.integers(0, leads + 1), 999)
    free, rows = np.full(days + 370, rooms), []
    for n in np.argsort(booked, kind="stable"):
        own = slice(arrivals[n] + days, arrivals[n] + days + nights[n])
        if booked[n] <= 0 and free[own].min() >= sizes[n]:
            free[own] -= sizes[n] * (cancels[n] > 0)
            rows.append(n)
    dates = np.array([str(EXPORTED + timedelta(day)) for day in range(-days - 500, 365)])
    made, arrival, left = (
        dates[e[rows].clip(max=364) + days + 500] for e in (booked, arrivals, cancels)
    )
    is_cancelled = cancels[rows] <= 0
    return pd.DataFrame(
        {
            "Ref": [f"R{n}" for n in range(len(rows))],
            "Booked": made,
            "Arrival": arrival,
            "Nights": nights[rows],
            "Rooms": sizes[rows],
            "Rate": rng.integers(70, 130, len(rows)),
            "Cxl": np.where(is_cancelled, left, ""),
            "Status": np.where(is_cancelled, "Cancelled", "Confirmed"),
        }
    )


def saved(log, rooms=12, lines=""):
    log.to_csv("log.csv", index=False)
    Path("log.yaml").write_text(DESCRIPTION % rooms + lines)
    return Path("log.yaml")


def later(dates, days):
    return (pd.to_datetime(dates) + pd.to_timedelta(days, "D")).dt.strftime("%Y-%m-%d")
