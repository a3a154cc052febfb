"""Charts that compare the runs of a sweep or a schedule."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from statistics import fmean
from typing import Literal, NamedTuple

from callrm.models.exhibits import MONEY, Chart
from callrm.models.protocol import Cell, Row
from callrm.output.formats.cells import readable
from callrm.output.formats.headings import heading
from callrm.output.formats.plots import Results
from callrm.output.formats.terminal import matching
from callrm.output.runs.uncertainty import INTERVALS, margin
from callrm.running.outcomes import Batch
from callrm.scenario.runs import Scenario
from callrm.words import Words

_MOST_SERIES = 8
_MOST_BARS = 30
_MOST_POINTS = 400
_FLAT = 0.1
"""Bars that differ by less than this share of their length look alike, so dots replace them."""
_UNITS = (
    (r"(fare|price|cost|discount|compensation|value)$|_price_|willingness", MONEY),
    (r"(^|_)(revenue|gain)(?!_pct)(_|$)", MONEY),
    (r"capacity|limit|protection|booked", "{seat}s"),
    (r"(mean|sd|market_size|buyers)$", "requests"),
    (r"share|probability|show_rate|trigger", "share"),
)


class Dimension(NamedTuple):
    """An axis, or the cases, with its value in each run that succeeded."""

    name: str
    values: list[Cell]

    @property
    def is_numeric(self) -> bool:
        return all(type(value) in (int, float) for value in self.values)

    def label(self, index: int) -> str:
        """Returns a run's value for a legend, with the dimension's name if it is a number."""
        value = self.values[index]
        text = readable("", value, is_label=True) or "none"
        return text if isinstance(value, str) else f"{self.name.replace('_', ' ')} {text}"

    def title(self, words: Words) -> str:
        return axis_title(self.name, words) if self.is_numeric else heading(self.name)


class _Point(NamedTuple):
    """A result with the margin of its interval, and its place on the x axis."""

    x: Cell
    y: float
    margin: float


def _unit(name: str, words: Words) -> str:
    """Returns the unit that the name of a column of numbers shows, in brackets, or nothing."""
    units = [unit for pattern, unit in _UNITS if re.search(pattern, name)]
    return f" ({units[0].format(seat=words.seat)})" if units else ""


def axis_title(name: str, words: Words) -> str:
    return heading(name) + _unit(name, words)


def _lowered(text: str) -> str:
    """Returns a heading for the middle of a sentence. A name such as "RevPAR" stays as it is."""
    return re.sub(r"^[A-Z][a-z]+\b", lambda word: word[0].lower(), text)


def quantity_of(names: Sequence[str], words: Words) -> tuple[str, str]:
    """Returns the words for some columns that share an axis, and their unit if it is the same."""
    first, *others = map(heading, names)
    units = {_unit(name, words) for name in names}
    what = " and ".join([first, *map(_lowered, others)])
    return what, units.pop() if len(units) == 1 else ""


def run_name(row: Row, labels: Sequence[str]) -> str:
    return ", ".join(readable(column, row[column], is_label=True) or "none" for column in labels)


class Comparison:
    """The runs of a batch that succeeded, with what varies among them and what they earn."""

    def __init__(self, scenario: Scenario, batch: Batch) -> None:
        self.rows = [row for row in batch.rows if not row.get("error")]
        self.sellers, self._scenario = batch.names, scenario
        self.measures = self.results(("gain", "mean_gain"))
        """The results to compare: the gains, or the revenue if nothing gains or loses."""
        self.quantity = "gain"
        if not any(self.figure(row, name) for row in self.rows for name in self.measures):
            self.measures = self.results(("expected_revenue", "revenue"))
            self.quantity = "revenue"
        axes = [axis.column for axis in scenario.axes]
        dimensions = [Dimension(column, [row[column] for row in self.rows]) for column in axes]
        if labels := [column for column in scenario.label_columns if column not in axes]:
            name = ", ".join(map(scenario.words.label, labels))
            dimensions.append(Dimension(name, [run_name(row, labels) for row in self.rows]))
        varied = [each for each in dimensions if len(set(each.values)) > 1]
        self.dimensions = varied or dimensions[:1]

    def results(self, fields: Sequence[str]) -> list[str]:
        """Returns the names of the results that these fields make, such as `gain_A` for `gain`."""
        return matching(self._scenario.results_in(self.rows[0]), fields, self.sellers)

    def cell(self, row: Row, name: str) -> Cell:
        """Returns the result `name` of a row, or None if it has none."""
        return row.get(self._scenario.column(name))

    def figure(self, row: Row, name: str) -> float:
        """Returns the result `name` of a row as a number, which is 0 if it has none."""
        return float(self.cell(row, name) or 0)

    def total(self, row: Row) -> float:
        return sum(self.figure(row, name) for name in self.measures)

    @cached_property
    def ranked(self) -> list[Row]:
        return sorted(self.rows, key=self.total, reverse=True)

    def main_dimension(self, taken: Sequence[Dimension] = ()) -> Dimension:
        """Returns the first numeric dimension that is not `taken`, or else the first free one."""
        free = [each for each in self.dimensions if each not in taken] or self.dimensions
        return next((each for each in free if each.is_numeric), free[0])

    def others(self, along: Dimension, measures: int) -> list[Dimension]:
        """Returns the other dimensions, as far as a chart has room for their series."""
        apart, count = list[Dimension](), measures
        for other in self.dimensions:
            # A dimension with one value for each of those shown would only repeat them.
            keys = set(zip(*(each.values for each in (along, *apart)), strict=True))
            fits = count * len(set(other.values)) <= _MOST_SERIES
            if fits and other != along and len(keys) < len(self.rows):
                apart.append(other)
                count *= len(set(other.values))
        return apart

    def chart(
        self,
        along: Dimension,
        apart: Sequence[Dimension] = (),
        measures: Sequence[str] = (),
        across: str | None = None,
    ) -> Chart:
        """Returns a chart of results `along` one dimension, averaged over those not `apart`.

        The `measures` are the results to show in place of the gain. If a result is named as
        `across`, it places each point on the x axis.
        """
        groups: dict[str, dict[Cell, list[_Point]]] = defaultdict(lambda: defaultdict(list))
        parts_of: dict[str, list[str]] = {}
        results = list(map(self._scenario.results_in, self.rows))
        for name, first in self._legend(measures).items():
            for index, row in enumerate(results):
                parts = first + [each.label(index) for each in apart]
                label = ", ".join(parts) or heading(name)
                x = row[across] if across else along.values[index]
                # An empty gain is none, but an empty recall price is no price of 0.
                y = math.nan if measures and row[name] is None else float(row[name] or 0)
                groups[label][along.values[index]].append(_Point(x, y, margin(row, name)))
                parts_of[label] = parts
        is_ranked = not (across or along.is_numeric) and len(set(along.values)) > _MOST_BARS
        series = [
            replace(_series(label, groups[label], along, is_ranked, bool(across)), look=look)
            for label, look in _looks(parts_of).items()
        ]
        is_averaged = any(len(runs) > 1 for group in groups.values() for runs in group.values())
        shown = {each.name for each in (along, *apart)}
        others = [each.name.replace("_", " ") for each in self.dimensions if each.name not in shown]
        over = f", over every {' and '.join(others)}" if is_averaged and others else ""
        intervals = INTERVALS if any(each.margins for each in series) else ""
        what, unit = self._quantity(measures, is_averaged)
        words = self._scenario.words
        x_label = axis_title(across, words) if across else along.title(words)
        against = f" against {_lowered(heading(across))}," if across else ""
        return Chart(
            f"{what}{against} by {along.name.replace('_', ' ')}{over}{intervals}",
            "Rank, from the highest" if is_ranked else x_label,
            what + unit,
            _dotted_if_flat(series),
            caption="Each value is the average of all the runs that share it."
            if is_averaged
            else "",
        )

    def _fields(self, measures: Sequence[str]) -> dict[str, str]:
        """Returns each result's name without that of its seller, flight or class."""
        endings = sorted((f"_{name}" for name in self.sellers), key=len, reverse=True)
        return {
            name: next((name.removesuffix(end) for end in endings if name.endswith(end)), name)
            for name in measures
        }

    def _legend(self, measures: Sequence[str]) -> dict[str, list[str]]:
        """Returns for each result the words, if any, that tell its series from the others'."""
        fields = self._fields(measures or self.measures)
        if len(set(fields.values())) > 1:
            return {name: [heading(name)] for name in fields}
        return {name: [name[len(f) + 1 :]] if name != f else [] for name, f in fields.items()}

    def _quantity(self, measures: Sequence[str], is_averaged: bool) -> tuple[str, str]:
        """Returns what a chart of these results shows, and its unit if they have the same."""
        if not measures:
            kind = "simulated" if self.measures[0].startswith("mean_") else "expected"
            return heading(f"{'average' if is_averaged else kind} {self.quantity}"), f" ({MONEY})"
        fields = dict.fromkeys(self._fields(measures).values() if measures[1:] else measures)
        what, unit = quantity_of([*fields], self._scenario.words)
        return f"Average {_lowered(what)}" if is_averaged else what, unit


def _looks(parts_of: dict[str, list[str]]) -> dict[str, tuple[int, int] | None]:
    """Returns each series' colour, by the axis with most values, and line, by the others."""
    axes = [list(dict.fromkeys(values)) for values in zip(*parts_of.values(), strict=False)]
    if len(axes) < 2:
        return dict.fromkeys(parts_of)
    main = axes.index(max(axes, key=len))
    rest = {label: (*parts[:main], *parts[main + 1 :]) for label, parts in parts_of.items()}
    lines = list(dict.fromkeys(rest.values()))
    looks = {
        label: (axes[main].index(parts[main]), lines.index(rest[label]))
        for label, parts in parts_of.items()
    }
    return {label: looks[label] for label in sorted(looks, key=lambda label: looks[label][::-1])}


def _series(
    label: str, runs: dict[Cell, list[_Point]], along: Dimension, is_ranked: bool, is_across: bool
) -> Results:
    """Returns the means as bars by name or as a line, from the highest if `is_ranked`."""
    order = sorted(runs, key=lambda value: float(value or 0)) if along.is_numeric else runs
    points = [_mean(runs[value], is_across) for value in order]
    is_named = not (along.is_numeric or is_ranked or is_across)
    if is_named:
        points = [p._replace(x=readable("", p.x, is_label=True) or "none") for p in points]
    elif is_ranked:
        falling = sorted(points, key=lambda point: math.inf if math.isnan(point.y) else -point.y)
        points = [point._replace(x=rank) for rank, point in enumerate(falling, 1)]
    is_scattered = is_across and not along.is_numeric
    if not is_scattered:
        points = [*points[: -1 : max(len(points) // _MOST_POINTS, 1)], points[-1]]
    x, y, margins = map(list, zip(*points, strict=True))
    style: Literal["bars", "line"] = "bars" if is_named else "line"
    return Results(label, x, y, style, None, margins if any(margins) else (), is_scattered)


def _mean(runs: list[_Point], is_across: bool) -> _Point:
    """Returns the mean of the runs that have a value, without the noise of rounding.

    Runs share their random numbers, so the margin of their mean can be the mean of their margins.
    """
    known = [run for run in runs if not math.isnan(run.y) and not (is_across and run.x is None)]
    if not known:
        return _Point(math.nan if is_across else runs[0].x, math.nan, 0.0)
    x = fmean(float(run.x or 0) for run in known) if is_across else runs[0].x
    y = float(f"{fmean(run.y for run in known):.10g}")
    return _Point(x, y, fmean(run.margin for run in known))


def _dotted_if_flat(series: list[Results]) -> list[Results]:
    """Returns the series, with dots in place of bars that would all look alike."""
    values = [value for each in series for value in each.y if not math.isnan(value)]
    if not values or not 0 < max(values) - min(values) < _FLAT * max(map(abs, values)):
        return series
    return [replace(each, is_dotted=each.is_dotted or each.style == "bars") for each in series]
