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
from callrm.output.formats.words import Words
from callrm.output.histories.estimates import heading, quoted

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


def forecasts_table(fitted: Fitted[FlightForecast], keys: Description, say: Words) -> str:
    """The demand, the fares beside the history's, and for a few flights each month."""
    effects = [WEEKDAY, SEASON, LEVEL]
    effects += [name for name in (HOLIDAYS, EVENTS) if getattr(keys, name)]
    rows: list[Row] = []
    for flight in fitted.flights:
        for side, kept in zip(_SIDES, flight.effects, strict=True):
            means = [getattr(case, side).mean for case in flight.cases]
            row: Row = {say("flight"): flight.name, say("fare"): side, "dates": len(means)}
            row |= {"mean": fmean(means), "lowest": min(means), "highest": max(means)}
            rows.append(row | {e: "yes" if e in kept else "left out" for e in effects})
    key = (
        "Forecast demand in seats: the mean over the dates, and the lowest and highest date. The "
        "other columns say which patterns the forecast uses; one that the history does not show "
        "clearly is left out. Level is a lasting rise or fall in demand."
    )
    listings = [_fares(fitted, say)]
    listings += [_months(fitted, say)] if len(fitted.flights) <= _FEW_FLIGHTS else []
    demand = terminal.fitted(rows, [say("flight")], list(rows[0])) + terminal.paragraphs([say(key)])
    return "\n".join([demand, *map(terminal.listing, listings)])


def _fares(fitted: Fitted[FlightForecast], say: Words) -> Listing:
    headings = ["flight", "fare", "average", "lowest", "highest"]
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
    caption = "The forecast fares, beside the fares of the past departures that were used."
    return Listing(
        "", dict(zip(map(say, headings), zip(*rows, strict=True), strict=True)), say(caption)
    )


def _months(fitted: Fitted[FlightForecast], say: Words) -> Listing:
    headings = ["flight", "month", "departures", "demand", "average fare"]
    headings += ["earlier year", "its bookings", "its average fare"]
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
        "Each month's forecast demand at both fares, in seats summed over its departures, beside "
        "the bookings on the same dates of an earlier year. Demand includes customers who would be "
        "turned away, so it can exceed the capacity."
    )
    return Listing(
        "", dict(zip(map(say, headings), zip(*rows, strict=True), strict=True)), say(caption)
    )


def _amount(value: float | None, decimals: int = 2) -> str:
    return "" if value is None else f"{value:,.{decimals}f}"


def scenario_text(
    fitted: Fitted[FlightForecast], source: str, cautions: list[str], sheet: str, say: Words
) -> str:
    classes = yaml.safe_dump({s: BASE[s] for s in _SIDES}, sort_keys=False, default_flow_style=None)
    cases = f"cases: {quoted(sheet)}  # A row for each flight and date; keep it beside this file."
    lines = heading(fitted, f"Forecast from {source}", cautions, say)
    return "\n".join([*lines, classes + cases]) + "\n"


def cases_text(fitted: Fitted[FlightForecast]) -> str:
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
