"""The page of a backtest, and the charts that every model puts on it."""

import math
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from callrm.estimation.history.described import Described
from callrm.estimation.history.understood import Understood
from callrm.models.exhibits import Series, interval_series
from callrm.models.protocol import Row
from callrm.output.histories import understood
from callrm.output.pages.page import render
from callrm.output.pages.parts import Origin, Part

_MOST_DATES = 200
"""The most dates in one chart of forecasts; more would blur."""
_PATH_KEYS = ("history", "events", "calendar")


class Contents(NamedTuple):
    """What a model puts on the page."""

    title: str
    scope: str
    """The words for the dates and the capacity that were replayed."""
    parts: list[Part]
    method: str


def backtest_page(
    contents: Contents, read: Understood, cautions: list[str], described: Described, command: str
) -> str:
    """Returns the HTML page with a model's parts, followed by what was read."""
    keys = described.keys.model_dump(mode="json", exclude_defaults=True)
    keys |= {key: Path(keys[key]).name for key in _PATH_KEYS if key in keys}
    facts = [contents.method, *understood.sentences(read)]
    last = Part("What was read", facts, [understood.by_year(read)], cautions=cautions)
    subtitle = f"A backtest of {described.sheet.name}: {contents.scope}"
    origin = Origin(command, keys, described.files)
    return render(contents.title, subtitle, [*contents.parts, last], origin)


def monthly_bars(rows: list[Row], labels: dict[str, str]) -> list[Series]:
    """Returns each month's total of the columns that `labels` names."""
    months = {month: list(own) for month, own in groupby(rows, lambda row: str(row["date"])[:7])}
    series = []
    for name, label in labels.items():
        totals = [sum(float(row[name] or 0) for row in own) for own in months.values()]
        series.append(Series(label, list(months), totals, "bars"))
    return series


def chart_spans(rows: list[Row]) -> list[list[Row]]:
    """Returns the rows in equal runs that are short enough for one chart each."""
    size = math.ceil(len(rows) / math.ceil(len(rows) / _MOST_DATES))
    return [rows[start : start + size] for start in range(0, len(rows), size)]


def beside_forecast(rows: list[Row], label: str, columns: Sequence[str]) -> list[Series]:
    """Returns the series of four columns: the outcome, its forecast, and its interval's ends."""
    dates = [str(row["date"]) for row in rows]
    outcome, mean, lower, upper = (
        [math.nan if row[name] is None else row[name] for row in rows] for name in columns
    )
    return [
        Series(label, dates, outcome),
        Series("Forecast", dates, mean),
        interval_series(dates, lower, upper),
    ]
