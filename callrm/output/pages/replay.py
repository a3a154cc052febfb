"""The page of a hotel's backtest."""

import math
from itertools import accumulate, groupby
from typing import Any

from callrm.estimation.history.understood import Understood
from callrm.estimation.hotel.backtest import DRAWS, RENEWAL_DAYS, Replayed
from callrm.models.exhibits import MONEY, Chart, Listing, Series, interval_series
from callrm.output.histories import hotel_verdicts, understood
from callrm.output.pages.parts import Part

_MOST_NIGHTS = 200
"""The most nights in one chart; more would blur."""
_METHOD = (
    "The log's own requests and cancellations were played day by day. Each policy knew only what "
    f"was known that morning, and its forecast was renewed every {RENEWAL_DAYS} days. All policies "
    f"started from the same book. Who agrees to be callable was drawn {DRAWS} times; the interval "
    "covers that alone, and not how another year would differ."
)


def replay_parts(properties: list[Replayed], read: Understood, cautions: list[str]) -> list[Part]:
    sentences = [text for each in properties for text in hotel_verdicts.verdicts(each)]
    first = Part("Verdict", sentences, (), True)
    if any(each.is_roomy for each in properties):
        first = Part("No verdict", [hotel_verdicts.NO_VERDICT, *sentences], (), True)
    facts = [_METHOD, *understood.sentences(read)]
    last = Part("What was read", facts, [understood.by_year(read)], False, cautions)
    return [first, *map(_property, properties), last]


def _property(tried: Replayed) -> Part:
    """Returns the part with one property's tables and charts."""
    rows: list[dict[str, Any]] = list(tried.rows)
    dates = [row["date"] for row in rows]

    def so_far(label: str, policy: str, other: str) -> Series:
        return Series(label, dates, list(accumulate(row[policy] - row[other] for row in rows)))

    lines = [
        so_far("Controls, over first come", "base_revenue", "first_come_revenue"),
        so_far("Callables, over the controls", "revenue", "flexible_revenue"),
    ]
    if tried.terms.flexible:
        lines.insert(0, so_far("Free upgrades", "first_come_revenue", "no_upgrades_revenue"))
        lines.insert(2, so_far("Flexible rooms", "flexible_revenue", "base_revenue"))
    months = {month: list(own) for month, own in groupby(rows, lambda row: row["date"][:7])}
    counts = {"base_walks": "Walks without callables", "walks": "Walks with them", "calls": "Calls"}
    bars = [
        Series(
            label, list(months), [sum(row[name] for row in own) for own in months.values()], "bars"
        )
        for name, label in counts.items()
    ]
    size = math.ceil(len(rows) / math.ceil(len(rows) / _MOST_NIGHTS))
    exhibits: list[Chart | Listing] = [
        hotel_verdicts.policies(tried),
        Chart("What each step earns", "Arrival date", f"Gain so far ({MONEY})", lines),
        Chart("Walks and calls", "Month", "Rooms", bars),
        hotel_verdicts.forecasts(tried),
        *(_forecast(rows[start : start + size]) for start in range(0, len(rows), size)),
    ]
    return Part(tried.label, (), exhibits)


def _forecast(rows: list[dict[str, Any]]) -> Chart:
    """Returns the chart of occupied rooms beside their forecast from four weeks before."""
    dates = [row["date"] for row in rows]
    came, mean, lower, upper = (
        [math.nan if row[name] is None else row[name] for row in rows]
        for name in ("logged_occupancy", "forecast_28", "lower_28", "upper_28")
    )
    series = [
        Series("Occupied", dates, came),
        Series("Forecast", dates, mean),
        interval_series(dates, lower, upper),
    ]
    return Chart(f"Four weeks ahead, from {dates[0]}", "Night", "Rooms", series)
