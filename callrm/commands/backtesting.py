"""From a history to what its own decisions would have earned."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from callrm.commands.fitting import check_order
from callrm.commands.histories import opening
from callrm.commands.request import Request
from callrm.errors import Fault, InputError, SolveError, warn
from callrm.estimation.backtest.findings import by_flight, finding, progress
from callrm.estimation.backtest.replay import replay
from callrm.estimation.backtest.trials import Mapper, Trial, run_trials, usual_start
from callrm.estimation.forecast.dated import BASE
from callrm.estimation.history.description import Described, read_description
from callrm.models.callable.problem import MOST_SEATS
from callrm.models.protocol import Row
from callrm.output.formats import tables
from callrm.output.formats.files import check_destination, write_files
from callrm.output.formats.selection import Selection
from callrm.output.histories.estimates import warnings_about
from callrm.output.histories.verdicts import Backtested
from callrm.output.runs.record import checksums
from callrm.running.processes import follow_parent, process_pool
from callrm.running.task import one_thread
from callrm.running.workers import cores

_PAGES = (".html", ".htm")


class Options(NamedTuple):
    overrides: Mapping[str, Any] | None = None
    start: date | None = None
    end: date | None = None
    capacity: float | str | None = None
    jobs: int = 1
    debug: bool = False


def backtest(
    source: Path, options: Options, out: Path | None, command: str, chosen: Selection | None = None
) -> Backtested:
    """`out` is a page or a table, by its suffix."""
    check_order(options.start, options.end)
    capacity = None if options.capacity is None else _capacity(options.capacity)
    described = read_description(source, options.overrides)
    if out:
        check_destination(out, (*_PAGES, *tables.FORMAT_BY_SUFFIX), described.files)
    with opening(described, dated=True) as (history, say, cautions):
        first = options.start.toordinal() if options.start else usual_start(history)
        last = options.end.toordinal() if options.end else history.last_day
        with _mapper(options.jobs) as mapper:
            trials, forecasts = run_trials(history, first, last, capacity, mapper)
        for caution in warnings_about(forecasts):
            warn(caution)
        policies = _policies(trials, options, str(source))
        rows = list(map(replay, trials, policies))
    assumed = {trial.flight for trial in trials if trial.is_assumed}
    findings = [finding(name, own, name in assumed) for name, own in by_flight(rows).items()]
    done = Backtested(rows, findings, history.understood, cautions, capacity, say)
    if out and out.suffix.lower() in _PAGES:
        write_files({out: _page(done, described, command)})
    elif out:
        write_files(
            {out: tables.render(rows, tables.FORMAT_BY_SUFFIX[out.suffix.lower()], (), chosen)}
        )
    return done


def _capacity(given: float | str) -> float:
    """An `int` of seats, or a `float` share."""
    text, number = str(given).strip(), math.nan
    with suppress(ValueError):
        number = float(text.removesuffix("%"))
    if text.endswith("%") and 1 <= number <= 1000:
        return number / 100
    if not text.endswith("%") and (0 < number < 1 or (number == 1 and "." in text)):
        return number
    if not text.endswith("%") and number.is_integer() and 1 <= number <= MOST_SEATS:
        return int(number)
    message = f"must be a number of seats up to {MOST_SEATS:,}, or a share as 80%; got {text[:40]}"
    raise InputError(Fault("", "--capacity", message))


@contextmanager
def _mapper(jobs: int) -> Iterator[Mapper]:
    """The months' forecasts do not depend on each other, and take most of the time."""
    if (count := jobs or cores()) == 1:
        yield map
    else:
        with process_pool(count, _start_worker) as pool:
            yield pool.map


def _start_worker() -> None:
    follow_parent()
    one_thread()


def _policies(trials: list[Trial], options: Options, source: str) -> list[Row]:
    cases = {
        f"{number} ({trial.flight}, {trial.case.date})": trial.case.overrides()
        for number, trial in enumerate(trials, 1)
    }
    request = Request(BASE | {"cases": cases}, jobs=options.jobs, debug=options.debug)
    batch = request.run(request.task(doubts=False))
    # A total without the departures that failed would mislead.
    if errors := batch.errors:
        raise SolveError(f"{len(errors):,} departures of {source} failed; the first: {errors[0]}")
    return batch.rows


def _page(done: Backtested, described: Described, command: str) -> str:
    from callrm.output.pages.backtest import backtest_page

    settings = {"Command": command} | checksums(described.files)
    totals = {name: progress(rows) for name, rows in by_flight(done.rows).items()}
    inputs = described.keys.model_dump(mode="json", exclude_defaults=True)
    return backtest_page(done, totals, described.sheet.name, settings, inputs)
