"""From a history to a scenario."""

from collections.abc import Mapping
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from callrm.commands.histories import opening
from callrm.commands.request import Tell
from callrm.errors import Fault, InputError, missing, too_large, warn
from callrm.estimation.forecast.dated import forecast_history
from callrm.estimation.forecast.pooled import fit_history
from callrm.estimation.history.departures import iso
from callrm.estimation.history.description import Described, read_description
from callrm.estimation.history.reader import read_history
from callrm.estimation.history.understood import History
from callrm.models.protocol import Row
from callrm.output.formats.files import check_destination
from callrm.output.histories import estimates, forecasts, understood
from callrm.output.histories.keeping import write_fitted
from callrm.scenario.runs import MOST_RUNS

_MOST_DAYS = 3660


class Estimated(NamedTuple):
    scenario: str
    sheets: dict[str, str]
    """The spreadsheets that go beside it, by name."""
    rows: list[Row]
    printout: str
    left_out: list[Fault]


def _cases_path(out: Path) -> Path:
    return out.with_suffix(".cases.csv")


def check_order(start: date | None, end: date | None) -> None:
    if start and end and end < start:
        raise InputError(Fault("", "--to", f"must not be before --from ({start}), got {end}"))


def fit(
    source: Path,
    out: Path | None,
    tell: Tell,
    overrides: Mapping[str, Any] | None = None,
    start: date | None = None,
    end: date | None = None,
) -> Estimated:
    """Estimates a scenario from a history, and writes any `out`.

    A two-fare scenario has a case for each date up to `end`, and is pooled if there is none.
    The `start` is by default the day after the history. For the hotel model it is today.
    """
    check_order(start, end)
    described = read_description(source, overrides)
    if start and not (end or described.keys.model):
        raise InputError(Fault.of("", "--to", missing("give the last date to forecast")))
    if out:
        check_destination(out, (".yaml", ".yml"), described.files)
    if described.keys.model:
        done = _hotel(described, start, end, out)
    else:
        done = _dated(described, start, end, out) if end else _pooled(described)
    if out:
        sheets = {out.with_name(name): text for name, text in done.sheets.items()}
        for path in sheets:
            check_destination(path, (".csv",), described.files)
        for path, copy in write_fitted(out, done.scenario, sheets).items():
            tell(_about_edits(path, copy, is_hotel=bool(described.keys.model)))
    return done


def _hotel(
    described: Described, start: date | None, end: date | None, out: Path | None
) -> Estimated:
    """Returns the hotel model's scenario, as of `start`."""
    from callrm.estimation.hotel.fitting import fit_properties
    from callrm.estimation.hotel.horizon import find_horizon
    from callrm.estimation.hotel.stays import read_hotel_log
    from callrm.output.histories import hotel_scenario

    today, last = (day.toordinal() if day else None for day in (start, end))
    read = partial(read_hotel_log, check=partial(find_horizon, today=today, last=last))
    with opening(described, read) as (log, cautions):
        fitted = fit_properties(log, today, last)
        for caution in estimates.warnings_about(fitted.flights, log.history.words):
            warn(caution)
    stem = out.stem if out else "hotel"
    return Estimated(
        *hotel_scenario.scenario_files(fitted, described.sheet.name, stem, cautions),
        [row for each in fitted.flights for row in each.estimates],
        "\n".join(
            [
                understood.printout(log.history.understood),
                hotel_scenario.estimates_table(fitted),
            ]
        ),
        fitted.left_out,
    )


def _pooled(described: Described) -> Estimated:
    """Returns a two-fare scenario with one demand for all of a flight's dates."""
    with opening(described, read_history) as (history, cautions):
        words = history.words
        fitted = fit_history(history)
        for caution in estimates.warnings_about(fitted.flights, words):
            warn(caution)
    return Estimated(
        estimates.scenario_text(fitted, described.sheet.name, cautions, words),
        {},
        estimates.estimate_rows(fitted),
        f"{understood.printout(history.understood)}\n{estimates.estimates_table(fitted, words)}",
        fitted.left_out,
    )


def _dated(described: Described, start: date | None, end: date, out: Path | None) -> Estimated:
    """Returns a two-fare scenario with a case for each flight and date up to `end`."""
    with opening(described, partial(read_history, dated=True)) as (history, cautions):
        words = history.words
        fitted = forecast_history(history, _first_day(history, start, end), end.toordinal())
        for caution in estimates.warnings_about(fitted.flights, words):
            warn(caution)
    sheet = _cases_path(out or Path("forecast.yaml")).name
    table = forecasts.forecasts_table(fitted, described.keys, words)
    return Estimated(
        forecasts.scenario_text(fitted, described.sheet.name, cautions, sheet, words),
        {sheet: forecasts.cases_text(fitted)},
        forecasts.forecast_rows(fitted),
        f"{understood.printout(history.understood)}\n{table}",
        fitted.left_out,
    )


def _first_day(history: History, start: date | None, end: date) -> int:
    """Returns the first day to forecast, after checking the range of dates."""
    first, last = start.toordinal() if start else history.last_day + 1, end.toordinal()
    if last < first:
        remedy = f"the history runs to {iso(history.last_day)}, so give the first date to forecast"
        raise InputError(Fault.of("", "--from", missing(remedy)))
    if (days := last - first + 1) > (most := min(MOST_RUNS // len(history.flights), _MOST_DAYS)):
        fact = (
            f"asks for {days:,} dates for each {history.words.service}, more "
            f"than the limit of {most:,}"
        )
        message = too_large(f"{fact}; give an earlier date")
        raise InputError(Fault.of("", "--to", message))
    return first


def _about_edits(path: Path, copy: Path, is_hotel: bool) -> str:
    """Returns the notice that an earlier file was kept as a copy, and its edits are lost."""
    remedy = (
        "put what should last into the description, under demand_scale or calendar"
        if is_hotel
        else "put what should last into the description, or give it to optimize with --set"
    )
    return f"kept the earlier {path} as {copy}; any edits in it no longer apply, so {remedy}"
