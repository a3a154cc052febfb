"""A batch as one figure, with the axes that the user chose."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from callrm import models
from callrm.commands.showing import possible_columns
from callrm.errors import Cause, Fault, InputError, unknown
from callrm.models.exhibits import Chart
from callrm.output.formats import files
from callrm.output.formats.plots import Plot, Results, differences, peak, with_looks
from callrm.output.formats.terminal import matching
from callrm.output.runs.comparison import Comparison, Dimension
from callrm.output.runs.curves import curve_chart
from callrm.output.runs.uncertainty import margin
from callrm.running.outcomes import Batch
from callrm.running.task import one_thread
from callrm.scenario.runs import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_REVENUES = ("expected_revenue", "base_revenue")
_MOST_SERIES = 32
"""Eight colours, each with four kinds of line."""


@dataclass(frozen=True)
class Plotting:
    """A figure to draw. Whatever of `x`, `y` and `by` is not given is chosen to suit the runs."""

    scenario: Scenario
    is_simulated: bool
    x: str | None = None
    y: Sequence[str] = ()
    by: Sequence[str] | None = None
    out: Path | None = None

    def check(self) -> None:
        """Refuses, before any work is done, a file or a column that cannot serve."""
        if self.out:
            files.check_destination(self.out, (".png", ".svg", ".pdf"), self.scenario.files)
        if len(self.scenario) == 1:
            if self.by:
                raise _refusal("by", self.by[0], "needs a sweep or cases, but there is one run")
            return
        labels = self.scenario.label_columns
        if self.x:
            self._columns("x", self.x, self._known)
        for name in self.y:
            self._columns("y", name, [c for c in self._known if c not in self.scenario.user_labels])
        for name in self.by or ():
            if self._columns("by", name, labels) == [self._spelt(self.x or "")]:
                raise _refusal("by", name, "is already along the x axis")

    def draw(self, batch: Batch) -> "Figure":
        """Returns the figure of a batch in which some run succeeded, and writes any `out`."""
        from callrm.output.formats.figures import figure_of, saved

        figure = figure_of(self.plot(batch))
        if self.out:
            files.write_files({self.out: saved(figure, self.out.suffix)})
        return figure

    def plot(self, batch: Batch) -> Plot:
        return self._one_run(batch) if batch.result else self._many_runs(batch)

    def _one_run(self, batch: Batch) -> Plot:
        """Returns the model's main chart, or the chosen columns of one of its tables."""
        model = models.find(self.scenario.template.model)
        with one_thread():
            if self.x or self.y:
                tables = model.details(batch.problem, batch.result)
                chart = with_looks(curve_chart(tables, self.x, self.y, self.scenario.words))
                return Plot(chart, differences(chart))
            exhibits = model.exhibits(batch.problem, batch.result)
        chart = next(exhibit for exhibit in exhibits if isinstance(exhibit, Chart))
        revenue, base = (getattr(batch.result, name, None) for name in _REVENUES)
        if not (chart.marks and revenue and math.isclose(chart.marks[0].y, revenue, rel_tol=1e-6)):
            return Plot(chart)
        enlarged = None if base is None else peak(chart, base, revenue - base)
        row, at = self.scenario.results_in(batch.rows[0]), [chart.marks[0].x]
        label, height, half = "95% interval of the gain", revenue, margin(row, "gain")
        if self.is_simulated:
            label = "Simulated, with its 95% interval"
            height, half = row["mean_revenue"], margin(row, "mean_revenue")
        if half:
            estimate = Results(label, at, [height], margins=[half], is_dotted=True)
            chart = replace(chart, series=[*chart.series, estimate])
        return Plot(chart, enlarged)

    def _many_runs(self, batch: Batch) -> Plot:
        runs, labels = Comparison(self.scenario, batch), self.scenario.label_columns

        def dimension(column: str) -> Dimension:
            return Dimension(column, [row[column] for row in runs.rows])

        measures = list(dict.fromkeys(m for name in self.y for m in self._results("y", name, runs)))
        by = [dimension(self._spelt(name)) for name in dict.fromkeys(self.by or ())]
        x, across = self._spelt(self.x or ""), None
        if x in labels:
            along = dimension(x)
        else:
            along = runs.main_dimension(by)
            across = self._results("x", x, runs)[0] if x else None
        apart = runs.others(along, len(measures or runs.measures)) if self.by is None else by
        chart = with_looks(runs.chart(along, apart, measures, across))
        if (count := len(chart.series)) > _MOST_SERIES:
            message = f"would make {count:,} lines, and only {_MOST_SERIES} can be told apart"
            raise _refusal("by", ", ".join(self.by or self.y), message)
        enlarged = differences(chart)
        if enlarged and set(measures) == set(_REVENUES):
            # The gain's own error is far smaller than those of the two revenues.
            enlarged = runs.chart(along, apart, ["gain"], across)
            looks = {
                each.label.removeprefix("Expected revenue").removeprefix(", ") or "Gain": each.look
                for each in chart.series
            }
            gains = [replace(each, look=looks[each.label]) for each in enlarged.series]
            enlarged = replace(enlarged, series=gains)
        return Plot(chart, enlarged)

    @cached_property
    def _known(self) -> list[str]:
        return possible_columns(self.scenario, self.is_simulated)[:-1]

    def _spelt(self, name: str) -> str:
        """Returns the column of a sweep's dotted key, and any other name as it is."""
        return next((axis.column for axis in self.scenario.axes if axis.name == name), name)

    def _columns(self, option: str, name: str, known: Collection[str]) -> list[str]:
        """Returns the columns that a name stands for, as `limit` does for those of each flight."""
        names = self.scenario.names() if option == "y" else []
        if found := matching(known, [self._spelt(name)], names):
            return found
        if name not in self._known and name in possible_columns(self.scenario, True):
            raise _refusal(option, name, "is a result of a simulation; give samples, or simulate")
        raise _refusal(option, name, unknown("column", name, known))

    def _results(self, option: str, name: str, runs: Comparison) -> list[str]:
        """Returns the results that a name stands for, or raises if they hold no numbers."""
        results = {self.scenario.column(n): n for n in self.scenario.results_in(runs.rows[0])}
        found = [
            results[column]
            for column in self._columns(option, name, self._known)
            if column in results and any(type(row[column]) in (int, float) for row in runs.rows)
        ]
        if not found:
            raise _refusal(option, name, "holds no numbers in these runs; choose another column")
        return found


def _refusal(option: str, name: str, cause: str | Cause) -> InputError:
    return InputError(Fault.of(f"--{option}", name, cause))
