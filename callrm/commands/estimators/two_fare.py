"""`fit` and `backtest` for the two-fare model."""

from datetime import date
from typing import TYPE_CHECKING

from callrm.commands.estimators.protocol import Backtest, Estimator, Fit, Options
from callrm.commands.request import Request
from callrm.errors import Fault, InputError, SolveError, missing, too_large
from callrm.estimation.backtest.findings import by_flight, finding, progress
from callrm.estimation.backtest.replay import COLUMNS, replay
from callrm.estimation.backtest.trials import Mapper, Trial, run_trials, usual_start
from callrm.estimation.forecast.dated import BASE, forecast_history
from callrm.estimation.forecast.pooled import fit_history
from callrm.estimation.history.departures import iso
from callrm.estimation.history.described import Described
from callrm.estimation.history.reader import read_history
from callrm.estimation.history.understood import History
from callrm.models.protocol import Row
from callrm.output.histories import estimates, forecasts, verdicts
from callrm.scenario.runs import MOST_RUNS

if TYPE_CHECKING:
    from callrm.output.pages.backtest import Contents

_MOST_DAYS = 3660


def _fit(described: Described, start: date | None, end: date | None) -> Fit:
    if start and not end:
        raise InputError(Fault.of("", "--to", missing("give the last date to forecast")))
    return _dated(described, start, end) if end else _pooled(described)


def _pooled(described: Described) -> Fit:
    """Returns a fit with one demand for all of a flight's dates."""
    history = read_history(described)
    fitted, words = fit_history(history), history.words
    estimates.warn_about(fitted.flights, words)

    def files(stem: str, cautions: list[str]) -> tuple[str, dict[str, str]]:
        return estimates.scenario_text(fitted, described.sheet.name, cautions, words), {}

    table = estimates.estimates_table(fitted, words)
    return Fit(history.understood, estimates.estimate_rows(fitted), table, fitted.left_out, files)


def _dated(described: Described, start: date | None, end: date) -> Fit:
    """Returns a fit with a case for each flight and date up to `end`."""
    history = read_history(described, dated=True)
    words = history.words
    fitted = forecast_history(history, _first_day(history, start, end), end.toordinal())
    estimates.warn_about(fitted.flights, words)

    def files(stem: str, cautions: list[str]) -> tuple[str, dict[str, str]]:
        sheet = f"{stem}.cases.csv"
        scenario = forecasts.scenario_text(fitted, described.sheet.name, cautions, sheet, words)
        return scenario, {sheet: forecasts.cases_text(fitted)}

    table = forecasts.forecasts_table(fitted, described.keys, words)
    return Fit(history.understood, forecasts.forecast_rows(fitted), table, fitted.left_out, files)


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


def _backtest(
    described: Described, options: Options, capacity: float | None, mapper: Mapper
) -> Backtest:
    """Returns the backtest of each flight, forecast month by month."""
    history = read_history(described, dated=True)
    first = options.start.toordinal() if options.start else usual_start(history)
    last = options.end.toordinal() if options.end else history.last_day
    trials, months = run_trials(history, first, last, capacity, mapper)
    estimates.warn_about(months, history.words)
    rows = list(map(replay, trials, _policies(trials, options, described.document.name)))
    assumed = {trial.flight for trial in trials if trial.is_assumed}
    findings = [finding(name, own, name in assumed) for name, own in by_flight(rows).items()]
    done = verdicts.Backtested(rows, findings, history.understood, capacity)

    def contents() -> "Contents":
        from callrm.output.pages.two_fare import two_fare_contents

        totals = {name: progress(own) for name, own in by_flight(rows).items()}
        return two_fare_contents(done, totals)

    summary = [each._asdict() for each in findings]
    return Backtest(history.understood, rows, summary, verdicts.printout(done), contents)


def _policies(trials: list[Trial], options: Options, source: str) -> list[Row]:
    """Returns the row of `optimize` for each trial's forecast."""
    cases = {
        f"{number} ({trial.flight}, {trial.case.date})": trial.case.overrides()
        for number, trial in enumerate(trials, 1)
    }
    request = Request(BASE | {"cases": cases}, jobs=options.jobs, debug=options.debug)
    batch = request.run(request.task(reservations=False))
    # A total without the departures that failed would mislead.
    if errors := batch.errors:
        raise SolveError(f"{len(errors):,} dates of {source} failed; the first: {errors[0]}")
    return batch.rows


ESTIMATOR = Estimator(
    _fit, _backtest, COLUMNS, "into the description, or give it to optimize with --set"
)
