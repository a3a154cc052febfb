"""Charts that compare the runs of a sweep or a schedule."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

from callrm.models.exhibits import MONEY, Chart, Series, capitalized
from callrm.models.protocol import Cell, Row
from callrm.output.formats.cells import readable
from callrm.output.formats.terminal import matching
from callrm.running.outcomes import Batch
from callrm.scenario.runs import Scenario
from callrm.words import Words

_MOST_SERIES = 8
_MOST_BARS = 30
_MOST_POINTS = 400
_UNITS = (
    (r"(fare|price|cost|discount|compensation|value)$|_price_|willingness", MONEY),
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
        """Returns the title of a chart's axis, with the unit if the name shows one."""
        units = [unit for pattern, unit in _UNITS if re.search(pattern, self.name)]
        unit = f" ({units[0].format(seat=words.seat)})" if units and self.is_numeric else ""
        return capitalized(self.name.replace("_", " ")) + unit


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

    def main_chart(self) -> Chart:
        """Returns the chart along the first numeric axis, with series for some of the others."""
        along = next((each for each in self.dimensions if each.is_numeric), self.dimensions[0])
        apart, count = [], len(self.measures)
        for other in self.dimensions:
            if other is not along and count * len(set(other.values)) <= _MOST_SERIES:
                apart.append(other)
                count *= len(set(other.values))
        return self.chart(along, apart)

    def chart(self, along: Dimension, apart: Sequence[Dimension] = ()) -> Chart:
        """Returns a chart of the gain `along` one dimension, averaged over those not `apart`."""
        groups: dict[str, dict[Cell, list[float]]] = defaultdict(lambda: defaultdict(list))
        parts_of: dict[str, list[str]] = {}
        for column in self.measures:
            seller = [name for name in self.sellers if column.endswith(f"_{name}")][:1]
            for index, row in enumerate(self.rows):
                parts = seller + [each.label(index) for each in apart]
                label = ", ".join(parts) or self.quantity.capitalize()
                groups[label][along.values[index]].append(self.figure(row, column))
                parts_of[label] = parts
        looks = _looks(parts_of)
        means = {label: {x: fmean(ys) for x, ys in g.items()} for label, g in groups.items()}
        is_averaged = len(self.dimensions) > 1 + len(apart)
        shown = {each.name for each in (along, *apart)}
        others = [each.name.replace("_", " ") for each in self.dimensions if each.name not in shown]
        over = f", over every {' and '.join(others)}" if is_averaged and others else ""
        kind = "simulated" if self.measures[0].startswith("mean_") else "expected"
        what = f"{'average' if is_averaged else kind} {self.quantity}".capitalize()
        is_ranked = not along.is_numeric and len(set(along.values)) > _MOST_BARS
        return Chart(
            f"{what} by {along.name.replace('_', ' ')}{over}",
            "Rank, from the highest" if is_ranked else along.title(self._scenario.words),
            f"{what} ({MONEY})",
            [
                replace(_series(label, means[label], along, is_ranked), look=look)
                for label, look in looks.items()
            ],
            caption="Each value is the average of all the runs that share it."
            if is_averaged
            else "",
        )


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


def _series(label: str, means: dict[Cell, float], along: Dimension, is_ranked: bool) -> Series:
    """Returns the means as bars by name or as a line, from the highest if `is_ranked`."""
    if not along.is_numeric and not is_ranked:
        names = [readable("", value, is_label=True) or "none" for value in means]
        return Series(label, names, list(means.values()), "bars")
    points: list[tuple[Cell, float]]
    if is_ranked:
        points = list(enumerate(sorted(means.values(), reverse=True), 1))
    else:
        points = sorted(means.items(), key=lambda point: float(point[0] or 0))
    points = [*points[: -1 : max(len(points) // _MOST_POINTS, 1)], points[-1]]
    return Series(label, [x for x, _ in points], [y for _, y in points])
