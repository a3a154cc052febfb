"""`fit` and `backtest`, for any model that has an `Estimator`."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from callrm.commands.estimators.protocol import Backtest, Estimator, Options
from callrm.commands.request import Tell
from callrm.errors import Fault, InputError, Notice, holding_warnings, merge_warnings, warn
from callrm.estimation.history.described import Described, read_description
from callrm.models.callable.problem import MOST_SEATS
from callrm.models.protocol import Row
from callrm.output.formats import tables
from callrm.output.formats.files import check_destination, write_files
from callrm.output.formats.selection import Selection, select
from callrm.output.histories import understood
from callrm.output.histories.keeping import write_fitted
from callrm.running.processes import follow_parent, process_pool
from callrm.running.task import one_thread
from callrm.running.workers import cores

_PAGES = (".html", ".htm")


class Estimated(NamedTuple):
    scenario: str
    sheets: dict[str, str]
    """The spreadsheets that go beside it, by name."""
    rows: list[Row]
    printout: str
    left_out: list[Fault]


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
    _check_order(start, end)
    described = read_description(source, overrides)
    estimator = _estimator(described)
    if out:
        check_destination(out, (".yaml", ".yml"), described.files)
    with gathering_warnings() as cautions, one_thread():
        done = estimator.fit(described, start, end)
    scenario, sheets = done.files(out.stem if out else "forecast", cautions)
    if out:
        texts = {out.with_name(name): text for name, text in sheets.items()}
        for path in texts:
            check_destination(path, (".csv",), described.files)
        for path, copy in write_fitted(out, scenario, texts).items():
            tell(
                f"kept the earlier {path} as {copy}; any edits in it no longer apply, so put what "
                f"should last {estimator.lasting_edits}"
            )
    printout = f"{understood.printout(done.understood)}\n{done.table}"
    return Estimated(scenario, sheets, done.rows, printout, done.left_out)


def backtest(
    source: Path, options: Options, out: Path | None, command: str, columns: Sequence[str] = ()
) -> tuple[Backtest, Selection | None]:
    """Replays a history, and writes any `out`, which is a page or a table by its suffix."""
    _check_order(options.start, options.end)
    capacity = None if options.capacity is None else _capacity(options.capacity)
    described = read_description(source, options.overrides)
    estimator = _estimator(described)
    chosen = select(columns, list(estimator.columns)) if columns else None
    if out:
        check_destination(out, (*_PAGES, *tables.FORMAT_BY_SUFFIX), described.files)
    with gathering_warnings() as cautions, one_thread():
        done = estimator.backtest(described, options, capacity, partial(_map, options.jobs))
    if out and out.suffix.lower() in _PAGES:
        from callrm.output.pages.backtest import backtest_page

        page = backtest_page(done.contents(), done.understood, cautions, described, command)
        write_files({out: page})
    elif out:
        form = tables.FORMAT_BY_SUFFIX[out.suffix.lower()]
        write_files({out: tables.render(done.rows, form, (), chosen)})
    return done, chosen


def _estimator(described: Described) -> Estimator:
    """Returns the estimator of the description's model, and imports no other."""
    module = import_module(f"callrm.commands.estimators.{described.keys.model or 'two_fare'}")
    estimator: Estimator = module.ESTIMATOR
    return estimator


def _check_order(start: date | None, end: date | None) -> None:
    if start and end and end < start:
        raise InputError(Fault("", "--to", f"must not be before --from ({start}), got {end}"))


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


@contextmanager
def gathering_warnings() -> Iterator[list[str]]:
    """Holds the warnings until the block ends or fails, then gives them and lists them."""
    cautions, held = list[str](), list[Notice]()
    try:
        with holding_warnings() as held:
            yield cautions
    finally:
        cautions += merge_warnings(held)
        for caution in cautions:
            warn(caution)


def _map(jobs: int, function: Callable[[Any], Any], items: list[Any]) -> list[Any]:
    """Returns the function's value for each item, worked out in up to `jobs` processes."""
    if (count := min(jobs or cores(), len(items))) <= 1:
        return list(map(function, items))
    with process_pool(count, _start_worker) as pool:
        return list(pool.map(function, items))


def _start_worker() -> None:
    follow_parent()
    one_thread()
