"""`fit` and `backtest` for the hotel model."""

from datetime import date
from functools import partial
from typing import TYPE_CHECKING

from callrm.commands.estimators.protocol import Backtest, Estimator, Fit, Options
from callrm.errors import Fault, InputError, warn
from callrm.estimation.backtest.trials import Mapper, usual_start
from callrm.estimation.forecast.calendar import read_calendars
from callrm.estimation.history.described import Described
from callrm.estimation.hotel.backtest import COLUMNS, HotelTrial, Replayed, run_trial
from callrm.estimation.hotel.fitting import fit_properties
from callrm.estimation.hotel.horizon import find_horizon
from callrm.estimation.hotel.stays import HotelLog, read_hotel_log
from callrm.models.hotel.inputs.problem import MOST_DAYS
from callrm.output.histories import hotel_scenario, hotel_verdicts
from callrm.output.histories.estimates import warn_about

if TYPE_CHECKING:
    from callrm.output.pages.backtest import Contents

_USUAL_SHARE = 0.8
"""A log lacks the guests who were refused, so with all of its rooms no control could gain."""


def _fit(described: Described, start: date | None, end: date | None) -> Fit:
    """Returns the fit of each property as of `start`, for the arrivals up to `end`."""
    today, last = (day.toordinal() if day else None for day in (start, end))
    log = read_hotel_log(described, partial(find_horizon, today=today, last=last))
    fitted = fit_properties(log, today, last)
    warn_about(fitted.flights, log.history.words)
    return Fit(
        log.history.understood,
        [row for each in fitted.flights for row in each.estimates],
        hotel_scenario.estimates_table(fitted),
        fitted.left_out,
        partial(hotel_scenario.scenario_files, fitted, described.sheet.name),
    )


def _backtest(
    described: Described, options: Options, capacity: float | None, mapper: Mapper
) -> Backtest:
    """Returns the backtest of each property that can be replayed."""
    log = read_hotel_log(described)
    capacity = capacity or _USUAL_SHARE
    trials = _trials(log, options, capacity)
    outcomes = dict(zip(log.properties, mapper(run_trial, trials), strict=True))
    tried = [own for own in outcomes.values() if isinstance(own, Replayed)]
    faults = [
        log.history.fault(name, f"cannot be replayed: {own}")
        for name, own in outcomes.items()
        if not isinstance(own, Replayed)
    ]
    if not tried:
        raise InputError(*faults)
    for fault in faults:
        warn(str(fault))
    warn_about(tried, log.history.words)

    def contents() -> "Contents":
        from callrm.output.pages.hotel import hotel_contents

        return hotel_contents(tried, capacity)

    rows, summary = [row for own in tried for row in own.rows], [own.summary for own in tried]
    return Backtest(log.history.understood, rows, summary, hotel_verdicts.printout(tried), contents)


def _trials(log: HotelLog, options: Options, capacity: float | None) -> list[HotelTrial]:
    """Returns what each property's replay needs, after checking the range of dates."""
    history = log.history
    start = options.start.toordinal() if options.start else usual_start(history)
    end = min(options.end.toordinal() if options.end else history.last_day, history.last_day)
    if end - start > MOST_DAYS:
        message = f"leaves {end - start:,} days to replay, above the limit of {MOST_DAYS}"
        raise InputError(
            Fault("", "--from", f"{message}; start later, or give --to", kind="too_large")
        )
    calendars, keys = read_calendars(history, end), history.described.keys
    return [
        HotelTrial(
            name,
            history.label(name),
            stays,
            keys,
            calendars[name],
            log.channels,
            start,
            end,
            capacity,
        )
        for name, stays in log.properties.items()
    ]


ESTIMATOR = Estimator(
    _fit, _backtest, COLUMNS, "into the description, under demand_scale or calendar"
)
