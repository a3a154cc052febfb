"""Dated forecasts as a table, and as a scenario with its spreadsheet of cases."""

import json
from statistics import fmean

import yaml

from callrm.estimation.forecast.dated import BASE, FlightForecast
from callrm.estimation.forecast.effects import LEVEL, SEASON, WEEKDAY
from callrm.estimation.forecast.pooled import Fitted
from callrm.models.protocol import Row
from callrm.output.formats import terminal
from callrm.output.formats.tables import to_csv
from callrm.output.histories.estimates import heading, quoted

_SIDES = ("low", "high")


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


def forecasts_table(fitted: Fitted[FlightForecast]) -> str:
    rows: list[Row] = []
    for flight in fitted.flights:
        for side, effects in zip(_SIDES, flight.effects, strict=True):
            means = [getattr(case, side).mean for case in flight.cases]
            row: Row = {"flight": flight.name, "fare": side, "dates": len(means)}
            row |= {"mean": fmean(means), "lowest": min(means), "highest": max(means)}
            row |= {e: "yes" if e in effects else "left out" for e in (WEEKDAY, SEASON, LEVEL)}
            rows.append(row)
    key = (
        "Mean demand over the dates, with that of the lowest and the highest date. An effect that "
        "the history does not support is left out."
    )
    return f"{terminal.fitted(rows, ['flight'], list(rows[0]))}\n{terminal.paragraphs([key])}"


def scenario_text(
    fitted: Fitted[FlightForecast], source: str, cautions: list[str], sheet: str
) -> str:
    classes = yaml.safe_dump({s: BASE[s] for s in _SIDES}, sort_keys=False, default_flow_style=None)
    cases = f"cases: {quoted(sheet)}  # A row for each flight and date; keep it beside this file."
    return (
        "\n".join([*heading(fitted, f"Forecast from {source}", cautions), classes + cases]) + "\n"
    )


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
