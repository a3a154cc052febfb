"""From a history to what its own decisions would have earned."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from callrm.commands.fitting import check_order
from callrm.commands.histories import BacktestOutput, Options, mapper, opening
from callrm.commands.request import Request
from callrm.errors import Fault, InputError, SolveError, warn
from callrm.estimation.backtest.findings import by_flight, finding, progress
from callrm.estimation.backtest.replay import COLUMNS, replay
from callrm.estimation.backtest.trials import Trial, run_trials, usual_start
from callrm.estimation.forecast.dated import BASE
from callrm.estimation.history.description import Described, read_description
from callrm.estimation.history.reader import read_history
from callrm.models.callable.problem import MOST_SEATS
from callrm.models.protocol import Row
from callrm.output.formats import tables
from callrm.output.formats.files import check_destination, write_files
from callrm.output.formats.selection import Selection, select
from callrm.output.histories import verdicts
from callrm.output.histories.estimates import warnings_about

if TYPE_CHECKING:
    from callrm.output.pages.parts import Origin

_PAGES = (".html", ".htm")
_PATH_KEYS = ("history", "events", "calendar")


def backtest(
    source: Path, options: Options, out: Path | None, command: str, columns: Sequence[str] = ()
) -> tuple[BacktestOutput, Selection | None]:
    """Replays a history, and writes any `out`, which is a page or a table by its suffix."""
    check_order(options.start, options.end)
    capacity = None if options.capacity is None else _capacity(options.capacity)
    described = read_description(source, options.overrides)
    run, possible = _two_fare_backtest, list(COLUMNS)
    if described.keys.model:
        from callrm.commands import hotel_backtesting
        from callrm.estimation.hotel import backtest as hotel

        run, possible = hotel_backtesting.backtest, list(hotel.COLUMNS)
    chosen = select(columns, possible) if columns else None
    if out:
        check_destination(out, (*_PAGES, *tables.FORMAT_BY_SUFFIX), described.files)
    done = run(described, options, capacity)
    if out and out.suffix.lower() in _PAGES:
        from callrm.output.pages.parts import Origin

        keys = described.keys.model_dump(mode="json", exclude_defaults=True)
        keys |= {key: Path(keys[key]).name for key in _PATH_KEYS if key in keys}
        write_files({out: done.page(Origin(command, keys, described.files))})
    elif out:
        form = tables.FORMAT_BY_SUFFIX[out.suffix.lower()]
        write_files({out: tables.render(done.rows, form, (), chosen)})
    return done, chosen


def _two_fare_backtest(
    described: Described, options: Options, capacity: float | None
) -> BacktestOutput:
    """Returns the backtest of the two-fare model, forecast month by month."""
    with opening(described, partial(read_history, dated=True)) as (history, cautions):
        first = options.start.toordinal() if options.start else usual_start(history)
        last = options.end.toordinal() if options.end else history.last_day
        with mapper(options.jobs) as each:
            trials, forecasts = run_trials(history, first, last, capacity, each)
        for caution in warnings_about(forecasts, history.words):
            warn(caution)
        policies = _policies(trials, options, described.document.name)
        rows = list(map(replay, trials, policies))
    assumed = {trial.flight for trial in trials if trial.is_assumed}
    findings = [finding(name, own, name in assumed) for name, own in by_flight(rows).items()]
    done = verdicts.Backtested(rows, findings, history.understood, cautions, capacity)

    def page(origin: "Origin") -> str:
        from callrm.output.pages.backtest import backtest_page

        totals = {name: progress(own) for name, own in by_flight(rows).items()}
        return backtest_page(done, totals, described.sheet.name, origin)

    return BacktestOutput(
        rows, [each._asdict() for each in findings], verdicts.printout(done), page
    )


def _capacity(given: float | str) -> float:
    """Returns `--capacity` as an `int` of seats or a `float` share of the real capacity."""
    text, number = str(given).strip(), math.nan
    with suppress(ValueError):
        number = float(text.removesuffix("%"))
    if text.endswith("%") and 1 <= number <= 1000:
        return number / 100
    if not text.endswith("%") and (0 < number < 1 or (number == 1 and "." in text)):
        return number
    if not text.endswith("%") and number.is_integer() and 1 <= number <= MOST_SEATS:
        return int(number)
    allowed = f"a number of seats or rooms up to {MOST_SEATS:,}, or a share such as 80%"
    message = f"must be {allowed}; got {text[:40]}"
    raise InputError(Fault("", "--capacity", message))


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
