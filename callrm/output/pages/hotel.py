"""The hotel model's parts of a backtest's page."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any

from callrm.estimation.hotel.backtest import DRAWS, RENEWAL_DAYS, Replayed
from callrm.models.exhibits import MONEY, Chart, Listing, Series
from callrm.output.histories import hotel_verdicts
from callrm.output.pages.backtest import Contents, beside_forecast, chart_spans, monthly_bars
from callrm.output.pages.parts import Part

_METHOD = (
    "The log's own requests and cancellations were played day by day. Each policy knew only what "
    f"was known that morning, and its forecast was renewed every {RENEWAL_DAYS} days. All policies "
    f"started from the same book. Who agrees to an offer was drawn {DRAWS} times; the interval "
    "covers that alone, and not how another year would differ."
)


def hotel_contents(properties: list[Replayed], capacity: float) -> Contents:
    """Returns the verdict and each property's parts. `capacity` is in rooms, or a `float` share."""
    sentences = [text for each in properties for text in hotel_verdicts.verdicts(each)]
    first = Part("Verdict", sentences, (), True)
    if any(each.is_roomy for each in properties):
        first = Part("No verdict", [hotel_verdicts.NO_VERDICT, *sentences], (), True)
    parts = [part for each in properties for make in _PARTS if (part := make(each))]
    rooms = f"with {capacity:,} rooms"
    if isinstance(capacity, float):
        rooms = f"at {100 * capacity:.6g}% of the rooms"
    rows = properties[0].rows
    scope = f"{rows[0]['date']} to {rows[-1]['date']}, {rooms}"
    title = "What the controls and the offers would have earned"
    return Contents(title, scope, [first, *parts], _METHOD)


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
    counts = {"base_walks": "Walks without callables", "walks": "Walks with them", "calls": "Calls"}
    exhibits: list[Chart | Listing] = [
        hotel_verdicts.policies(tried),
        Chart("What each step earns", "Arrival date", f"Gain so far ({MONEY})", lines),
        Chart("Walks and calls", "Month", "Rooms", monthly_bars(rows, counts)),
        hotel_verdicts.forecasts(tried),
        *map(_forecast, chart_spans(rows)),
    ]
    return Part(tried.label, (), exhibits)


def _forecast(rows: list[dict[str, Any]]) -> Chart:
    """Returns the chart of occupied rooms beside their forecast from four weeks before."""
    columns = ("logged_occupancy", "forecast_28", "lower_28", "upper_28")
    series = beside_forecast(rows, "Occupied", columns)
    return Chart(f"Four weeks ahead, from {rows[0]['date']}", "Night", "Rooms", series)


_PARTS: list[Callable[[Replayed], Part | None]] = [_property]
"""The functions that make a property's parts, in order. One returns None if it does not apply."""
