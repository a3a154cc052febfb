"""From a log of stays to what the hotel model's policies would have earned."""

from pathlib import Path
from typing import TYPE_CHECKING

from callrm.commands.histories import BacktestOutput, Options, mapper, opening
from callrm.errors import Fault, InputError, warn
from callrm.estimation.backtest.trials import usual_start
from callrm.estimation.forecast.calendar import read_calendars
from callrm.estimation.history.departures import iso
from callrm.estimation.history.description import Described
from callrm.estimation.hotel.backtest import HotelTrial, Replayed, run_trial
from callrm.estimation.hotel.stays import HotelLog, read_hotel_log
from callrm.models.hotel.inputs.problem import MOST_DAYS
from callrm.output.histories import hotel_verdicts
from callrm.output.histories.estimates import warnings_about

if TYPE_CHECKING:
    from callrm.output.pages.parts import Origin

_USUAL_SHARE = 0.8
"""A log lacks the guests who were refused, so with all of its rooms no control could gain."""


def backtest(described: Described, options: Options, capacity: float | None) -> BacktestOutput:
    """Returns the backtest of the hotel model, for each property that can be replayed."""
    capacity = capacity or _USUAL_SHARE
    with opening(described, read_hotel_log) as (log, cautions):
        trials = _trials(log, options, capacity)
        with mapper(min(options.jobs, len(trials))) as each:
            outcomes = dict(zip(log.properties, each(run_trial, trials), strict=True))
        tried = [own for own in outcomes.values() if isinstance(own, Replayed)]
        faults = [
            log.history.fault(name, f"cannot be replayed: {own}")
            for name, own in outcomes.items()
            if not isinstance(own, Replayed)
        ]
        if not tried:
            raise InputError(*faults)
        for caution in (*map(str, faults), *warnings_about(tried, log.history.words)):
            warn(caution)

    def page(origin: "Origin") -> str:
        from callrm.output.pages import render
        from callrm.output.pages.replay import replay_parts

        rooms = f"with {capacity:,} rooms"
        if isinstance(capacity, float):
            rooms = f"at {100 * capacity:.6g}% of the rooms"
        dates = f"{iso(trials[0].start)} to {iso(trials[0].end)}"
        subtitle = f"A backtest of {Path(log.history.name).name}: {dates}, {rooms}"
        parts = replay_parts(tried, log.history.understood, cautions)
        return render(
            "What the controls and callable rooms would have earned", subtitle, parts, origin
        )

    rows = [row for own in tried for row in own.rows]
    return BacktestOutput(
        rows, [own.summary for own in tried], hotel_verdicts.printout(tried), page
    )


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
