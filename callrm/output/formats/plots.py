"""What a figure of results shows beyond a model's chart: errors, and small differences."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from callrm.models.exhibits import Chart, Series
from callrm.probability import Floats

_VISIBLE = 0.04
"""The share of a chart's height below which a difference is hard to see."""
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Results(Series):
    """A series of results, which may be simulated."""

    margins: Sequence[float] = ()
    """Half of each value's 95% interval, or nothing if the values are exact."""
    is_dotted: bool = False
    """Whether dots stand in place of the line or the bars."""


class Plot(NamedTuple):
    """A chart, and any second one below it that enlarges a difference too small to see."""

    chart: Chart
    enlarged: Chart | None = None


def with_looks(chart: Chart) -> Chart:
    """Returns the chart with each series' usual look stated, so that a second can repeat it."""
    series = [replace(each, look=each.look or (n, n)) for n, each in enumerate(chart.series)]
    return replace(chart, series=series)


def differences(chart: Chart) -> Chart | None:
    """Returns a chart of each series less a lower one that it nearly hides, if there is any."""
    filled = [each for each in chart.series if np.isfinite(_values(each)).any()]
    rising = sorted(filled, key=lambda each: float(np.nanmean(_values(each))))
    height, found, lower_labels = _height(chart), [], []
    for place, upper in enumerate(rising):
        for lower in (each for each in rising[:place] if list(each.x) == list(upper.x)):
            gaps = _values(upper) - _values(lower)
            widest = np.abs(np.nan_to_num(gaps)).max()
            if _ROUNDING * np.nanmax(np.abs(_values(upper))) < widest < _VISIBLE * height:
                found.append(_difference(upper, lower, gaps))
                lower_labels.append(lower.label)
                break
    if not found:
        return None
    reference = lower_labels[0] if len(set(lower_labels)) == 1 else "the nearest series"
    return Chart("", chart.x_label, f"Difference from {reference}", found)


def _difference(upper: Series, lower: Series, gaps: Floats) -> Series:
    """Returns the gaps in the look of the `upper` series."""
    # Runs share their random numbers, so the margin of independent results is on the safe side.
    margins = np.hypot(*(getattr(each, "margins", ()) or 0 * gaps for each in (upper, lower)))
    known = margins.tolist() if np.nan_to_num(margins).any() else ()
    return Results(upper.label, upper.x, gaps, upper.style, upper.look, known)


def peak(chart: Chart, base: float, gain: float) -> Chart | None:
    """Returns the top of a chart of revenue, less the `base`, if the gain is too small to see.

    The chart's first series is the policy's revenue, and its first mark is the chosen policy.
    """
    if not _ROUNDING * abs(base) < abs(gain) < _VISIBLE * _height(chart):
        return None
    places = np.array(chart.series[0].x, float)
    level = min(base, base + gain) - 2 * abs(gain)
    high = [*places[_values(chart.series[0]) >= level], *(mark.x for mark in chart.marks)]
    left = places[places < min(high)].max(initial=places.min())
    right = places[places > max(high)].min(initial=places.max())

    def top(series: Series) -> Series:
        x, y = np.array(series.x), _values(series) - base
        if len(x) == 2:  # A straight line is given by its ends.
            return replace(series, x=[left, right], y=np.interp([left, right], x, y))
        near = (left <= x) & (x <= right)
        return replace(series, x=x[near], y=y[near])

    marks = [replace(mark, y=mark.y - base) for mark in chart.marks]
    return Chart("", chart.x_label, "Gain, near the top", list(map(top, chart.series)), marks)


def _values(series: Series) -> Floats:
    return np.array(series.y, float)


def _height(chart: Chart) -> float:
    """Returns the range of a chart's y axis, which bars stretch to 0."""
    values = np.concatenate([_values(each) for each in chart.series])
    if any(s.style == "bars" and not getattr(s, "is_dotted", False) for s in chart.series):
        values = np.append(values, 0.0)
    return float(np.nanmax(values) - np.nanmin(values))
