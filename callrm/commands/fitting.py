"""From a history to a scenario."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from callrm.commands.request import Tell
from callrm.errors import Fault, InputError, missing, noting_warnings, too_large, warn
from callrm.estimation.forecast.dated import forecast_history
from callrm.estimation.forecast.pooled import fit_history
from callrm.estimation.history.departures import History, iso
from callrm.estimation.history.description import read_description
from callrm.estimation.history.reader import read_history
from callrm.models.protocol import Row
from callrm.output.formats.files import check_destination, write_files
from callrm.output.formats.terminal import paragraphs
from callrm.output.histories import estimates, forecasts
from callrm.running.task import one_thread
from callrm.scenario.runs import MOST_RUNS

_MOST_DAYS = 3660


class Estimated(NamedTuple):
    scenario: str
    cases: str | None
    """The spreadsheet of a dated scenario."""
    rows: list[Row]
    printout: str
    left_out: list[Fault]


def cases_path(out: Path) -> Path:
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
    """Pooled, unless there is an `end`; the `start` is by default the day after the history."""
    if start and not end:
        raise InputError(Fault("", "--to", missing("give the last date to forecast")))
    check_order(start, end)
    with noting_warnings() as cautions, one_thread():
        described = read_description(source, overrides)
        if out:
            check_destination(out, (".yaml", ".yml"), described.files)
        if out and end:
            check_destination(cases_path(out), (".csv",), described.files)
        history = read_history(described, dated=bool(end))
        done = _dated(history, start, end, out, cautions) if end else _pooled(history, cautions)
    if out:
        _write({out: done.scenario} | ({cases_path(out): done.cases} if done.cases else {}), tell)
    counted = paragraphs(history.counted) + "\n" * bool(history.counted)
    return done._replace(printout=counted + done.printout)


def _pooled(history: History, cautions: list[str]) -> Estimated:
    fitted = fit_history(history)
    for caution in estimates.warnings_about(fitted.flights):
        warn(caution)
    text = estimates.scenario_text(fitted, history.described.sheet.name, cautions)
    rows = estimates.estimate_rows(fitted)
    return Estimated(text, None, rows, estimates.estimates_table(fitted), fitted.left_out)


def _dated(
    history: History, start: date | None, end: date, out: Path | None, cautions: list[str]
) -> Estimated:
    first, last = start.toordinal() if start else history.last_day + 1, end.toordinal()
    if last < first:
        remedy = f"the history runs to {iso(history.last_day)}, so say from when to forecast"
        raise InputError(Fault("", "--from", missing(remedy)))
    if (days := last - first + 1) > (most := min(MOST_RUNS // len(history.flights), _MOST_DAYS)):
        message = too_large(f"makes {days:,} dates a flight, more than the limit of {most:,}")
        raise InputError(Fault("", "--to", message))
    fitted = forecast_history(history, first, last)
    for caution in estimates.warnings_about(fitted.flights):
        warn(caution)
    sheet = cases_path(out or Path("forecast.yaml")).name
    return Estimated(
        forecasts.scenario_text(fitted, history.described.sheet.name, cautions, sheet),
        forecasts.cases_text(fitted),
        forecasts.forecast_rows(fitted),
        forecasts.forecasts_table(fitted),
        fitted.left_out,
    )


def _write(texts: dict[Path, str], tell: Tell) -> None:
    for path, text in texts.items():
        # Users put their own figures into a fitted scenario, so an earlier one is not just dropped.
        if path.exists() and (earlier := path.read_bytes()) != text.encode():
            write_files({(backup := path.with_name(path.name + ".bak")): earlier})
            tell(f"kept the earlier file as {backup}")
    write_files(texts)
