"""Dated forecasts as a table, and as a scenario with its spreadsheet of cases."""

import json
from statistics import fmean

import yaml

from callrm.estimation.forecast.dated import BASE, FlightForecast
from callrm.estimation.forecast.effects import EVENTS, HOLIDAYS, LEVEL, SEASON, WEEKDAY
from callrm.estimation.forecast.pooled import Fitted
from callrm.estimation.forecast.review import forecast_range, history_range, months
from callrm.estimation.history.description import Description
from callrm.models.exhibits import Listing
from callrm.models.protocol import Row
from callrm.output.formats import terminal
from callrm.output.formats.tables import to_csv
from callrm.output.histories.estimates import heading, quoted
from callrm.words import Words

_SIDES = ("low", "high")
_FEW_FLIGHTS, _MOST_MONTHS = 3, 13


def forecast_rows(fitted: Fitted[FlightForecast]) -> list[Row]:
    return [
        {
            "flight": flight.name,
            "date": case.date,
            "capacity": case.capacity,
            **{f"{s}_{key}": v for s in _SIDES for key, v in getattr(case, s)._asdict().items()},
        }
        for flight in fitted.flights
        for case in flight.cases
    ]


def forecasts_table(fitted: Fitted[FlightForecast], keys: Description, words: Words) -> str:
    """Returns the demand, the fares beside the history's, and for a few flights each month."""
    effects = [WEEKDAY, SEASON, LEVEL]
    effects += [name for name in (HOLIDAYS, EVENTS) if getattr(keys, name)]
    rows: list[Row] = []
    for flight in fitted.flights:
        for side, kept in zip(_SIDES, flight.effects, strict=True):
            means = [getattr(case, side).mean for case in flight.cases]
            row: Row = {words.service: flight.name, words.fare: side, "dates": len(means)}
            row |= {"mean": fmean(means), "lowest": min(means), "highest": max(means)}
            rows.append(row | {e: "yes" if e in kept else "left out" for e in effects})
    key = (
        f"Forecast demand in {words.seat}s: the mean over the dates, and the lowest and highest "
        "date. The other columns say which patterns the forecast uses; one that the history does "
        "not show clearly is left out. Level is a lasting rise or fall in demand."
    )
    listings = [_fares(fitted, words)]
    listings += [_months(fitted, words)] if len(fitted.flights) <= _FEW_FLIGHTS else []
    demand = terminal.fit_table(rows, [words.service], list(rows[0])) + terminal.paragraphs([key])
    return "\n".join([demand, *map(terminal.listing, listings)])


def _fares(fitted: Fitted[FlightForecast], words: Words) -> Listing:
    """Returns the table of forecast fares beside those of the history."""
    headings = [words.service, words.fare, "average", "lowest", "highest"]
    headings += [f"history's {name}" for name in headings[2:]]
    rows = [
        (
            flight.name,
            side,
            *map(_amount, (*forecast_range(flight.cases, side), *history_range(flight.past, side))),
        )
        for flight in fitted.flights
        for side in _SIDES
    ]
    caption = (
        f"The forecast {words.fare}s, beside the {words.fare}s of the "
        f"past {words.departure}s that were used."
    )
    return Listing("", dict(zip(headings, zip(*rows, strict=True), strict=True)), caption)


def _months(fitted: Fitted[FlightForecast], words: Words) -> Listing:
    """Returns the table of each month's forecast beside an earlier year's bookings."""
    headings = [words.service, "month", f"{words.departure}s", "demand", f"average {words.fare}"]
    headings += ["earlier year", "its bookings", f"its average {words.fare}"]
    rows = [
        (
            *(flight.name, each.month, each.dates, _amount(each.demand, 0), _amount(each.fare)),
            *(
                each.earlier_year or "",
                _amount(each.earlier_bookings, 0),
                _amount(each.earlier_fare),
            ),
        )
        for flight in fitted.flights
        for each in months(flight.cases, flight.past)[:_MOST_MONTHS]
    ]
    caption = (
        f"Each month's forecast demand at both {words.fare}s, in {words.seat}s summed over its "
        f"{words.departure}s, beside the bookings on the same dates of an earlier year. Demand "
        "includes customers who would be turned away, so it can exceed the capacity."
    )
    return Listing("", dict(zip(headings, zip(*rows, strict=True), strict=True)), caption)


def _amount(value: float | None, decimals: int = 2) -> str:
    return "" if value is None else f"{value:,.{decimals}f}"


def scenario_text(
    fitted: Fitted[FlightForecast], source: str, cautions: list[str], sheet: str, words: Words
) -> str:
    """Returns the YAML of a dated fit, whose cases are in the spreadsheet `sheet`."""
    classes = yaml.safe_dump({s: BASE[s] for s in _SIDES}, sort_keys=False, default_flow_style=None)
    cases = (
        f"cases: {quoted(sheet)}  # A row for each {words.service} and date; "
        "keep it beside this file."
    )
    lines = heading(fitted, f"Forecast from {source}", cautions, words)
    return "\n".join([*lines, classes + cases]) + "\n"


def cases_text(fitted: Fitted[FlightForecast]) -> str:
    """Returns the CSV file with a case for each flight and date."""
    return to_csv(
        [
            {
                "flight": flight.name,
                "date": case.date,
                **{key: json.dumps(value) for key, value in case.overrides().items()},
            }
            for flight in fitted.flights
            for case in flight.cases
        ]
    )
