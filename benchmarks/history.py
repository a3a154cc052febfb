"""`fit` and `backtest` on two real hotels, and on long synthetic logs.

The hotels are those of Antonio, de Almeida and Nunes, "Hotel booking demand datasets", Data in
Brief 22, 2019 (CC BY 4.0). CALLRM_DATA names a folder with hotel_bookings.csv or .csv.xz.
"""

import lzma
import os
import shutil
import sys
import warnings
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import holidays
import numpy as np
from pandas import DataFrame

import callrm
from benchmarks.harness import CALLRM, memory, process, verdict, within

HOTELS = """\
history: hotel_bookings.csv
columns:
  flight: hotel
  date: [arrival_date_year, arrival_date_month, arrival_date_day_of_month]
  nights: [stays_in_weekend_nights, stays_in_week_nights]
  fare: adr
  cancelled: is_canceled
low: {market_segment: [Groups, Offline TA/TO]}
capacity: {City Hotel: 226, Resort Hotel: 187}
"""
FIRST_TRIED = "2016-09-01"
LEAST_SCORES = {"City Hotel": -10.26, "Resort Hotel": -9.54}
UNUSED_COLUMNS = 25


def run() -> list[bool]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        if not fetch_hotels(folder):
            print("skipped the hotels: set CALLRM_DATA to a folder with hotel_bookings.csv[.xz]")
            return _long_logs(folder)
        return [*_hotel_speed(folder), *_hotel_quality(folder), *_long_logs(folder)]


def fetch(name: str, folder: Path) -> bool:
    """Copies or unpacks that file from under CALLRM_DATA into the folder, if it is there."""
    given = os.environ.get("CALLRM_DATA")
    for pattern, opener in ((name, open), (f"{name}.xz", lzma.open)):
        if given and (source := next(Path(given).rglob(pattern), None)):
            with opener(source, "rb") as data, (folder / name).open("wb") as copy:
                shutil.copyfileobj(data, copy)
            return True
    return False


def fetch_hotels(folder: Path) -> bool:
    (folder / "hotels.yaml").write_text(HOTELS)
    return fetch("hotel_bookings.csv", folder)


def pandas_seconds(folder: Path) -> float:
    """The baseline: a process that only reads the hotels' file."""
    reading = "import pandas, sys; pandas.read_csv(sys.argv[1])"
    return process([sys.executable, "-c", reading, folder / "hotel_bookings.csv"]).seconds


def _hotel_speed(folder: Path) -> list[bool]:
    baseline = pandas_seconds(folder)
    fit = [*CALLRM, "fit", folder / "hotels.yaml", "--out", folder / "fitted.yaml"]
    backtest = [*CALLRM, "backtest", folder / "hotels.yaml", "--from", FIRST_TRIED]
    commands = [
        ("fit of the hotels", fit, 3, 10),
        ("their forecast for a year", [*fit, "--from", "2017-09-01", "--to", "2018-08-31"], 3, 10),
        ("their year's backtest, with its page", [*backtest, "--out", folder / "page.html"], 1, 60),
    ]
    return [
        within(f"{what}, against reading with pandas", process(command, n).seconds, baseline, most)
        for what, command, n, most in commands
    ]


def _hotel_quality(folder: Path) -> list[bool]:
    with warnings.catch_warnings(action="ignore", category=callrm.ScenarioWarning):
        plain, with_holidays = (
            callrm.backtest(folder / "hotels.yaml", FIRST_TRIED, overrides=keys)
            for keys in ({}, {"holidays": "PT"})
        )
    verdicts = [_on_holidays(hotel, plain.table, with_holidays.table) for hotel in LEAST_SCORES]
    for row in plain.summary.to_dict("records"):
        hotel, score, least = row["flight"], row["log_score"], LEAST_SCORES[row["flight"]]
        figures = f"{score:.2f}, at least {least} (pooled {row['pooled_log_score']:.2f})"
        verdicts.append(verdict(score >= least, f"{hotel}, log score", figures))
        for side in ("low", "high"):
            held, claim = row[f"{side}_held"], f"{hotel}, 90% intervals of the {side} fare"
            verdicts.append(verdict(0.85 <= held <= 0.95, claim, f"held {held:.1%}, 85% to 95%"))
    return verdicts


def _on_holidays(hotel: str, *tables: DataFrame) -> bool:
    """The backtest's rows without the holidays and with them, on each holiday and its eve."""
    days = holidays.country_holidays("PT", years=(2016, 2017))
    nights = [str(day - timedelta(back)) for day in days for back in (0, 1)]
    own = [table[table.flight == hotel] for table in tables]
    special = [table[table.date.isin(nights)] for table in own]
    errors = [
        (abs(t.low_bookings - t.low_mean) + abs(t.high_bookings - t.high_mean)).mean()
        for t in special
    ]
    before, after = (table.log_score.mean() for table in own)
    figures = (
        f"{before:.3f} to {after:.3f}, no worse. On {len(special[0])} holidays and eves: "
        f"{special[0].log_score.mean():.2f} to {special[1].log_score.mean():.2f}, and the absolute "
        f"errors of both fares from {errors[0]:.1f} to {errors[1]:.1f} rooms"
    )
    return verdict(after >= before, f"{hotel}, log score with holidays", figures)


def _long_logs(folder: Path) -> list[bool]:
    short, long = (
        process([*CALLRM, "fit", _synthetic_log(folder, rows), "--out", folder / "x.yaml"], repeats)
        for rows, repeats in ((200_000, 3), (2_000_000, 2))
    )
    return [
        within("fit of 2,000,000 bookings, against 200,000", long.seconds, short.seconds, 11),
        memory("fit of 2,000,000 bookings", long, 2000),
    ]


def _synthetic_log(folder: Path, rows: int) -> Path:
    """As wide as the hotels' file, with a hotel for each 50,000 rows."""
    rng = np.random.default_rng(0)
    dates = [date(2023, 1, 1) + timedelta(days) for days in range(730)]
    ranges = ((0, rows // 50_000), (0, 730), (1, 6), (5000, 20_000), (0, 4), (0, 3))
    columns = zip(*(rng.integers(*each, rows).tolist() for each in ranges), strict=True)
    rest = "".join(f",note{number % 7}" for number in range(UNUSED_COLUMNS))
    with (folder / "log.csv").open("w") as file:
        file.write("booking,flight,date,nights,fare,cancelled,channel")
        file.write("".join(f",other {number}" for number in range(UNUSED_COLUMNS)) + "\n")
        for number, (hotel, day, nights, cents, fate, channel) in enumerate(columns):
            fare, kind = (cents / 200, "Group") if channel == 0 else (cents / 100, "Web")
            booking = f"B{number},H{hotel},{dates[day]},{nights},{fare:.2f},{int(fate == 0)},{kind}"
            file.write(booking + rest + "\n")
    (folder / "log.yaml").write_text("history: log.csv\nlow: {channel: [Group]}\ncapacity: 190\n")
    return folder / "log.yaml"
