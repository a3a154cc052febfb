"""Every season of four real hotels, replayed: the opportunity, and the errors of the forecasts.

CALLRM_DATA names a folder with the two Portuguese hotels of `benchmarks.history`, and with
hotel_7.csv and hotel_8.csv, which may be packed with xz or lie in a folder `blastness`. Those are
two Italian hotels that Blastness published in the repository
CCT-Dublin/capstone-project-feb-2024-pt-giorgiozoppi (CC BY 4.0).
"""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pandas as pd

import callrm
from benchmarks.harness import verdict
from benchmarks.history import FIRST_TRIED, fetch
from benchmarks.hotel_history import HOTELS

ITALIAN = """\
model: hotel
history: {file}
columns:
  date: Arrivo
  checkout: Partenza
  fare: Totale originale
  booked: Data acquisto
  cancelled: Status
  cancelled_on: Data Ultima Modifica/Cancellazione
  segment: Canale
fare_covers: [nights]
capacity: {rooms}
walk_cost: 500
premium: 0.3
"""
AHEAD = (7, 14, 28, 56)


class Source(NamedTuple):
    file: str
    description: str
    seasons: list[tuple[str, str]]


def _italian(file: str, rooms: int, years: range, first: str, last: str) -> Source:
    seasons = [(f"{year}-{first}", f"{year}-{last}") for year in years]
    return Source(file, ITALIAN.format(file=file, rooms=rooms), seasons)


SOURCES = (
    Source(
        "hotel_bookings.csv", HOTELS, [("2016-03-01", "2016-08-31"), (FIRST_TRIED, "2017-08-31")]
    ),
    _italian("hotel_7.csv", 31, range(2013, 2023), "01-01", "12-31"),
    _italian("hotel_8.csv", 27, range(2014, 2024), "04-01", "09-30"),
)


def run() -> list[bool]:
    warnings.simplefilter("ignore", callrm.ScenarioWarning)
    verdicts = []
    with TemporaryDirectory() as name:
        for source in SOURCES:
            if not fetch(source.file, Path(name)):
                print(f"skipped {source.file}: set CALLRM_DATA to a folder that holds it")
                continue
            (description := Path(name, "hotel.yaml")).write_text(source.description)
            seasons = pd.concat(_season(description, *dates) for dates in source.seasons)
            for hotel, own in seasons.groupby("flight"):
                verdicts += _pooled(str(hotel), own)
    return verdicts


def _season(description: Path, first: str, last: str) -> pd.DataFrame:
    """A row for each hotel, with the nights that were scored, and those that had a last year."""
    done = callrm.backtest(description, first, last, capacity=0.8, overrides={"notice": 0})
    scored = done.table[done.table.forecast_28.notna()].groupby("flight")
    counts = scored.last_year_occupancy.agg(scored="size", repeated="count")
    return done.summary.join(counts, on="flight").assign(season=first)


def _pooled(hotel: str, seasons: pd.DataFrame) -> list[bool]:
    shown = seasons.set_index("season").filter(regex="^(opportunity|(pickup_|rate_)?error_(28|56))")
    print(f"\n{hotel}\n{shown.astype(float).round(3).to_string()}")
    gain, most = (
        (seasons[name] - seasons.first_come_revenue).sum()
        for name in ("base_revenue", "hindsight_revenue")
    )
    figures = f"{gain:,.0f} of {most:,.0f}, or {gain / most:.1%}"
    verdicts = [verdict(gain >= 0, f"{hotel}, pooled opportunity", figures)]

    def mean(column: str) -> float:
        known = seasons[seasons[column].notna()]
        weights = known.scored if column.startswith(("error", "pickup")) else known.repeated
        return float(known[column] @ weights / weights.sum())

    for days in AHEAD:
        ours, pickup, last_year, rate, last_rate = (
            mean(f"{name}error_{days}")
            for name in ("", "pickup_", "last_year_", "rate_", "last_year_rate_")
        )
        rooms = f"{ours:.3f} rooms, pickup's {pickup:.3f}, last year's {last_year:.3f}"
        rates = f"{rate:.1%}, last year's {last_rate:.1%}"
        verdicts += [
            verdict(ours <= min(pickup, last_year), f"Occupancy {days} days ahead", rooms),
            verdict(rate <= last_rate, f"Rates {days} days ahead", rates),
        ]
    return verdicts
